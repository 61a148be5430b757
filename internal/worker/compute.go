package worker

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/extrapolate"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/tasks"
)

// compute stores a result for each of the task's items.
func (e *execution) compute(ctx context.Context) error {
	data, err := e.data(ctx)
	if err != nil {
		return err
	}
	p, err := e.task.Setting.Problem.Build(data)
	if err != nil {
		return permanent{err}
	}
	switch e.task.Kind {
	case tasks.Solve:
		return e.solve(ctx, p)
	case tasks.Reference:
		return e.reference(ctx, p)
	case tasks.Score, tasks.Solution:
		return e.score(ctx, p)
	default:
		return permanent{fmt.Errorf("worker %s knows no %q task; upgrade it", e.worker.Name, e.task.Kind)}
	}
}

func (e *execution) solve(ctx context.Context, p problem.Problem) error {
	var m method.Spec
	if err := json.Unmarshal(e.task.Setting.Method, &m); err != nil {
		return permanent{err}
	}
	job := method.Job{Problem: p, Seed: e.task.Setting.Seed, Saver: e.saver}
	for _, item := range e.task.Items {
		job.Knobs = append(job.Knobs, item.At)
	}
	if from := e.task.Resume; from != nil {
		stored, err := e.vectors(ctx, from.Key)
		if err != nil {
			return err
		}
		job.Resume = &method.Checkpoint{At: from.At, State: stored.State}
	}
	return m.Solve(ctx, job, func(i int, run method.Result) error {
		return e.put(ctx, e.task.Items[i], tasks.Outcome{Status: tasks.Status(run.Status), Cost: run.Cost}, tasks.Vectors{X: run.X, State: run.State})
	})
}

func (e *execution) reference(ctx context.Context, p problem.Problem) error {
	found, err := p.Reference(ctx)
	if err != nil {
		return err
	}
	return e.put(ctx, e.task.Items[0], tasks.Outcome{
		Status: tasks.Status(method.OK), Objective: number.Float(found.Objective), Message: found.Warning,
		Certificate: &tasks.Certificate{Gap: number.Float(found.Gap), Rounding: number.Float(found.Rounding), Unattained: found.Unattained},
	}, tasks.Vectors{})
}

func (e *execution) score(ctx context.Context, p problem.Problem) error {
	fetched := map[tasks.Key][]float64{}
	for _, item := range e.task.Items {
		runs := make([][]float64, len(item.Runs))
		for i, key := range item.Runs {
			if fetched[key] == nil {
				stored, err := e.vectors(ctx, key)
				if err != nil {
					return err
				}
				fetched[key] = stored.X
			}
			runs[i] = fetched[key]
		}
		x := extrapolate.Combine(item.Weights, runs)
		outcome, vectors := tasks.Outcome{Status: tasks.Status(method.OK), Objective: number.Float(p.Value(x))}, tasks.Vectors{}
		if e.task.Kind == tasks.Solution {
			vectors.X = x
		}
		if err := e.put(ctx, item, outcome, vectors); err != nil {
			return err
		}
	}
	return ctx.Err()
}

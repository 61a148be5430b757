package worker

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime/debug"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/extrapolate"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/tasks"
)

// execution is one attempt at one task.
type execution struct {
	worker  *Worker
	task    tasks.Task
	retries int
	out     *tasks.Writer
}

func (e *execution) run(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			e.worker.Log.Debug().Msg(string(debug.Stack()))
			err = permanent{fmt.Errorf("internal error: %v", cause)}
		}
	}()
	setting := e.task.Setting
	if setting.Numerics != method.Version {
		return permanent{fmt.Errorf("the task needs version %d of the numerics and worker %s has %d; run the same release everywhere",
			setting.Numerics, e.worker.Name, method.Version)}
	}
	data, err := e.worker.Data.get(ctx, e.worker.Bus, setting.Data)
	if err != nil {
		return err
	}
	p, err := setting.Problem.Build(data)
	if err != nil {
		return permanent{err}
	}
	switch e.task.Kind {
	case tasks.Solve:
		err = e.solve(ctx, p)
	case tasks.Reference:
		err = e.reference(ctx, p)
	case tasks.Score, tasks.Solution:
		err = e.score(ctx, p)
	default:
		err = permanent{fmt.Errorf("worker %s knows no %q task; upgrade it", e.worker.Name, e.task.Kind)}
	}
	if err != nil {
		return err
	}
	return e.out.Flush(ctx)
}

func (e *execution) put(ctx context.Context, item tasks.Item, outcome tasks.Outcome, vectors tasks.Vectors) error {
	outcome.Worker, outcome.Retries, e.retries = e.worker.Name, e.retries, 0
	return e.out.Put(ctx, item.Key, outcome, vectors)
}

// fail records the cause for every item. A result that was stored before stands.
func (e *execution) fail(ctx context.Context, cause error) error {
	for _, item := range e.task.Items {
		if err := e.put(ctx, item, tasks.Outcome{Status: tasks.Failed, Message: cause.Error()}, tasks.Vectors{}); err != nil {
			return err
		}
	}
	return e.out.Flush(ctx)
}

func (e *execution) solve(ctx context.Context, p problem.Problem) error {
	var m method.Spec
	if err := json.Unmarshal(e.task.Setting.Method, &m); err != nil {
		return permanent{err}
	}
	job := method.Job{Problem: p, Seed: e.task.Setting.Seed}
	for _, item := range e.task.Items {
		job.Knobs = append(job.Knobs, item.At)
	}
	if from := e.task.Resume; from != nil {
		stored, err := e.worker.Bus.Vectors(ctx, e.task.Scope, from.Key)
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
				stored, err := e.worker.Bus.Vectors(ctx, e.task.Scope, key)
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

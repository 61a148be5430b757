package worker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/tasks"
)

// compute stores a result for each of the task's items.
func (e *execution) compute(ctx context.Context) error {
	if e.task.Setting.Program != nil {
		return e.runProgram(ctx)
	}
	data, err := e.data(ctx)
	if err != nil {
		return err
	}
	p, err := e.task.Setting.Problem.Build(data)
	if err != nil {
		return permanent{err}
	}
	var m method.Spec
	if err := json.Unmarshal(e.task.Setting.Method, &m); err != nil {
		return permanent{err}
	}
	solver, solves := m.Method.(method.Solver)
	if !solves {
		return permanent{fmt.Errorf("the method %s solves no problem", m.Kind)}
	}
	switch e.task.Kind {
	case tasks.Solve:
		if runner, runs := solver.(method.Runner); runs {
			return e.solve(ctx, runner, p)
		}
		return permanent{fmt.Errorf("the method %s has no runs", m.Kind)}
	case tasks.Reference:
		return e.reference(ctx, p)
	case tasks.Score, tasks.Solution:
		return e.score(ctx, solver, p)
	default:
		return permanent{fmt.Errorf("worker %s knows no %q task; upgrade it", e.worker.Name, e.task.Kind)}
	}
}

func (e *execution) solve(ctx context.Context, m method.Runner, p problem.Problem) error {
	job := method.Job{Problem: p, Seed: e.task.Setting.Seed, Saver: e.saver}
	for _, item := range e.task.Items {
		job.Knobs = append(job.Knobs, item.At)
	}
	if from := e.task.Resume; from != nil {
		stored, err := e.vectors(ctx, from.Key)
		if err != nil {
			return err
		}
		job.Resume = &method.Checkpoint{At: from.At, X: stored.X, State: stored.State}
	}
	return m.Solve(ctx, job, func(i int, run method.Result) error {
		outcome := tasks.Outcome{Status: tasks.Status(run.Status), Cost: run.Cost, Shared: run.Shared}
		return e.put(ctx, e.task.Items[i], outcome, tasks.Vectors{X: run.X, State: run.State})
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
	}, tasks.Vectors{X: found.Optimum})
}

func (e *execution) score(ctx context.Context, m method.Solver, p problem.Problem) error {
	job := method.Scoring{Problem: p, Seed: e.task.Setting.Seed, Whole: e.task.Kind == tasks.Solution}
	job.Optimum = func() ([]float64, error) {
		stored, err := e.vectors(ctx, e.task.Reference)
		return stored.X, err
	}
	for _, item := range e.task.Items {
		point := method.Point{At: item.At, Order: item.Order, Weights: item.Weights}
		for _, key := range item.Runs {
			stored, err := e.vectors(ctx, key)
			if err != nil {
				return err
			}
			point.Runs = append(point.Runs, method.Result{X: stored.X, State: stored.State})
		}
		job.Points = append(job.Points, point)
	}
	scores, err := m.Score(ctx, job)
	if _, refused := errors.AsType[*invalid.KeyError](err); refused {
		return permanent{err}
	}
	for i := 0; i < len(scores) && err == nil; i++ {
		s, vectors := &scores[i], tasks.Vectors{}
		outcome := tasks.Outcome{Status: tasks.Status(method.OK), Objective: number.Float(s.Objective)}
		if !outcome.Objective.Known() {
			outcome.Status = tasks.Status(method.Diverged)
		}
		if job.Whole {
			vectors.X, vectors.State = s.Pack()
		} else if !reflect.ValueOf(s.Details).IsZero() {
			outcome.Details = &s.Details
		}
		err = e.put(ctx, e.task.Items[i], outcome, vectors)
	}
	return err
}

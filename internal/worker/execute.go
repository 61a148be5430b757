package worker

import (
	"context"
	"fmt"
	"runtime/debug"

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
	saver   method.Saver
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
	if err := e.compute(ctx); err != nil {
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

func (e *execution) data(ctx context.Context) (*problem.Data, error) {
	return e.worker.Data.get(ctx, e.worker.Bus, e.task.Setting.Data)
}

func (e *execution) vectors(ctx context.Context, key tasks.Key) (tasks.Vectors, error) {
	return e.worker.Bus.Vectors(ctx, e.task.Scope, key)
}

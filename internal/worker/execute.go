package worker

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/tasks"
)

// execution computes one task.
type execution struct {
	worker *Worker
	task   tasks.Task
	by     tasks.Provenance
	began  time.Time
	out    *tasks.Writer
	stored int
	saver  method.Saver
	// fetched holds the runs that the task combines.
	fetched map[tasks.Key]*tasks.Vectors
}

func (e *execution) run(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			e.worker.Log.Debug().Msg(string(debug.Stack()))
			err = permanent{fmt.Errorf("internal error: %v", cause)}
		}
		e.fetched = nil
	}()
	return e.compute(ctx)
}

func (e *execution) put(ctx context.Context, item tasks.Item, outcome tasks.Outcome, vectors tasks.Vectors) error {
	outcome.Provenance = e.by
	outcome.Began, outcome.Took = e.began.UnixMicro(), time.Since(e.began).Microseconds()
	e.stored++
	return e.out.Put(ctx, item.Key, outcome, vectors)
}

// clip keeps a cause well within the limit on a header.
func clip(cause error) string { return fmt.Sprintf("%.2000s", cause.Error()) }

// fail records the cause for every item. A result that was stored before stands.
func (e *execution) fail(ctx context.Context, cause error) error {
	for _, item := range e.task.Items {
		if err := e.put(ctx, item, tasks.Outcome{Status: tasks.Failed, Message: clip(cause)}, tasks.Vectors{}); err != nil {
			return err
		}
	}
	return e.out.Flush(ctx)
}

func (e *execution) data(ctx context.Context) (*problem.Data, error) {
	return e.worker.Data.get(ctx, e.worker.Bus, e.task.Setting.Data)
}

// vectors returns a stored result. The first call fetches all the runs that the task combines, several at a time.
func (e *execution) vectors(ctx context.Context, key tasks.Key) (tasks.Vectors, error) {
	if e.fetched == nil {
		if err := e.fetchRuns(ctx); err != nil {
			return tasks.Vectors{}, err
		}
	}
	if found := e.fetched[key]; found != nil {
		return *found, nil
	}
	return e.worker.Bus.Vectors(ctx, e.task.Scope, key)
}

func (e *execution) fetchRuns(ctx context.Context) error {
	const atOnce = 16
	var keys []tasks.Key
	e.fetched = map[tasks.Key]*tasks.Vectors{}
	for _, item := range e.task.Items {
		for _, key := range item.Runs {
			if e.fetched[key] == nil {
				e.fetched[key], keys = &tasks.Vectors{}, append(keys, key)
			}
		}
	}
	// A goroutine for each run would spend longer growing its stack than fetching.
	group, ctx := errgroup.WithContext(ctx)
	for first := range min(atOnce, len(keys)) {
		group.Go(func() (err error) {
			for i := first; i < len(keys) && err == nil; i += atOnce {
				*e.fetched[keys[i]], err = e.worker.Bus.Vectors(ctx, e.task.Scope, keys[i])
			}
			return err
		})
	}
	return group.Wait()
}

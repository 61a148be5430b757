// Package worker pulls tasks, computes their items and stores the results.
package worker

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/richardson/richardson/internal/tasks"
)

const (
	maxAttempts = 5
	retryDelay  = 500 * time.Millisecond
)

// Worker works on up to Slots tasks at a time.
type Worker struct {
	Name  string
	Slots int
	Bus   *tasks.Bus
	Data  *DataCache
	Log   zerolog.Logger
}

// Run works until ctx ends, then hands unfinished tasks back.
func (w *Worker) Run(ctx context.Context) error {
	queue, err := w.Bus.Queue(ctx)
	if err != nil && ctx.Err() == nil {
		return err
	}
	var slots sync.WaitGroup
	for range w.Slots {
		slots.Go(func() { w.fillSlot(ctx, queue) })
	}
	slots.Wait()
	return nil
}

func (w *Worker) fillSlot(ctx context.Context, queue *tasks.Queue) {
	for ctx.Err() == nil {
		delivery, err := queue.Next(ctx)
		if err == nil {
			err = w.handle(ctx, delivery, queue.Lease)
		}
		if err != nil && ctx.Err() == nil {
			w.Log.Warn().Err(err).Msg("Will try again")
			select {
			case <-ctx.Done():
			case <-time.After(retryDelay):
			}
		}
	}
}

// permanent marks a fault that another try would only repeat.
type permanent struct{ error }

// handle acknowledges a task only after each of its items has a stored result
// or a stored failure.
func (w *Worker) handle(ctx context.Context, delivery *tasks.Delivery, lease time.Duration) error {
	defer keepLease(delivery, lease)()
	job := &execution{worker: w, task: delivery.Task, retries: delivery.Attempt - 1, out: w.Bus.Writer(delivery.Scope)}
	began := time.Now()
	var err error
	switch {
	case delivery.Unreadable != nil:
		err = permanent{delivery.Unreadable}
	case delivery.Attempt > 2*maxAttempts:
		err = permanent{fmt.Errorf("%d workers took the task and none finished it; they may be running out of memory", job.retries)}
	default:
		err = job.run(ctx)
	}
	if ctx.Err() != nil {
		return delivery.Return(0)
	}
	if _, hopeless := errors.AsType[permanent](err); hopeless || err != nil && delivery.Attempt >= maxAttempts {
		w.Log.Error().Err(err).Str("sweep", delivery.Sweep).Msgf("A %s task failed", delivery.Kind)
		err = job.fail(ctx, err)
	}
	if err != nil {
		return errors.Join(err, delivery.Return(retryDelay))
	}
	w.Log.Debug().Str("sweep", delivery.Sweep).Int("items", len(delivery.Items)).Dur("ms", time.Since(began)).Msgf("Did a %s task", delivery.Kind)
	return delivery.Done()
}

// keepLease sends heartbeats until the function that it returns is called.
func keepLease(delivery *tasks.Delivery, lease time.Duration) (stop func()) {
	done, ticker := make(chan struct{}), time.NewTicker(lease/4)
	go func() {
		defer ticker.Stop()
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
				_ = delivery.Heartbeat() // at worst the task is done twice
			}
		}
	}()
	return func() { close(done) }
}

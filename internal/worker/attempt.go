package worker

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/team"
	"github.com/richardson/richardson/internal/tasks"
)

const (
	maxErrors = 5
	// A worker that dies loses all its tasks, so a loss blames none of them. After
	// suspectLosses, a task shares no worker with another suspect, and the innocent stop losing.
	suspectLosses = 3
	maxLosses     = 7
)

// permanent marks a fault that another try would only repeat.
type permanent struct{ error }

var (
	errGone    = errors.New("the task was withdrawn, or another worker has it")
	errLeaving = errors.New("the worker is stopping")
	errCrowded = errors.New("the worker has another suspect task")
)

// attempt is one delivery of a task, from the pull to the acknowledgement.
type attempt struct {
	execution
	delivery *tasks.Delivery
	lease    *lease
	// ctx ends with errGone or errLeaving. working is the worker's own.
	ctx, working context.Context
	stop         context.CancelCauseFunc
	err          error
}

func (w *Worker) begin(working context.Context, delivery *tasks.Delivery, slot int) *attempt {
	a := &attempt{delivery: delivery, working: working, execution: execution{
		worker: w, task: delivery.Task, out: w.Bus.Writer(delivery.Scope), began: time.Now(),
		by: tasks.Provenance{Sweep: delivery.Sweep, Task: delivery.ID, Kind: delivery.Kind, Worker: w.Name, Slot: slot, Retries: delivery.Attempt - 1},
	}}
	a.ctx, a.stop = context.WithCancelCause(context.WithoutCancel(working))
	a.lease = keepLease(a.ctx, delivery, func() { a.stop(errGone) })
	return a
}

func (a *attempt) work() {
	defer team.Occupy()()
	saver := newSaver(a)
	defer saver.close()
	defer context.AfterFunc(a.working, saver.leave)()
	a.saver = saver
	if a.err = a.admit(); a.err != nil {
		return
	}
	var note tasks.Note
	if a.delivery.Attempt > 1 || a.task.Noted {
		if note, a.err = a.delivery.Note(a.ctx); a.err != nil {
			return
		}
	}
	losses := a.delivery.Attempt - 1 - note.Excused - note.Errors
	if losses >= maxLosses {
		a.err = permanent{fmt.Errorf("%d workers in a row died or fell silent while they had this task; it may need more memory than they have", losses)}
		return
	}
	if losses >= suspectLosses {
		if !a.worker.probation.CompareAndSwap(false, true) {
			a.err = errCrowded
			return
		}
		defer a.worker.probation.Store(false)
	}
	if saver.saved = a.delivery.Saved(a.ctx, note); saver.saved != nil {
		a.worker.Log.Info().Str("sweep", a.task.Sweep).Msg("Resuming a task from its saved state")
	}
	a.worker.Log.Debug().Str("sweep", a.task.Sweep).Int("attempt", a.delivery.Attempt).Msgf("Began a %s task", a.task.Kind)
	a.err = a.run(a.ctx)
}

// admit checks again what the lane has promised, since anyone who can write tasks can choose their lane.
func (a *attempt) admit() error {
	switch w, task := a.worker, a.task; {
	case a.delivery.Unreadable != nil:
		return permanent{a.delivery.Unreadable}
	case task.Setting.Numerics != method.Version:
		return permanent{fmt.Errorf("the task needs version %d of the numerics and worker %s has %d; run the same release everywhere",
			task.Setting.Numerics, w.Name, method.Version)}
	case task.Program != "" && !slices.Contains(w.Allow, task.Program):
		return permanent{fmt.Errorf("worker %s does not allow the program %q", w.Name, task.Program)}
	}
	return nil
}

// settle acknowledges a task only after each of its items has a stored result or a stored failure.
func (a *attempt) settle() error {
	defer a.stop(nil)
	defer a.lease.end()
	defer context.AfterFunc(a.working, func() { time.AfterFunc(partingTime, func() { a.stop(errLeaving) }) })()
	if a.err == nil {
		a.err = a.out.Flush(a.ctx)
	}
	if a.err != nil && a.ctx.Err() != nil {
		a.err = context.Cause(a.ctx)
	}
	log := a.worker.Log
	switch {
	case a.err == nil:
		took := time.Since(a.began)
		log.Debug().Str("sweep", a.task.Sweep).Int("items", len(a.task.Items)).Dur("ms", took).Msgf("Did a %s task", a.task.Kind)
		if a.worker.Observe != nil {
			a.worker.Observe(a.task.Kind, took, a.by.Retries)
		}
		return a.delivery.Done()
	case errors.Is(a.err, errGone):
		log.Info().Str("sweep", a.task.Sweep).Msgf("Stopped: %v", errGone)
		return nil
	case errors.Is(a.err, errLeaving):
		return a.handBack(0)
	case errors.Is(a.err, errCrowded):
		return a.handBack(2 * retryDelay)
	case errors.Is(a.err, tasks.ErrFull):
		return errors.Join(a.err, a.handBack(10*retryDelay))
	}
	return a.retryOrFail()
}

// handBack returns the task without holding the attempt against it.
func (a *attempt) handBack(delay time.Duration) error {
	if !a.worker.Bus.Connected() {
		return nil // the lease runs out
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(a.ctx), partingTime)
	defer cancel()
	ours, err := a.delivery.Amend(ctx, func(note *tasks.Note) { note.Excused++ })
	if ours || err != nil {
		err = errors.Join(err, a.lease.giveUp(delay))
	}
	return err
}

func (a *attempt) retryOrFail() error {
	if _, hopeless := errors.AsType[permanent](a.err); !hopeless && !errors.Is(a.err, tasks.ErrMissing) {
		count := 0
		ours, err := a.delivery.Amend(a.ctx, func(note *tasks.Note) { note.Errors++; count = note.Errors })
		if !ours || count < maxErrors {
			return errors.Join(a.err, err, a.lease.giveUp(retryDelay))
		}
	}
	a.worker.Log.Error().Err(a.err).Str("sweep", a.task.Sweep).Msgf("A %s task failed", a.task.Kind)
	if err := a.fail(a.ctx, a.err); err != nil {
		return errors.Join(err, a.lease.giveUp(retryDelay))
	}
	return a.delivery.Done()
}

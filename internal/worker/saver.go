package worker

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"

	"github.com/richardson/richardson/internal/tasks"
)

const (
	// A stopping worker saves a solve that has run for worthSaving, if it reaches the end of a step in stepWait.
	worthSaving = time.Second
	stepWait    = 200 * time.Millisecond
)

// saver is an attempt's method.Saver.
type saver struct {
	attempt              *attempt
	saved                []float64
	every                time.Duration
	timer                *time.Timer
	due, saving, leaving atomic.Bool
}

func newSaver(a *attempt) *saver {
	s := &saver{attempt: a, every: cmp.Or(a.worker.SaveEvery, DefaultSaveEvery)}
	s.timer = time.AfterFunc(s.every, func() { s.due.Store(true) })
	return s
}

func (s *saver) close() { s.timer.Stop() }

func (s *saver) Saved() []float64 { return s.saved }

func (s *saver) Due() bool { return s.due.Load() }

func (s *saver) Save(ctx context.Context, state []float64) error {
	a := s.attempt
	s.due.Store(false)
	s.saving.Store(true)
	defer s.saving.Store(false)
	if err := a.out.Flush(ctx); err != nil {
		return err
	}
	switch ours, err := a.delivery.Save(ctx, state, a.stored > 0); {
	case err != nil:
		return err
	case !ours:
		a.stop(errGone)
	case s.leaving.Load():
		a.stop(errLeaving)
	}
	a.worker.Log.Debug().Str("sweep", a.task.Sweep).Msg("Saved a task's state")
	s.timer.Reset(s.every)
	return ctx.Err()
}

// leave stops the attempt, after one more save where that is quick.
func (s *saver) leave() {
	a := s.attempt
	if time.Since(a.began) >= worthSaving {
		s.leaving.Store(true)
		s.due.Store(true)
		if tasks.Pause(a.ctx, stepWait); s.saving.Load() {
			tasks.Pause(a.ctx, partingTime)
		}
	}
	a.stop(errLeaving)
}

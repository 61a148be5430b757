// Package worker pulls tasks, computes their items and stores the results.
package worker

import (
	"context"
	"crypto/rand"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/team"
	"github.com/richardson/richardson/internal/program"
	"github.com/richardson/richardson/internal/tasks"
)

// DefaultSaveEvery is how often a long solve saves its state.
const DefaultSaveEvery = time.Minute

const (
	retryDelay = 500 * time.Millisecond
	// partingTime limits each thing that a stopping worker still tells the server.
	partingTime = 3 * time.Second
)

// Worker works on up to Slots tasks at a time.
type Worker struct {
	Name  string
	Slots int
	// Allow lists the users' programs that it may run.
	Allow  []string
	Runner program.Runner
	// SaveEvery is DefaultSaveEvery if zero.
	SaveEvery time.Duration
	Bus       *tasks.Bus
	Data      *DataCache
	Log       zerolog.Logger
	// Observe, if set, is told of each task that the worker finishes.
	Observe func(kind tasks.Kind, took time.Duration, retries int)

	busy atomic.Int64
	// probation is held by the one task that is suspected of killing workers.
	probation atomic.Bool
	trouble   atomic.Pointer[string]
	files     fileCache
}

// Lanes returns the lanes of a worker of this release that allows the programs.
func Lanes(allow []string) []tasks.Lane {
	var lanes []tasks.Lane
	for _, name := range append([]string{""}, allow...) {
		lanes = append(lanes, tasks.Lane{Format: tasks.Format, Numerics: method.Version, Program: name})
	}
	return lanes
}

// Busy returns the number of slots that hold a task.
func (w *Worker) Busy() int { return int(w.busy.Load()) }

// Run works until ctx ends, then hands unfinished tasks back.
func (w *Worker) Run(ctx context.Context) error {
	defer team.Offer(w.Slots)()
	var running sync.WaitGroup
	defer running.Wait()
	for number := range w.Slots {
		slot, err := w.Bus.Slot(Lanes(w.Allow))
		if err != nil {
			return err
		}
		running.Go(func() { w.fillSlot(ctx, slot, number) })
	}
	return nil
}

// fillSlot goes on to the next task while the server confirms the results of the last few.
func (w *Worker) fillSlot(ctx context.Context, slot *tasks.Slot, number int) {
	const unconfirmed = 8
	computed := make(chan *attempt, unconfirmed)
	var settling sync.WaitGroup
	settling.Go(func() {
		for a := range computed {
			w.report(a.settle())
		}
	})
	for ctx.Err() == nil {
		delivery, err := slot.Next(ctx)
		if err != nil {
			if ctx.Err() == nil {
				w.report(err)
			}
			tasks.Pause(ctx, retryDelay)
			continue
		}
		w.busy.Add(1)
		a := w.begin(ctx, delivery, number)
		a.work()
		w.busy.Add(-1)
		if ctx.Err() != nil {
			slot.Close() // or the task might be handed straight back to this slot
		}
		computed <- a
	}
	slot.Close()
	close(computed)
	settling.Wait()
}

// report logs a fault, and keeps it for `status` until something succeeds.
func (w *Worker) report(err error) {
	if err == nil {
		w.trouble.Store(nil)
		return
	}
	w.Log.Warn().Err(err).Msg("Will try again")
	w.trouble.Store(new(clip(err)))
}

// Announce keeps the worker listed among the connected ones until ctx ends.
func (w *Worker) Announce(ctx context.Context, release string) {
	id, presence := rand.Text(), tasks.Presence{Name: w.Name, Release: release, Slots: w.Slots, Lanes: Lanes(w.Allow)}
	for ctx.Err() == nil {
		presence.Busy, presence.Trouble = w.Busy(), ""
		if trouble := w.trouble.Load(); trouble != nil {
			presence.Trouble = *trouble
		}
		if err := w.Bus.Presences().Put(ctx, id, presence); err != nil && ctx.Err() == nil {
			w.Log.Warn().Err(err).Msg("This worker may not be listed")
		}
		tasks.Pause(ctx, tasks.LiveInterval)
	}
	if presence.Left = true; w.Bus.Connected() {
		parting, cancel := context.WithTimeout(context.WithoutCancel(ctx), partingTime)
		defer cancel()
		_ = w.Bus.Presences().Put(parting, id, presence) // else the entry expires
	}
}

package coordinator

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// conductor takes one submission of a sweep to its end.
type conductor struct {
	*reign
	id        string
	submitted time.Time
	planned   func()
	log       zerolog.Logger
	progress  atomic.Pointer[Progress]
}

// amend changes the record and reports true, unless the sweep has been cancelled,
// submitted anew or taken up by a later leader.
func (c *conductor) amend(ctx context.Context, change func(*tasks.Record)) (record tasks.Record, ours bool, err error) {
	record, err = c.Bus.Records().Update(ctx, c.id, func(row *tasks.Row[tasks.Record]) bool {
		r := &row.Value
		if ours = r.State.Active() && r.Submitted.Equal(c.submitted) && r.Term <= c.term; ours {
			r.Term = c.term
			change(r)
		}
		return ours
	})
	return record, ours, err
}

func (c *conductor) conduct(ctx context.Context) error {
	origin, err := c.Bus.Now(ctx)
	if err != nil {
		return err
	}
	record, ours, err := c.amend(ctx, func(r *tasks.Record) {
		if r.State == tasks.StateQueued {
			r.State, r.Origin = tasks.StateRunning, origin
		}
	})
	if !ours || err != nil {
		return err
	}
	c.log.Info().Msg("Sweep started")
	c.progress.Store(&Progress{})
	stopPublishing := c.publish(ctx)
	state, report, fault := c.produce(ctx, record)
	if stopPublishing(); ctx.Err() != nil {
		return ctx.Err() // it was cancelled, or the next coordinator carries on
	}
	_, _, err = c.amend(ctx, func(r *tasks.Record) {
		r.State, r.Report, r.Ended, r.Progress = state, report, time.Now(), *c.progress.Load()
		if fault != nil {
			r.State, r.Error = tasks.StateFailed, fault.Error()
		}
		state = r.State
	})
	if err == nil || ctx.Err() != nil { // the write itself ends ctx, once the reign has seen it
		c.log.Info().Err(fault).Str("state", string(state)).Msg("Sweep ended")
	}
	return err
}

// publish keeps the progress where `status` finds it.
func (c *conductor) publish(ctx context.Context) (stop func()) {
	const interval = 250 * time.Millisecond
	ctx, cancel := context.WithCancel(ctx)
	var publishing sync.WaitGroup
	publishing.Go(func() {
		var shown Progress
		for at := (time.Time{}); ctx.Err() == nil; tasks.Pause(ctx, interval) {
			now := *c.progress.Load()
			if time.Since(at) < tasks.LiveInterval && reflect.DeepEqual(now, shown) {
				continue
			}
			shown, at = now, time.Now()
			if err := c.Bus.Progresses().Put(ctx, c.id, now); err != nil && ctx.Err() == nil {
				c.log.Debug().Err(err).Msg("Progress is not shown")
			}
		}
	})
	return func() { cancel(); publishing.Wait() }
}

func (c *conductor) produce(ctx context.Context, record tasks.Record) (state tasks.State, reportName string, err error) {
	// A sweep that crashed its coordinator would crash each one after it, and stop all the others.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	definition := &sweep.Definition{}
	if err := getJSON(ctx, c.Bus, tasks.Uploads, record.Definition, definition); err != nil {
		return "", "", fmt.Errorf("read the sweep: %w", err)
	}
	plan, err := sweep.NewPlan(definition)
	if err != nil {
		return "", "", fmt.Errorf("the coordinator refuses the sweep: %w", err)
	}
	if plan.ID != c.id || plan.Scope != record.Scope {
		return "", "", errors.New("the coordinator reads this sweep otherwise than its submitter did; run the same release for both")
	}
	report, err := c.dispatcher.Drive(ctx, plan, record.Origin, func(p Progress) {
		c.planned()
		c.progress.Store(&p)
	})
	if err != nil {
		return "", "", err
	}
	reportName, err = putJSON(ctx, c.Bus, tasks.Reports(c.id), report)
	return report.State, reportName, err
}

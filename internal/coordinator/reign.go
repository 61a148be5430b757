package coordinator

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/richardson/richardson/internal/tasks"
	"github.com/richardson/richardson/internal/worker"
)

const (
	recordPoll    = 50 * time.Millisecond
	auditInterval = 500 * time.Millisecond
)

// reign is one term of leadership.
type reign struct {
	*Service
	term       uint64
	group      *errgroup.Group
	dispatcher *Dispatcher
	driven     map[string]driven
}

// driven is a submission that this reign has taken up.
type driven struct {
	submitted time.Time
	stop      context.CancelFunc
}

// follow acts on each record, and then on each change to one.
func (r *reign) follow(ctx context.Context) error {
	if err := errors.Join(r.Bus.Open(ctx, worker.Lanes(nil)), r.survey(ctx)); err != nil {
		return err
	}
	var revision uint64
	for first := true; ctx.Err() == nil; first = false {
		rows, err := r.Bus.Records().Since(ctx, revision)
		if err != nil {
			return err
		}
		for _, row := range rows {
			revision = row.Revision
			if err := r.act(ctx, row); err != nil {
				return err
			}
		}
		if first { // only now is it known which of the queued tasks are wanted
			r.group.Go(func() (err error) {
				for err == nil && tasks.Pause(ctx, auditInterval) {
					err = r.survey(ctx)
				}
				return err
			})
		}
		tasks.Pause(ctx, recordPoll)
	}
	return ctx.Err()
}

func (r *reign) survey(ctx context.Context) error {
	workers, err := r.Bus.Workers(ctx)
	if err != nil {
		return err
	}
	r.workers.Store(&workers)
	return r.dispatcher.Audit(ctx)
}

func (r *reign) act(ctx context.Context, row tasks.Row[tasks.Record]) error {
	id, record, log := row.Name, row.Value, r.Log.With().Str("sweep", row.Name).Logger()
	if row.Unreadable != nil {
		log.Error().Err(row.Unreadable).Msg("Cannot read a sweep")
		return nil //nolint:nilerr // the other sweeps carry on
	}
	if old, ours := r.driven[id]; ours {
		if record.State.Active() && record.Submitted.Equal(old.submitted) {
			return nil
		}
		old.stop()
		delete(r.driven, id)
	}
	if record.State == tasks.StateDeleting {
		return r.free(ctx, id)
	}
	if record.State.Active() {
		sweeping, stop := context.WithCancel(ctx)
		r.driven[id] = driven{record.Submitted, stop}
		planned := r.dispatcher.expect()
		r.group.Go(func() error {
			defer planned()
			c := &conductor{reign: r, id: id, submitted: record.Submitted, planned: planned, log: log}
			if err := c.conduct(sweeping); sweeping.Err() == nil {
				return err
			}
			return nil
		})
	}
	return nil
}

// free deletes a sweep. What to remove is decided once and stored, and a submission that
// could be harmed waits until the record is gone, so any leader may carry it out at any time.
func (r *reign) free(ctx context.Context, id string) error {
	records := r.Bus.Records()
	row, err := records.Get(ctx, id)
	if err != nil || row.Value.State != tasks.StateDeleting {
		return err
	}
	if row.Value.Doomed == nil {
		all, err := records.All(ctx)
		if err != nil {
			return err
		}
		var others []tasks.Record
		for _, other := range all {
			if other.Value.State != tasks.StateDeleting {
				others = append(others, other.Value)
			}
		}
		doomed, err := r.Bus.Unshared(ctx, id, row.Value, others)
		if err != nil {
			return err
		}
		_, err = records.Update(ctx, id, func(now *tasks.Row[tasks.Record]) bool {
			now.Value.Doomed = doomed
			return now.Revision == row.Revision
		})
		return err // the change brings us back here
	}
	for _, purge := range row.Value.Doomed {
		if err := r.Bus.Purge(ctx, purge); err != nil {
			return err
		}
	}
	r.Log.Info().Str("sweep", id).Msg("Sweep deleted")
	return records.Remove(ctx, row)
}

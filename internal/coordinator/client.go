package coordinator

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/tasks"
)

const (
	clientPoll = 100 * time.Millisecond
	// deleteWait is how long a client waits for a coordinator to carry out a deletion.
	deleteWait = 30 * time.Second
)

// awaitDeletions returns once no sweep that shares anything with the record is being deleted.
func awaitDeletions(ctx context.Context, bus *tasks.Bus, record tasks.Record) error {
	rows, err := bus.Records().All(ctx)
	for id, row := range rows {
		if err == nil && row.Value.State == tasks.StateDeleting && row.Value.Overlaps(record) {
			err = awaitDeletion(ctx, bus, id)
		}
	}
	return err
}

func awaitDeletion(ctx context.Context, bus *tasks.Bus, id string) error {
	for began := time.Now(); time.Since(began) < deleteWait; {
		row, err := bus.Records().Get(ctx, id)
		if err != nil || row.Value.State != tasks.StateDeleting {
			return err
		}
		if !tasks.Pause(ctx, clientPoll) {
			return ctx.Err()
		}
	}
	return fmt.Errorf("sweep %s is marked for deletion, and no coordinator has carried that out in %s; check that `coordinator serve` is running", id, deleteWait)
}

// Cancel ends a sweep, unless it has ended. Its results stay, for other sweeps or a later submission.
func Cancel(ctx context.Context, bus *tasks.Bus, id string) error {
	status, err := StatusOf(ctx, bus, id)
	if err != nil {
		return err
	}
	_, err = bus.Records().Update(ctx, id, func(row *tasks.Row[tasks.Record]) bool {
		if row.Value.State.Ended() {
			return false
		}
		row.Value.State, row.Value.Ended, row.Value.Progress = tasks.StateCancelled, time.Now(), status.Progress
		return true
	})
	return err
}

// Delete ends a sweep, and waits for a coordinator to free what no other sweep uses.
func Delete(ctx context.Context, bus *tasks.Bus, id string) error {
	if _, err := bus.Record(ctx, id); err != nil {
		return err
	}
	if _, err := bus.Records().Update(ctx, id, func(row *tasks.Row[tasks.Record]) bool {
		was := row.Value.State
		row.Value.State = tasks.StateDeleting
		return row.Revision > 0 && was != tasks.StateDeleting
	}); err != nil {
		return err
	}
	return awaitDeletion(ctx, bus, id)
}

// ErrNoReport means that a sweep has not ended, or ended without a report.
var ErrNoReport = errors.New("has no report")

// Fetch returns a submitted sweep's report.
func Fetch(ctx context.Context, bus *tasks.Bus, id string) (*aggregate.Report, error) {
	record, err := bus.Record(ctx, id)
	switch {
	case err != nil:
		return nil, err
	case !record.State.Ended():
		return nil, fmt.Errorf("sweep %s %w yet: it is %s; add --wait, or see `coordinator status %[1]s`", id, ErrNoReport, record.State)
	case record.Error != "":
		return nil, fmt.Errorf("sweep %s %w: %s", id, ErrNoReport, record.Error)
	case record.Report == "" || record.State == tasks.StateDeleting:
		return nil, fmt.Errorf("sweep %s %w: it is %s; submit it again to carry on", id, ErrNoReport, record.State)
	}
	report := &aggregate.Report{}
	if err := getJSON(ctx, bus, tasks.Reports(id), record.Report, report); err != nil {
		return nil, fmt.Errorf("read the report: %w", err)
	}
	if report.Schema > aggregate.Schema {
		return nil, fmt.Errorf("the report has schema %d, and this program reads up to %d; upgrade it", report.Schema, aggregate.Schema)
	}
	return report, nil
}

func putJSON[T any](ctx context.Context, bus *tasks.Bus, shelf tasks.Shelf, value T) (name string, err error) {
	encoded, err := json.Marshal(value)
	if err != nil {
		return "", fmt.Errorf("encode a %T: %w", value, err)
	}
	return bus.PutBytes(ctx, shelf, encoded)
}

func getJSON[T any](ctx context.Context, bus *tasks.Bus, shelf tasks.Shelf, name string, into *T) error {
	encoded, err := bus.GetBytes(ctx, shelf, name)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(encoded, into); err != nil {
		return fmt.Errorf("%w; if it was written by another release, run the same one everywhere", err)
	}
	return nil
}

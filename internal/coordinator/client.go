package coordinator

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

const (
	clientPoll = 100 * time.Millisecond
	// deleteWait is how long a client waits for a coordinator to carry out a deletion.
	deleteWait = 30 * time.Second
)

// uploads returns, by name, every blob that a sweep's tasks read. Deleting the sweep frees just these.
func uploads(plan *sweep.Plan, data tasks.Content) map[string]tasks.Content {
	all := map[string]tasks.Content{}
	if data != nil {
		all[plan.Source.Blob] = data
	}
	return all
}

func upload(ctx context.Context, bus *tasks.Bus, blobs map[string]tasks.Content) error {
	for name, content := range blobs {
		if err := bus.PutBlob(ctx, tasks.Uploads, name, content); err != nil {
			return err
		}
	}
	return nil
}

// Submit queues a sweep, and returns once all of it is stored. One that is under way is left alone.
//
// The record comes first, so that no later deletion takes the sweep's blobs, and so that
// `delete` can free an upload that was cut off. An earlier deletion is waited for.
func Submit(ctx context.Context, bus *tasks.Bus, plan *sweep.Plan, data tasks.Content) error {
	definition, err := json.Marshal(plan.Definition)
	if err != nil {
		return fmt.Errorf("encode the sweep: %w", err)
	}
	record := tasks.Record{Name: plan.Spec.Name, State: tasks.StateUploading, Submitted: time.Now(), Scope: plan.Scope}
	if record.Definition, err = tasks.Bytes(definition).Name(); err != nil {
		return err
	}
	blobs := uploads(plan, data)
	blobs[record.Definition] = tasks.Bytes(definition)
	record.Uploads = slices.Sorted(maps.Keys(blobs))

	for {
		stands, err := bus.Records().Update(ctx, plan.ID, func(row *tasks.Row[tasks.Record]) bool {
			old := row.Value
			if old.State.Active() || old.State == tasks.StateDeleting {
				return false
			}
			// The same sweep from another folder has another definition, which is to be freed too.
			row.Value = record
			row.Value.Uploads = slices.Compact(slices.Sorted(slices.Values(slices.Concat(old.Uploads, record.Uploads))))
			return true
		})
		if err != nil || stands.State.Active() {
			return err
		}
		if err := awaitDeletions(ctx, bus, record); err != nil {
			return err
		}
		if stands.State == tasks.StateUploading {
			break
		}
	}
	if err := upload(ctx, bus, blobs); err != nil {
		return err
	}
	stands, err := bus.Records().Update(ctx, plan.ID, func(row *tasks.Row[tasks.Record]) bool {
		if row.Value.State != tasks.StateUploading {
			return false
		}
		row.Value.State, row.Value.Definition = tasks.StateQueued, record.Definition
		return true
	})
	if err == nil && slices.Contains([]tasks.State{"", tasks.StateCancelled, tasks.StateDeleting}, stands.State) {
		err = fmt.Errorf("sweep %s was cancelled or deleted during its upload; submit it again", plan.ID)
	}
	return err
}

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

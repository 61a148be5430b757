package coordinator

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// Upload stores the sweep's data, unless workers generate it.
func Upload(ctx context.Context, bus *tasks.Bus, plan *sweep.Plan, data tasks.Content) error {
	if data == nil {
		return nil
	}
	return bus.PutBlob(ctx, plan.Source.Blob, data)
}

// Submit queues a sweep for Serve. The data and the definition are stored before
// the record that points at them. A sweep that is under way is left alone.
func Submit(ctx context.Context, bus *tasks.Bus, plan *sweep.Plan, data tasks.Content) error {
	records, err := bus.Records(ctx)
	if err != nil {
		return err
	}
	record, err := records.Get(ctx, plan.ID)
	if err == nil && !record.State.Ended() || err != nil && !errors.Is(err, tasks.ErrNoSweep) {
		return err
	}
	if err := Upload(ctx, bus, plan, data); err != nil {
		return err
	}
	definition, err := putJSON(ctx, bus, plan.Definition)
	if err != nil {
		return err
	}
	return records.Put(ctx, tasks.Record{ID: plan.ID, State: tasks.StateQueued, Definition: definition})
}

// Fetch returns a submitted sweep's report. With wait, it waits for the sweep to end.
func Fetch(ctx context.Context, bus *tasks.Bus, id string, wait bool) (*aggregate.Report, error) {
	records, err := bus.Records(ctx)
	if err != nil {
		return nil, err
	}
	record, err := records.Get(ctx, id)
	if err == nil && wait {
		var unreadable error
		err = records.Watch(ctx, id, func(next tasks.Record, err error) bool {
			record, unreadable = next, err
			return err == nil && !next.State.Ended()
		})
		err = errors.Join(err, unreadable)
	}
	switch {
	case err != nil:
		return nil, err
	case !record.State.Ended():
		return nil, fmt.Errorf("sweep %s is still %s; add --wait, and check that a worker is running", id, record.State)
	case record.Report == "":
		return nil, fmt.Errorf("sweep %s failed: %s", id, record.Error)
	}
	report := &aggregate.Report{}
	if err := getJSON(ctx, bus, record.Report, report); err != nil {
		return nil, err
	}
	if report.Schema > aggregate.Schema {
		return nil, fmt.Errorf("the report has schema %d, and this program reads up to %d; upgrade it", report.Schema, aggregate.Schema)
	}
	return report, nil
}

func putJSON(ctx context.Context, bus *tasks.Bus, value any) (name string, err error) {
	encoded, err := json.Marshal(value)
	if err != nil {
		return "", fmt.Errorf("encode a %T: %w", value, err)
	}
	return bus.PutBytes(ctx, encoded)
}

func getJSON(ctx context.Context, bus *tasks.Bus, name string, into any) error {
	encoded, err := bus.GetBytes(ctx, name)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(encoded, into); err != nil {
		return fmt.Errorf("decode a %T: %w", into, err)
	}
	return nil
}

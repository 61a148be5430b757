package coordinator

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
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

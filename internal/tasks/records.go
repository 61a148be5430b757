package tasks

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// State is where a sweep is in its life.
type State string

// The states of a sweep.
const (
	StateQueued  State = "queued"
	StateRunning State = "running"
	StateDone    State = "done"
	StateFailed  State = "failed"
)

// Ended reports whether the coordinator has no more to do.
func (s State) Ended() bool { return s != StateQueued && s != StateRunning }

// Record is a submitted sweep. Its definition and its report are blobs.
type Record struct {
	Format     int    `json:"format"`
	ID         string `json:"id"`
	State      State  `json:"state"`
	Definition string `json:"definition"`
	Report     string `json:"report,omitempty"`
	// Error is why a failed sweep has no report.
	Error string `json:"error,omitempty"`
}

// ErrNoSweep means that no sweep has the given id.
var ErrNoSweep = errors.New("no such sweep")

// Records is the store of submitted sweeps.
type Records struct{ kv jetstream.KeyValue }

// Records opens the store of sweeps.
func (b *Bus) Records(ctx context.Context) (Records, error) {
	kv, err := b.js.KeyValue(ctx, sweepBucket)
	if err != nil {
		return Records{}, fmt.Errorf("open the sweeps: %w", err)
	}
	return Records{kv}, nil
}

// Put stores a record.
func (r Records) Put(ctx context.Context, record Record) error {
	record.Format = Format
	body, err := json.Marshal(record)
	if err == nil {
		_, err = r.kv.Put(ctx, record.ID, body)
	}
	if err != nil {
		return fmt.Errorf("store sweep %s: %w", record.ID, err)
	}
	return nil
}

// Get returns a record.
func (r Records) Get(ctx context.Context, id string) (Record, error) {
	entry, err := r.kv.Get(ctx, id)
	if errors.Is(err, jetstream.ErrKeyNotFound) || errors.Is(err, jetstream.ErrInvalidKey) {
		return Record{}, fmt.Errorf("%w: %q; use the id that `submit` printed", ErrNoSweep, id)
	}
	if err != nil {
		return Record{}, fmt.Errorf("fetch sweep %s: %w", id, err)
	}
	return decodeRecord(entry)
}

func decodeRecord(entry jetstream.KeyValueEntry) (Record, error) {
	var record Record
	if err := json.Unmarshal(entry.Value(), &record); err != nil {
		return record, fmt.Errorf("decode sweep %s: %w", entry.Key(), err)
	}
	return record, CheckFormat("sweep "+entry.Key(), record.Format)
}

// Watch calls see with the present record of one sweep, or of EverySweep, and
// with each later one, until it returns false.
func (r Records) Watch(ctx context.Context, id string, see func(Record, error) bool) error {
	// The watcher ends with its context. Its Stop would wait for a server that may be gone.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	watcher, err := r.kv.Watch(ctx, id, jetstream.IgnoreDeletes())
	if err != nil {
		return fmt.Errorf("watch the sweeps: %w", err)
	}
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case entry, open := <-watcher.Updates():
			if !open {
				return errors.Join(errors.New("the watch on the sweeps ended"), ctx.Err())
			}
			if entry != nil && !see(decodeRecord(entry)) {
				return nil
			}
		}
	}
}

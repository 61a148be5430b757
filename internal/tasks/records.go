package tasks

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// State is where a sweep is in its life.
type State string

// The states of a sweep.
const (
	StateUploading State = "uploading"
	StateQueued    State = "queued"
	StateRunning   State = "running"
	StateDone      State = "done"
	StateFailed    State = "failed"
	StateCancelled State = "cancelled"
	StateDeleting  State = "deleting"
)

// States lists them all.
var States = []State{StateUploading, StateQueued, StateRunning, StateDone, StateFailed, StateCancelled, StateDeleting}

// Active reports whether a coordinator should be driving the sweep.
func (s State) Active() bool { return s == StateQueued || s == StateRunning }

// Ended reports whether waiting would bring nothing more.
func (s State) Ended() bool { return !s.Active() && s != StateUploading }

// Record is a submitted sweep.
type Record struct {
	Name  string `json:"name"`
	State State  `json:"state"`
	// Submitted also tells one submission of a sweep from the next.
	Submitted time.Time `json:"submitted"`
	Ended     time.Time `json:"ended,omitzero"`
	// Definition is one of Uploads, which lists every such blob that the sweep uses.
	Definition string   `json:"definition"`
	Uploads    []string `json:"uploads"`
	Scope      Key      `json:"scope"`
	// Term is that of the last leader to take the sweep up. No earlier one may change the record.
	Term   uint64 `json:"term,omitempty"`
	Origin Origin `json:"origin,omitzero"`
	// Progress is the last, once the sweep has ended.
	Progress Progress `json:"progress,omitzero"`
	// Report is a blob among the sweep's Reports. Error is why a failed sweep has none.
	Report string `json:"report,omitempty"`
	Error  string `json:"error,omitempty"`
	// Doomed is what deleting the sweep frees, once a leader has decided that.
	Doomed []Purge `json:"doomed,omitempty"`
}

// Origin is when work on a sweep began. Results stored before then were reused.
type Origin struct {
	Time   time.Time `json:"time"`
	Result uint64    `json:"result"`
}

// Now returns the Origin of a sweep that begins now.
func (b *Bus) Now(ctx context.Context) (Origin, error) {
	last, err := b.lastSequence(ctx, resultStream)
	return Origin{Time: time.Now(), Result: last}, err
}

const (
	sweepPrefix  = statePrefix + "sweep."
	leaderPrefix = statePrefix + "lease."
)

// Records holds the submitted sweeps, by id.
func (b *Bus) Records() Table[Record] { return Table[Record]{b, stateStream, sweepPrefix} }

// ErrNoSweep means that no sweep has the given id.
var ErrNoSweep = errors.New("no such sweep")

// Record returns the sweep with an id that may be anybody's text.
func (b *Bus) Record(ctx context.Context, id string) (Record, error) {
	if isToken(id) {
		if row, err := b.Records().Get(ctx, id); err != nil || row.Revision > 0 {
			return row.Value, err
		}
	}
	return Record{}, fmt.Errorf("%w: %.80q; `coordinator list` shows the ids", ErrNoSweep, id)
}

// Overlaps reports whether two sweeps use the same results or uploads.
func (r Record) Overlaps(other Record) bool {
	return r.Scope == other.Scope || slices.ContainsFunc(r.Uploads, func(name string) bool { return slices.Contains(other.Uploads, name) })
}

// Unshared names what a sweep uses and none of the others does.
func (b *Bus) Unshared(ctx context.Context, id string, record Record, others []Record) ([]Purge, error) {
	blobs, err := b.bound(ctx, blobStream, "")
	if err != nil {
		return nil, err
	}
	under := func(place string) Purge {
		return Purge{Stream: blobStream, Subject: place + ".>", Through: blobs.Through}
	}
	all := []Purge{under(blobPrefix + string(Reports(id)))}
	for _, name := range record.Uploads {
		if isToken(name) && !slices.ContainsFunc(others, func(other Record) bool { return slices.Contains(other.Uploads, name) }) {
			all = append(all, under(Uploads.place(name)))
		}
	}
	if !isToken(string(record.Scope)) || slices.ContainsFunc(others, func(other Record) bool { return other.Scope == record.Scope }) {
		return all, nil
	}
	results, err := b.bound(ctx, resultStream, resultSubject(record.Scope, ">"))
	return append(all, results, under(blobPrefix+string(vectorShelf(record.Scope)))), err
}

// Leadership says which coordinator drives the sweeps.
type Leadership struct {
	// Holder is empty once the leader has resigned.
	Holder string `json:"holder"`
	Term   uint64 `json:"term"`
	// Lease is how long others must see no renewal before they take over.
	Lease time.Duration `json:"lease"`
}

// Leaderships holds one row for each role that only one process may have.
func (b *Bus) Leaderships() Table[Leadership] { return Table[Leadership]{b, stateStream, leaderPrefix} }

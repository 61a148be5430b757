// Package tasks holds the messages between coordinator and workers, and the
// JetStream queue and stores that carry them. It knows no method.
package tasks

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"
)

// Format is the version of every message and of the stored state.
const Format = 1

// CheckFormat refuses what a later release wrote.
func CheckFormat(what string, format int) error {
	if format > Format {
		return fmt.Errorf("%s has format %d, and this program reads up to %d; upgrade it", what, format, Format)
	}
	return nil
}

// Key names a result by a hash of all that determines it. It is safe in subjects and paths.
type Key string

// NewKey hashes the parts, which are kept apart by their lengths.
func NewKey(parts ...string) Key {
	var text []byte
	for _, part := range parts {
		text = fmt.Appendf(text, "%d:%s", len(part), part)
	}
	sum := sha256.Sum256(text)
	return Key(hex.EncodeToString(sum[:16]))
}

// Task is one message: items that share a setting, and so may share work.
type Task struct {
	Format int    `json:"format"`
	Kind   Kind   `json:"kind"`
	Sweep  string `json:"sweep"`
	// Scope groups the results that sweeps on the same data and problem may share.
	Scope   Key     `json:"scope"`
	Setting Setting `json:"setting"`
	Items   []Item  `json:"items"`
	// Reference is the key of the setting's reference optimum.
	Reference Key `json:"reference,omitempty"`
	// Resume is a stored run from which the items' trajectory can continue.
	Resume *Item `json:"resume,omitempty"`
	// Program is the user's program that the task runs, if any. Only a worker that allows it gets the task.
	Program string `json:"program,omitempty"`

	// ID and Lease are set on sending. Lease is how long a silent worker keeps the task.
	ID    string        `json:"-"`
	Lease time.Duration `json:"lease"`
	// Noted says that an earlier sending left a Note.
	Noted bool `json:"noted,omitempty"`
}

// Provenance says how a result came to be stored. No number in a report depends on it.
type Provenance struct {
	Sweep  string `json:"sweep,omitempty"`
	Task   string `json:"task,omitempty"`
	Kind   Kind   `json:"kind,omitempty"`
	Worker string `json:"worker"`
	Slot   int    `json:"slot,omitempty"`
	// Retries counts the task's earlier deliveries.
	Retries int `json:"retries,omitempty"`
	// Began is when this attempt did, in Unix microseconds by the worker's clock. Took is how many have passed since.
	Began int64 `json:"began,omitempty"`
	Took  int64 `json:"took,omitempty"`
}

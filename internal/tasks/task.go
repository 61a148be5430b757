// Package tasks holds the messages between coordinator and workers, and the
// JetStream queue and stores that carry them. It knows no method.
package tasks

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"

	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/problem"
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

// Kind says what to do with a task's items.
type Kind string

// The kinds of task.
const (
	Solve     Kind = "solve"     // each item is a run
	Reference Kind = "reference" // the one item is the optimum
	Score     Kind = "score"     // each item is a combination of runs, to evaluate
	Solution  Kind = "solution"  // likewise, but to store whole
)

// Task is one message: items that share a setting, and so may share work.
type Task struct {
	Format int    `json:"format"`
	Kind   Kind   `json:"kind"`
	Sweep  string `json:"sweep"`
	// Scope groups the results that sweeps on the same data and problem may share.
	Scope   Key     `json:"scope"`
	Setting Setting `json:"setting"`
	Items   []Item  `json:"items"`
	// Resume is a stored run from which the items' trajectory can continue.
	Resume *Item `json:"resume,omitempty"`
}

// Setting is all that determines a run, but for its knob.
type Setting struct {
	Numerics int             `json:"numerics"`
	Data     dataset.Source  `json:"data"`
	Problem  problem.Spec    `json:"problem"`
	Method   json.RawMessage `json:"method,omitempty"`
	Seed     uint64          `json:"seed,omitempty"`
}

// Item is one result to compute.
type Item struct {
	Key Key     `json:"key"`
	At  float64 `json:"at,omitempty"`
	// Runs and Weights make up a combination.
	Runs    []Key     `json:"runs,omitempty"`
	Weights []float64 `json:"weights,omitempty"`
}

// Status is a run's method.Status, or Failed.
type Status string

// Failed marks an item that a worker could not compute. Unlike the other
// statuses it says nothing about the item, so the next sweep tries again.
const Failed Status = "failed"

// Outcome is the small part of a result, which is all that the coordinator reads.
type Outcome struct {
	Format int    `json:"format"`
	Status Status `json:"status"`
	// Cost is a run's number of gradient evaluations.
	Cost int64 `json:"cost,omitempty"`
	// Objective is a combination's, or the reference's.
	Objective   number.Float `json:"objective,omitempty"`
	Certificate *Certificate `json:"certificate,omitempty"`
	// Message is the cause of a failure, or a warning about the reference.
	Message string `json:"message,omitempty"`
	Worker  string `json:"worker"`
	// Retries counts the task's earlier deliveries. Only the first result of a task has it.
	Retries int `json:"retries,omitempty"`
}

// Certificate holds the rest of a problem.Reference.
type Certificate struct {
	Gap        number.Float `json:"gap"`
	Rounding   number.Float `json:"rounding"`
	Unattained bool         `json:"unattained,omitempty"`
}

// Vectors is the large part of a result.
type Vectors struct {
	X     []float64
	State []float64
}

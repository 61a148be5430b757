package tasks

import (
	"encoding/json"
	"time"

	"github.com/richardson/richardson/internal/dataset"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/problem"
	"github.com/richardson/richardson/internal/numerics/score"
)

// Kind says what to do with a task's items.
type Kind string

// The kinds of task.
const (
	Solve     Kind = "solve"     // each item is a run
	Reference Kind = "reference" // the one item is the optimum
	Score     Kind = "score"     // each item is a combination of runs, to evaluate
	Solution  Kind = "solution"  // likewise, but to store whole
)

// Setting is all that determines a run, but for its knob.
type Setting struct {
	Numerics int             `json:"numerics"`
	Data     dataset.Source  `json:"data"`
	Problem  problem.Spec    `json:"problem"`
	Method   json.RawMessage `json:"method,omitempty"`
	Seed     uint64          `json:"seed,omitempty"`
	// Program takes the place of Problem and Method. Data then holds its files.
	Program *Program `json:"program,omitempty"`
}

// Program is a user's program.
type Program struct {
	Argv []string `json:"argv"`
	// Mark is the placeholder in Argv for the knob.
	Mark string `json:"mark"`
	// Installed is the hash that a program which does not travel must have, if that matters.
	Installed string `json:"installed,omitempty"`
	// Nonce keeps the results from other sweeps, where an edit could go unseen.
	Nonce string `json:"nonce,omitempty"`
	// Timeout is no part of a key.
	Timeout time.Duration `json:"timeout,omitempty"`
}

// Item is one result to compute.
type Item struct {
	Key Key     `json:"key"`
	At  float64 `json:"at,omitempty"`
	// Order, Runs and Weights make up a combination.
	Order   int       `json:"order,omitempty"`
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
	// Shared is method.Result's.
	Shared int64 `json:"shared,omitempty"`
	// Objective is a combination's, or the reference's.
	Objective   number.Float   `json:"objective,omitempty"`
	Certificate *Certificate   `json:"certificate,omitempty"`
	Details     *score.Details `json:"details,omitempty"`
	Shape       *Shape         `json:"shape,omitempty"`
	// OtherProgram marks the failure of a worker whose copy of a program is not the Installed one.
	OtherProgram bool `json:"other_program,omitempty"`
	// Message is the cause of a failure, or a warning about the reference.
	Message string `json:"message,omitempty"`
	Provenance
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

package method

import (
	"context"

	"github.com/richardson/richardson/internal/numerics/problem"
)

// Job is a set of runs that may share work. Sharing never changes their bits.
type Job struct {
	Problem problem.Problem
	Seed    uint64
	// Knobs are the runs' knob values, ascending.
	Knobs []float64
	// Resume, if set, is an earlier checkpoint of the same trajectory, or a WarmStart method's starting point.
	Resume *Checkpoint
	// Saver, if set, lets a long job outlive its worker.
	Saver Saver
}

// Saver keeps a job's state between attempts. A job that continues from a saved
// state emits only the runs that it had not emitted before, with the same bits.
type Saver interface {
	// Saved returns what an earlier attempt at the same job saved last, or nil.
	Saved() []float64
	// Due is asked at every step, so it must be cheap.
	Due() bool
	// Save stores the state, after all that was emitted so far. It does not keep the slice.
	Save(ctx context.Context, state []float64) error
}

func (j Job) saved() []float64 {
	if j.Saver == nil {
		return nil
	}
	return j.Saver.Saved()
}

func (j Job) saveDue() bool { return j.Saver != nil && j.Saver.Due() }

// Checkpoint is the run with the given knob value.
type Checkpoint struct {
	At       float64
	X, State []float64
}

// Status says how a run ended.
type Status string

// Only a run that is OK can be part of the best point.
const (
	OK       Status = "ok"
	Capped   Status = "capped"
	Diverged Status = "diverged"
)

// Result is one run. Its slices are only valid until Emit returns.
type Result struct {
	Status Status
	// Cost counts gradient evaluations.
	Cost int64
	// Shared is the part of Cost that the run at half this knob value spends on the very same work.
	Shared int64
	X      []float64
	// State lets a later job continue the trajectory.
	State []float64
}

// Emit receives the result for Job.Knobs[index].
type Emit func(index int, result Result) error

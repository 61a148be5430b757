// Package method holds the algorithms whose knob is extrapolated. A method is
// one file and one line in the table of table.go.
package method

import (
	"context"
	"math"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/extrapolate"
	"github.com/richardson/richardson/internal/numerics/problem"
)

// Version is part of every result's key. Raise it with any change that alters
// the bits of a run, a score or a reference, so that stored ones are not reused.
const Version = 1

// Method is a pointer to a struct whose JSON fields are the method's spec keys.
type Method interface {
	Traits() Traits
	// Validate checks the keys that are set.
	Validate() error
	// Complete fills in the defaults, and returns the default grid.
	Complete(Setup) (Span, error)
	// Essential returns a copy without the keys that no run's result depends on.
	Essential() Method
	// Predicted is the slope of log error on log knob that theory gives, if any.
	Predicted(order int) number.Float
	// Solve does the job's runs, and emits each as soon as it is done.
	Solve(ctx context.Context, job Job, emit Emit) error
}

// Traits are what the planner and the report need to know of a method.
type Traits struct {
	Knob Knob
	// Problems are the kinds it solves. The default is the first that suits the target.
	Problems []string
	// Random methods draw from the seed.
	Random bool
	// Steps is roughly how many gradients a run takes, where the knob does not say.
	Steps float64
	// CostRate is the predicted slope of the plain method's log error on log cost.
	CostRate float64
	// Remedy says what to change when a run diverges or hits its cap.
	Remedy string
}

// Knob is the parameter that biases a method.
type Knob struct {
	extrapolate.Scheme
	Name, Symbol string
	// Count knobs are whole numbers that tend to infinity, and their runs are
	// checkpoints of one trajectory. The others tend to zero.
	Count         bool
	DefaultOrders []int
}

var (
	iterationKnob = Knob{Scheme: extrapolate.Halvings{}, Name: "iterations", Symbol: "k", Count: true, DefaultOrders: []int{0, 1}}
	lambdaKnob    = Knob{Scheme: extrapolate.Multiples{}, Name: "lambda", Symbol: "λ", DefaultOrders: []int{0, 1, 2, 3}}
)

// Setup is what defaults may depend on.
type Setup struct {
	Problem problem.Problem
	// Largest is the greatest knob value that the spec's grid names, or 0.
	Largest float64
	// SameData is false when each replication draws its own data.
	SameData bool
}

// Span is a geometric grid.
type Span struct {
	From, To  float64
	PerOctave int
}

// Job is a set of runs that may share work. Sharing never changes their bits.
type Job struct {
	Problem problem.Problem
	Seed    uint64
	// Knobs are the runs' knob values, ascending.
	Knobs []float64
	// Resume, if set, is an earlier checkpoint of the same trajectory.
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

// Checkpoint is the State of the run with the given knob value.
type Checkpoint struct {
	At    float64
	State []float64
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
	X    []float64
	// State lets a later job continue the trajectory.
	State []float64
}

// Emit receives the result for Job.Knobs[index].
type Emit func(index int, result Result) error

// affordable returns the power of two nearest under budget/work, within limits.
func affordable(budget, work float64, least, most int64) int64 {
	const overhead = 500 // of a step, in multiply-adds
	steps := math.Exp2(math.Floor(math.Log2(budget / (work + overhead))))
	return int64(min(max(steps, float64(least)), float64(most)))
}

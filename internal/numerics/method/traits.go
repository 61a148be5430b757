package method

import "github.com/richardson/richardson/internal/numerics/extrapolate"

// Traits are what the planner and the report need to know of a method.
type Traits struct {
	Knob Knob
	// Problems are the kinds it solves. The default is the first that suits the target.
	Problems []string
	// Constrained methods need the problem to have a feasible set.
	Constrained bool
	// Random methods draw from the seed.
	Random bool
	// Serial methods gain nothing by having several runs in a task.
	Serial bool
	// ClosedForm methods have no runs to combine: Score computes each point from the data.
	ClosedForm bool
	// WarmStart methods solve each run to its end, and so may start from another run's answer.
	WarmStart bool
	Error     Error
	// Measures are those of a point's Details that get a plot.
	Measures []Measure
	// Steps is roughly how many gradients a run takes, where the knob does not say.
	Steps float64
	// CostRate is the predicted slope of the plain method's log error on log cost.
	CostRate float64
	// Remedy says what to change when a run diverges or hits its cap.
	Remedy string
}

// Error says what a point's error is.
type Error int

const (
	// Excess is the objective less the reference optimum.
	Excess Error = iota
	// Discrepancy is an objective that would be 0 at the limit.
	Discrepancy
	// Prediction is an objective that is least at some knob value short of the limit.
	Prediction
	// Distance is the most that a program's outputs differ from their estimated limits.
	Distance
)

// String names the error on an axis.
func (e Error) String() string {
	return [...]string{"objective − optimum", "discrepancy", "prediction error", "distance from the estimate"}[e]
}

// Measure describes one of score.Details.Measures.
type Measure struct {
	Name  string `json:"name"`
	Label string `json:"label"`
}

// Knob is the parameter that biases a method.
type Knob struct {
	extrapolate.Scheme
	Name, Symbol string
	// Count knobs are whole numbers that tend to infinity. The others tend to zero.
	Count bool
	// Checkpoints says that the runs lie on one trajectory.
	Checkpoints   bool
	DefaultOrders []int
	MaxOrder      int
}

var (
	iterationKnob = Knob{
		Scheme: extrapolate.Halvings{}, Name: "iterations", Symbol: "k", Count: true, Checkpoints: true,
		DefaultOrders: []int{0, 1}, MaxOrder: extrapolate.MaxOrder,
	}
	lambdaKnob = Knob{Scheme: extrapolate.Multiples{}, Name: "lambda", Symbol: "λ", DefaultOrders: []int{0, 1, 2, 3}, MaxOrder: extrapolate.MaxOrder}
	stepKnob   = Knob{Scheme: extrapolate.Multiples{}, Name: "step", Symbol: "γ", DefaultOrders: []int{0, 1}, MaxOrder: extrapolate.MaxOrder}
)

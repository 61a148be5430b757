package aggregate

import (
	"math"
	"slices"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/score"
	"github.com/richardson/richardson/internal/outputs"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// standing is how near a round came to the tolerance.
type standing struct {
	// bound is the widest error bound, and unbounded counts the errors that have none.
	bound     float64
	unbounded int
	// gain is the share of an earlier bound that counts as better than it.
	gain float64
	// subject names the error that is furthest from the tolerance.
	subject string
	// obstacle, unless empty, is why finer levels cannot help.
	obstacle string
}

func (s standing) error() number.Float {
	if s.unbounded > 0 {
		return number.Unknown()
	}
	return number.Float(s.bound)
}

func (s standing) beats(earlier standing, tolerance float64) bool {
	return s.unbounded < earlier.unbounded || earlier.bound > tolerance && s.bound < s.gain*earlier.bound
}

func (b builder) standing() standing {
	if b.Program != nil {
		return b.programStanding()
	}
	return b.solverStanding()
}

// programStanding asks the estimated bound to halve, since noise moves it about.
func (b builder) programStanding() standing {
	s := standing{bound: math.Inf(1), gain: 0.5, subject: "The error"}
	worst := widestBound(b.Outputs)
	if worst != nil {
		s.bound = float64(worst.Error)
		if last := number.Epsilon * math.Abs(float64(worst.Estimate)); *b.Spec.Tolerance < 4*last && s.bound < 64*last {
			s.obstacle = "that is the rounding of floating point"
		}
	}
	for j, o := range slices.Backward(b.Outputs) {
		if !o.Error.Known() {
			s.unbounded, worst = s.unbounded+1, &b.Outputs[j]
		}
	}
	if len(b.Outputs) > 1 {
		s.subject += " of " + invalid.Quote(worst.Name)
		if slices.ContainsFunc(b.Outputs, func(o outputs.Output) bool { return fixed(&o) && o.Error > worst.Error }) {
			s.subject = "Apart from outputs that stay at a whole number, the error of " + invalid.Quote(worst.Name)
		}
	}
	if b.Best == nil {
		s.unbounded = math.MaxInt
	}
	if !slices.ContainsFunc(b.plan.Replicas, func(r sweep.Replica) bool { return b.known[b.plan.Finest(r).Key].Status != tasks.Failed }) {
		s.obstacle = "the program failed there"
	}
	return s
}

// solverStanding takes the least proven bound of any point: by the reference's certificate, or
// by its own if that is tighter. It holds for the best point too, whose objective is no greater.
func (b builder) solverStanding() standing {
	s := standing{bound: math.Inf(1), gain: 0.9, subject: "The objective's error"}
	floor := float64(b.Reference.Floor)
	for _, curve := range b.Curves {
		for _, p := range curve.Points {
			bound := max(p.Error, 0) + b.Reference.CertifiedGap
			if own, certified := p.Measures[score.Gap]; certified && !(bound < own) {
				bound = own
			}
			if p.Status == statusOK && bound.Known() {
				s.bound = min(s.bound, max(float64(bound), b.Reference.rounding))
			}
		}
	}
	if math.IsInf(s.bound, 1) {
		s.unbounded = 1
	}
	switch {
	case b.State == tasks.StateFailed:
		s.obstacle = "some of the work failed"
	case slices.ContainsFunc(b.plan.Replicas, func(r sweep.Replica) bool { return b.known[b.plan.Finest(r).Key].Status != statusOK }):
		s.obstacle = "the run there did not converge"
	case s.unbounded > 0:
		s.obstacle = "the reference optimum has no certificate"
	case s.bound <= floor:
		s.obstacle = "that is the reference's floor, under which nothing can be certified"
	}
	return s
}

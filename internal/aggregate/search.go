package aggregate

import (
	"fmt"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/sweep"
	"github.com/richardson/richardson/internal/tasks"
)

// Ending says why the search for a tolerance stopped.
type Ending string

// The endings.
const (
	Reached     Ending = "reached"
	Stalled     Ending = "stopped-improving"
	BudgetSpent Ending = "budget-spent"
)

// Search is how the levels were refined towards a tolerance.
type Search struct {
	Target  float64 `json:"target"`
	Outcome Ending  `json:"outcome"`
	// Error is the last round's.
	Error   number.Float `json:"error"`
	Finding string       `json:"finding"`
	Rounds  []Round      `json:"rounds"`
}

// Round is the search's state after some more levels.
type Round struct {
	// At is the finest level so far, and Runs counts all runs so far.
	At   float64 `json:"at"`
	Runs int     `json:"runs"`
	// Error is the bound that is held against the tolerance.
	Error number.Float `json:"error"`
}

// Course follows a search from round to round. Its decisions rest on the results alone,
// so a coordinator that takes up a sweep makes them all again, and the same.
type Course struct {
	rounds    []Round
	standings []standing
}

// Next takes a round's report, and returns the next round's plan. If there is none, the report says why.
func (c *Course) Next(plan *sweep.Plan, known sweep.Outcomes, r *Report, outOfTime bool) *sweep.Plan {
	now := builder{Report: r, plan: plan, known: known}.standing()
	round := Round{At: plan.Finest(plan.Replicas[0]).At, Runs: len(plan.Replicas) * len(plan.Replicas[0].Runs), Error: now.error()}
	c.rounds, c.standings = append(c.rounds, round), append(c.standings, now)
	switch {
	case float64(round.Error) <= *plan.Spec.Tolerance:
		c.end(r, Reached, "")
		if r.Program != nil {
			r.State = tasks.StateDone // a level that was too coarse to run did no harm
		}
	case outOfTime:
		c.OutOfTime(r)
	case now.obstacle != "":
		c.end(r, Stalled, now.obstacle)
	case c.stalled(*plan.Spec.Tolerance) && !round.Error.Known():
		c.end(r, Stalled, "finer levels bring none")
	case c.stalled(*plan.Spec.Tolerance):
		c.end(r, Stalled, "finer levels no longer lower it")
	default:
		next, err := plan.Refined()
		if err != nil {
			c.end(r, BudgetSpent, err.Error())
		}
		return next
	}
	return nil
}

// OutOfTime ends the search with the report of the last round that Next was given.
func (c *Course) OutOfTime(r *Report) {
	c.end(r, BudgetSpent, "budget.time, "+r.Spec.Budget.Time+", ran out")
}

// stalled reports whether the last two rounds did no better than those before. It
// waits a round longer for a first bound, since the start may be far too coarse.
func (c *Course) stalled(tolerance float64) bool {
	const patience = 2
	before, now := len(c.standings)-patience, c.standings[len(c.standings)-1]
	if before < 1 || before < 2 && now.unbounded > 0 {
		return false
	}
	for _, recent := range c.standings[before:] {
		improved := true
		for _, earlier := range c.standings[:before] {
			improved = improved && recent.beats(earlier, tolerance)
		}
		if improved {
			return false
		}
	}
	return true
}

func (c *Course) end(r *Report, ending Ending, reason string) {
	last, subject := c.rounds[len(c.rounds)-1], c.standings[len(c.standings)-1].subject
	finding := fmt.Sprintf("%s is at most %.1e", subject, roundUp(last.Error))
	if !last.Error.Known() {
		finding = subject + " has no bound"
	}
	finding += fmt.Sprintf(" after %d runs, as far as %s = %s", last.Runs, r.Knob.Symbol, r.Knob.Format(last.At))
	if reason != "" {
		finding += ", and " + reason
	}
	if ending != Reached {
		r.warn("The tolerance of %g was not reached: %s.", *r.Spec.Tolerance,
			map[Ending]string{Stalled: "the error stopped improving", BudgetSpent: "the budget is spent"}[ending])
	}
	r.Search = &Search{Target: *r.Spec.Tolerance, Outcome: ending, Error: last.Error, Finding: finding + ".", Rounds: c.rounds}
}

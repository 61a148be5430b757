package aggregate

import (
	"fmt"
	"math"

	"github.com/richardson/richardson/internal/invalid"
	"github.com/richardson/richardson/internal/numerics/limit"
	"github.com/richardson/richardson/internal/outputs"
)

// judgeOutputs gives the verdict that most of the outputs which vary have. There is no
// reference, and no run's cost is known, so each estimate is held against the finest run.
func (b builder) judgeOutputs() {
	if b.Verdict = Undecided; b.Best == nil {
		b.Finding = "No run gave a number. If the program misses a file, list it in method.files: each run has a folder of its own."
		return
	}
	votes, example, varying := map[Verdict]int{}, map[Verdict]*outputs.Output{}, 0
	for j := range b.Outputs {
		if o := &b.Outputs[j]; o.Convergence != limit.Flat {
			verdict := verdictOn(o)
			if votes[verdict], varying = votes[verdict]+1, varying+1; example[verdict] == nil || o.Error > example[verdict].Error {
				example[verdict] = o
			}
		}
	}
	if varying == 0 {
		b.Finding = fmt.Sprintf("No output changes with %s by more than its rounding or noise, so there is no bias to remove.", b.Knob.Symbol)
		return
	}
	for _, verdict := range []Verdict{Helps, NoGain} {
		if votes[verdict] > votes[b.Verdict] || verdict == Helps && votes[Helps] == votes[Undecided] && votes[Helps] > 0 {
			b.Verdict = verdict
		}
	}
	if b.Finding = findingOn(example[b.Verdict], b.Verdict); varying > 1 {
		b.Finding += fmt.Sprintf(" Extrapolating helps %d of the %d outputs that vary.", votes[Helps], varying)
	}
}

// correction is how far extrapolating moved an output from the finest run's value.
func correction(o *outputs.Output) float64 { return math.Abs(float64(o.Finest - o.Estimate)) }

// verdictOn says Helps only where the bound proves it: the finest run's error is at least
// the correction less the bound, and that must be twice the bound.
func verdictOn(o *outputs.Output) Verdict {
	switch {
	case !o.Error.Known():
		return Undecided
	case o.Terms == 0:
		return NoGain
	case correction(o) >= 3*float64(o.Error):
		return Helps
	}
	return Undecided
}

func findingOn(o *outputs.Output, verdict Verdict) string {
	name := invalid.Quote(o.Name)
	switch {
	case verdict == Helps:
		return fmt.Sprintf("The estimate of %s is good to %.1e, where the finest run is off by %.1e.", name, roundUp(o.Error), correction(o))
	case verdict == NoGain:
		return fmt.Sprintf("No combination of runs bounds %s better than a plain run does, to %.1e.", name, roundUp(o.Error))
	case o.Convergence == limit.Divergent:
		return fmt.Sprintf("The output %s has no limit in sight.", name)
	case !o.Error.Known():
		return fmt.Sprintf("The error of %s has no bound, so no gain can be shown.", name)
	}
	return fmt.Sprintf("Extrapolating moves %s by %.1e, and its bound of %.1e is too wide to show that this is a gain.", name, correction(o), roundUp(o.Error))
}

package aggregate

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/tasks"
)

func (r *Report) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// Fail marks the report as failed, because a worker could not compute something.
func (r *Report) Fail(what, cause string) {
	r.State = tasks.StateFailed
	r.warn("%s could not be computed: %s. Run the sweep again to retry.", what, cause)
}

// warnOfRuns names the runs that did not end well.
func (b builder) warnOfRuns() {
	knobs := map[tasks.Status][]float64{}
	var runFailure, scoreFailure string
	for _, replica := range b.plan.Replicas {
		for _, run := range replica.Runs {
			outcome := b.known[run.Key]
			if knobs[outcome.Status] = append(knobs[outcome.Status], run.At); outcome.Status == tasks.Failed {
				runFailure = outcome.Message
			}
		}
		for _, point := range slices.Concat(replica.Points...) {
			if outcome := b.known[point.Key]; outcome.Status == tasks.Failed && !b.plan.Traits.ClosedForm {
				scoreFailure = outcome.Message
			}
		}
	}
	const excluded = "no point that uses them ranks as best."
	if at := knobs[statusDiverged]; at != nil {
		b.warn("The runs at %s diverged; %s %s", b.nameKnobs(at), excluded, b.plan.Traits.Remedy)
	}
	if at := knobs[statusCapped]; at != nil {
		b.warn("The runs at %s hit the cap on iterations before converging; %s %s", b.nameKnobs(at), excluded, b.plan.Traits.Remedy)
	}
	if at := knobs[tasks.Failed]; at != nil {
		b.Fail("The runs at "+b.nameKnobs(at), runFailure)
	}
	if scoreFailure != "" {
		b.Fail("Some points' objectives", scoreFailure)
	}
}

// nameKnobs lists a few values in full, and many by their range.
func (b builder) nameKnobs(values []float64) string {
	const few = 6
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	names := make([]string, len(values))
	for i, v := range values {
		names[i] = b.Knob.Format(v)
	}
	if len(names) > few {
		return fmt.Sprintf("%s = %s … %s (%d values)", b.Knob.Symbol, names[0], names[len(names)-1], len(names))
	}
	return b.Knob.Symbol + " = " + strings.Join(names, ", ")
}

// Format writes a knob value for people.
func (k Knob) Format(value float64) string {
	if k.Count {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}

// roundUp keeps a bound true when it is shown with two digits.
func roundUp(bound number.Float) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(float64(bound)))-1)
	if rounded := math.Ceil(float64(bound)/unit-1e-9) * unit; number.Finite(rounded) {
		return rounded
	}
	return float64(bound)
}

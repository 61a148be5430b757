package aggregate

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/richardson/richardson/internal/number"
)

// judgePredictions sets the least plain error against the least extrapolated one.
// With one replication the verdict waits for their rows' losses.
func (b builder) judgePredictions() {
	b.Verdict = Undecided
	plain := leastOf(b.Curves, func(order int, _ Point) bool { return order == 0 })
	rival := leastOf(b.Curves, func(order int, _ Point) bool { return order > 0 })
	if b.Best != nil {
		b.warnOfEdge(b.Curves[slices.IndexFunc(b.Curves, func(c Curve) bool { return c.Order == b.Best.Order })])
	}
	if plain == nil || rival == nil {
		b.Finding = needsBothKinds
		return
	}
	b.Comparison = &Comparison{Plain: *plain, Extrapolated: *rival, Projected: number.Unknown()}
	if len(plain.objectives) > 1 {
		b.weighDifference(plain.objectives, rival.objectives)
	}
}

func (b builder) warnOfEdge(curve Curve) {
	const few = 4 // points, which the user chose one by one
	if len(curve.Points) <= few {
		return
	}
	for end, beyond := range map[float64]string{curve.Points[0].At: "smaller", curve.Points[len(curve.Points)-1].At: "larger"} {
		if b.Best.At == end {
			b.warn("The least error is at the end of the grid. A %s %s may be better: extend the grid.", beyond, b.Knob.Symbol)
		}
	}
}

// weighDifference asks for two standard errors of the difference between paired
// losses. With none, the errors are exact.
func (r *Report) weighDifference(plain, extrapolated []float64) {
	c := r.Comparison
	gain, spread := c.Plain.Error-c.Extrapolated.Error, number.Float(0)
	if len(plain) > 1 && len(plain) == len(extrapolated) {
		spread = standardError(floats.SubTo(make([]float64, len(plain)), plain, extrapolated))
	}
	c.StandardError = &spread
	r.Finding = fmt.Sprintf("Order %d reached a prediction error of %.5g where the plain method reached %.5g. The gain, %.2g, has a standard error of %.2g.",
		c.Extrapolated.Order, c.Extrapolated.Error, c.Plain.Error, gain, spread)
	switch margin := 2*spread + 1e-9*c.Plain.Error; {
	case gain > margin:
		r.Verdict = Helps
	case gain < -margin:
		r.Verdict = Hurts
	default:
		r.Verdict = NoGain
	}
}

package aggregate

import (
	"fmt"
	"math"

	"github.com/richardson/richardson/internal/number"
)

const needsBothKinds = "A verdict needs sound points of order 0 and of a higher order."

// judge compares the best plain point with the best extrapolated one of no
// greater cost. If none is that cheap, it continues the plain curve to the
// cheapest one's cost.
func (b builder) judge() {
	b.Verdict = Undecided
	plain := leastOf(b.Curves, func(order int, _ Point) bool { return order == 0 })
	cheapest := b.cheapestExtrapolation()
	switch {
	case b.Best == nil:
		b.Finding = "No run ended soundly, so there is nothing to compare."
		return
	case !b.Reference.Floor.Known():
		b.Finding = "There is no reference to measure errors against."
		return
	case plain == nil || !cheapest.Known():
		b.Finding = needsBothKinds
		return
	case plain.Error <= b.Reference.Floor:
		b.Finding = fmt.Sprintf("The plain method is already at the reference's floor (%.1e), so no gain could show.", b.Reference.Floor)
		return
	}
	budget := max(plain.Cost, cheapest)
	rival := leastOf(b.Curves, func(order int, p Point) bool { return order > 0 && p.Cost <= budget })
	b.Comparison = &Comparison{Plain: *plain, Extrapolated: *rival, Projected: number.Unknown()}
	plainError, against := plain.Error, fmt.Sprintf("reached %.1e at no less cost", plain.Error)
	if budget > plain.Cost {
		plainError *= number.Float(math.Pow(float64(budget/plain.Cost), b.costRate()))
		b.Comparison.Projected, against = plainError, fmt.Sprintf("would reach about %.1e at the same cost", plainError)
	}

	reached := fmt.Sprintf("an error of %.1e", rival.Error)
	if rival.Error <= b.Reference.Floor {
		reached = fmt.Sprintf("the reference's floor (%.1e)", b.Reference.Floor)
	}
	b.Finding = fmt.Sprintf("Order %d reached %s where the plain method %s.", rival.Order, reached, against)
	switch ratio := max(rival.Error, b.Reference.Floor/4) / plainError; {
	case plainError <= b.Reference.Floor:
	case ratio <= 0.5:
		b.Verdict = Helps
	case ratio >= 2:
		b.Verdict = Hurts
	default:
		b.Verdict = NoGain
	}
	if b.Verdict != Helps && plain.noisy() {
		b.Finding += " The plain error is mostly the noise of the draws, which no order removes."
	}
	b.pointToAnderson(plain.Point)
}

// pointToAnderson says whether the other way of combining iterates pays where this one does not.
func (b builder) pointToAnderson(plain Point) {
	if b.Anderson == nil || b.Verdict == Helps {
		return
	}
	best := leastOf([]Curve{{Points: b.Anderson.Points}}, func(_ int, p Point) bool { return p.Cost <= plain.Cost })
	switch {
	case best == nil:
	case best.Error <= plain.Error/2:
		b.Finding += fmt.Sprintf(" Anderson acceleration does help: it reached %.1e at no more cost.", max(best.Error, b.Reference.Floor))
	default:
		b.Finding += fmt.Sprintf(" Anderson acceleration does not help either: it reached %.1e.", best.Error)
	}
}

func (b builder) cheapestExtrapolation() number.Float {
	cheapest := number.Float(math.Inf(1))
	for _, curve := range b.Curves {
		for _, p := range curve.Points {
			if curve.Order > 0 && p.Status == statusOK {
				cheapest = min(cheapest, p.Cost)
			}
		}
	}
	return cheapest
}

// costRate is the plain curve's slope against cost: measured if it can be, else predicted.
func (b builder) costRate() float64 {
	if slope, err := b.fit(b.Curves[0], func(p Point) float64 { return float64(p.Cost) }); err == nil && slope.Value < 0 {
		return slope.Value
	}
	return b.plan.Traits.CostRate
}

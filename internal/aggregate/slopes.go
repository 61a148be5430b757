package aggregate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/richardson/richardson/internal/numerics/extrapolate"
	"github.com/richardson/richardson/internal/numerics/rate"
)

var (
	errAtFloor = errors.New("at the floor")
	errInNoise = errors.New("in the noise")
)

// fitSlopes gives each curve its slope, and one warning for each reason for having none.
func (b builder) fitSlopes() {
	const shortfall, excess = 0.4, 2
	var reasons, slow, steep []string
	orders := map[string][]string{}
	for c := range b.Curves {
		curve := &b.Curves[c]
		slope, err := b.fit(*curve, func(p Point) float64 { return p.At })
		if err == nil {
			curve.Slope = &Slope{Slope: slope, Predicted: curve.Predicted}
			if predicted := float64(curve.Predicted); math.Abs(slope.Value) < math.Abs(predicted)-shortfall {
				slow = append(slow, strconv.Itoa(curve.Order))
			} else if math.Abs(slope.Value) > excess*math.Abs(predicted)+shortfall {
				steep = append(steep, strconv.Itoa(curve.Order))
			}
			continue
		}
		if curve.Best == nil || !b.Reference.Floor.Known() || b.Reference.unattained {
			continue // another warning has the cause
		}
		reason := b.explain(*curve, err)
		if orders[reason] == nil {
			reasons = append(reasons, reason)
		}
		orders[reason] = append(orders[reason], strconv.Itoa(curve.Order))
	}
	if b.plan.Spec.Tolerance != nil {
		return // the remedies are for a grid, and a search chooses its own
	}
	for _, reason := range reasons {
		b.warn("No slope for order %s: %s", strings.Join(orders[reason], ", "), reason)
	}
	nearer, _ := b.remedies()
	if steep != nil {
		b.warn("Order %s falls far faster than predicted, which may be a passing drop. %s to see whether it lasts.", strings.Join(steep, ", "), nearer)
	}
	if slow != nil {
		b.warn("Order %s converges more slowly than predicted on this grid. %s to reach the range where the rate holds.", strings.Join(slow, ", "), nearer)
	}
}

// fit uses the sound points from the far end of the grid up to the first that
// the floor, the noise, or the rounding that the weights amplify, could account for.
func (b builder) fit(curve Curve, x func(Point) float64) (rate.Slope, error) {
	threshold := 2*float64(b.Reference.Floor) + b.Reference.rounding*extrapolate.Amplification(curve.Weights)
	points := slices.Clone(curve.Points)
	if !b.Knob.Count {
		slices.Reverse(points)
	}
	var xs, errs []float64
	var stopped error
	for _, p := range points {
		if p.Status != statusOK {
			continue
		}
		if p.noisy() {
			stopped = errInNoise
		} else if !(float64(p.Error) > threshold) {
			stopped = errAtFloor
		}
		if stopped != nil {
			break
		}
		xs, errs = append(xs, x(p)), append(errs, float64(p.Error))
	}
	slices.Reverse(xs)
	slices.Reverse(errs)
	slope, err := rate.Fit(xs, errs)
	if err != nil {
		err = errors.Join(err, stopped)
	}
	return slope, err
}

// remedies say how to move the grid towards the limit, and away from it.
func (b builder) remedies() (nearer, farther string) {
	if b.Knob.Count {
		return "Raise method.iterations", "a smaller " + b.Knob.Symbol
	}
	return "Extend the grid to a smaller " + b.Knob.Symbol, "a larger " + b.Knob.Symbol
}

func (b builder) explain(curve Curve, why error) string {
	nearer, farther := b.remedies()
	tooFew, floored := errors.Is(why, rate.ErrTooFew), errors.Is(why, errAtFloor)
	switch {
	case errors.Is(why, errInNoise):
		return "the bias is soon under the noise of the draws, which no order removes. To see more of it, raise method.iterations."
	case tooFew && floored:
		return fmt.Sprintf("the error is already at the reference's floor. To see the rate, extend the grid to %s.", farther)
	case tooFew:
		return "a slope needs three points across an octave. Add points to the grid."
	case !curve.Predicted.Known() && floored:
		return "the error falls to the floor faster than any power, as theory says. Nothing needs changing."
	case !curve.Predicted.Known():
		return fmt.Sprintf("the error follows no power law, and theory predicts none. %s to see how far it falls.", nearer)
	case floored:
		return "the error reaches the reference's floor before the curve is straight. A finer grid (grid.per_octave) may find a stretch."
	}
	return fmt.Sprintf("the curve is not yet straight. %s to reach the range where the rate holds.", nearer)
}

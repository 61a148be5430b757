// Package rate measures the power law that an error follows near its limit.
package rate

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Slope is that of log error on log knob between the knob values From and To.
// Low and High hold its 95% interval and the slopes of the stretch's two halves.
type Slope struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	From  float64 `json:"from"`
	To    float64 `json:"to"`
}

// The reasons for which a curve has no slope.
var (
	ErrTooFew     = errors.New("too few points")
	ErrCurved     = errors.New("no straight stretch")
	ErrSteepening = errors.New("still steepening")
)

const (
	minPoints  = 3
	minSpan    = 0.999 * math.Ln2 // an octave
	maxBend    = 0.05             // between the halves' slopes; times the slope where no stretch is that straight
	maxScatter = 0.5              // standard deviation of ln error about the line
)

// Fit returns the slope of the straight stretch nearest the limit. The points
// come in order of distance from the limit, nearest first, with positive errors.
func Fit(knobs, errs []float64) (Slope, error) {
	x, y := logs(knobs), logs(errs)
	reason := ErrTooFew
	for start := pastTheTurn(y); start < len(x); start++ {
		var best line
		end := 0
		for stop := start + minPoints; stop <= len(x); stop += 1 + (stop-start)/16 {
			if math.Abs(x[stop-1]-x[start]) < minSpan {
				continue
			}
			reason = ErrCurved
			// A longer stretch is surer, but drifts from the limit's slope if it bends at all.
			fitted, bend := fitStretch(x[start:stop], y[start:stop])
			if bend <= maxBend || end == 0 && bend <= maxBend*math.Abs(fitted.slope) {
				best, end = fitted, stop
			}
		}
		if end == 0 {
			start += len(x) / 128 // keeps the search short on very fine grids
			continue
		}
		if best.passesAbove(x[:start], y[:start]) {
			return Slope{}, ErrSteepening
		}
		from, to := knobs[start], knobs[end-1]
		return Slope{Value: best.slope, Low: best.low, High: best.high, From: min(from, to), To: max(from, to)}, nil
	}
	return Slope{}, reason
}

// pastTheTurn skips the points beyond which the error rises again towards the
// limit, as it does where a fixed budget no longer solves the problem.
func pastTheTurn(y []float64) int {
	least := 0
	for i, v := range y {
		if v < y[least] {
			least = i
		}
	}
	if least == 0 || y[0]-y[least] < 4*maxScatter {
		return 0
	}
	return least
}

type line struct {
	intercept, slope    float64
	slopeError, scatter float64
	low, high           float64
}

func fitLine(x, y []float64) line {
	var l line
	l.intercept, l.slope = stat.LinearRegression(x, y, nil, false)
	if len(x) > 2 {
		for i := range x {
			residual := y[i] - l.intercept - l.slope*x[i]
			l.scatter += residual * residual
		}
		l.scatter = math.Sqrt(l.scatter / float64(len(x)-2))
		l.slopeError = l.scatter / math.Sqrt(stat.Variance(x, nil)*float64(len(x)-1))
	}
	return l
}

// fitStretch also returns how far the slopes of the two halves differ beyond what
// their scatter explains, or infinity if a line does not describe the points.
func fitStretch(x, y []float64) (whole line, bend float64) {
	n := len(x)
	whole, near, far := fitLine(x, y), fitLine(x[:n/2+1], y[:n/2+1]), fitLine(x[(n-1)/2:], y[(n-1)/2:])
	margin := distuv.StudentsT{Sigma: 1, Nu: float64(n - 2)}.Quantile(0.975) * whole.slopeError
	whole.low, whole.high = min(whole.slope-margin, near.slope, far.slope), max(whole.slope+margin, near.slope, far.slope)
	allowed, rough := maxBend*max(1, math.Abs(whole.slope)), roughness(x, y)
	if whole.scatter > min(maxScatter, 2*rough+allowed) || whole.slopeError > allowed {
		return whole, math.Inf(1)
	}
	explained := min(near.slopeError, far.slopeError)
	if noisy := n >= 8 && whole.scatter < 1.5*rough; noisy {
		explained = 3 * math.Hypot(near.slopeError, far.slopeError)
	}
	return whole, math.Abs(near.slope-far.slope) - explained
}

// roughness estimates the scatter from neighbouring points alone, which a
// smooth bend does not raise.
func roughness(x, y []float64) float64 {
	sum := 0.0
	for i := 1; i+1 < len(x); i++ {
		between := y[i-1] + (y[i+1]-y[i-1])*(x[i]-x[i-1])/(x[i+1]-x[i-1])
		sum += (y[i] - between) * (y[i] - between)
	}
	return math.Sqrt(sum / float64(len(x)-2) / 1.5)
}

// passesAbove reports whether the points nearer the limit fall well under the
// line, in which case its slope is not the final one.
func (l line) passesAbove(x, y []float64) bool {
	for i := range x {
		if y[i] < l.intercept+l.slope*x[i]-4*maxScatter {
			return true
		}
	}
	return false
}

func logs(values []float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = math.Log(v)
	}
	return out
}

// Package rate measures the power law that an error follows near its limit.
package rate

import (
	"errors"
	"math"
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
// Of a curve that oscillates, it fits the peaks, which are what a bound is about.
func Fit(knobs, errs []float64) (Slope, error) {
	slope, err := straightStretch(knobs, errs)
	const swing = 4 // a stretch of less than this ratio may be one side of an oscillation
	if errors.Is(err, ErrCurved) || err == nil && slope.To < swing*slope.From {
		if envelope, found := fitPeaks(knobs, errs); found {
			return envelope, nil
		}
	}
	return slope, err
}

func straightStretch(knobs, errs []float64) (Slope, error) {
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
		return best.between(knobs[start], knobs[end-1]), nil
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

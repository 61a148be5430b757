package report

import (
	"fmt"
	"math"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/chart"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/tasks"
)

// errors draws an error under the floor on the floor.
func (p plotter) errors(label string, points []aggregate.Point, x coordinate) chart.Series {
	floor := p.Reference.Floor
	return p.series(label, points, func(q aggregate.Point) chart.Point {
		placed := chart.Point{X: float64(x(q)), Y: float64(q.Error)}
		if q.Error <= floor {
			placed.Y = float64(floor)
		} else if q.StandardError != nil {
			placed.Spread = 2 * float64(*q.StandardError)
		}
		return placed
	}, func(q aggregate.Point) string {
		text := "error " + formatError(p.Report, q.Error)
		if q.StandardError != nil && q.Error > floor {
			text += known(" (standard error %.1e)", *q.StandardError)
		}
		return text
	})
}

func (p plotter) measured(label string, points []aggregate.Point, m method.Measure) chart.Series {
	return p.series(label, points, func(q aggregate.Point) chart.Point {
		if value, has := q.Measures[m.Name]; has {
			return chart.Point{X: q.At, Y: float64(value)}
		}
		return chart.Point{Y: math.NaN()}
	}, func(q aggregate.Point) string { return fmt.Sprintf("%s %.3g", m.Label, q.Measures[m.Name]) })
}

// series keeps the sound points.
func (p plotter) series(label string, points []aggregate.Point, place func(aggregate.Point) chart.Point, value func(aggregate.Point) string) chart.Series {
	s := chart.Series{Label: label}
	var kept []int
	for i, q := range points {
		if placed := place(q); q.Status == tasks.Status(method.OK) && !math.IsNaN(placed.Y) {
			s.Points, kept = append(s.Points, placed), append(kept, i)
		}
	}
	s.Describe = func(i int) string {
		q := points[kept[i]]
		text := p.Knob.Symbol + " = " + p.Knob.Format(q.At) + "\n" + value(q)
		if !predicts(p.Report) {
			text += "\ncost " + count(int(q.Cost))
		}
		return text
	}
	return s
}

// guide runs at the predicted slope along the fitted stretch, a little above the curve.
func guide(curve aggregate.Curve) []chart.Point {
	const lift = 3
	if curve.Slope == nil || !curve.Predicted.Known() {
		return nil
	}
	from, to, slope := curve.Slope.From, curve.Slope.To, float64(curve.Predicted)
	height := 0.0
	for _, p := range curve.Points {
		if p.At >= from && p.At <= to && p.Error.Known() {
			height = max(height, lift*float64(p.Error)*math.Pow(from/p.At, slope))
		}
	}
	return []chart.Point{{X: from, Y: height}, {X: to, Y: height * math.Pow(to/from, slope)}}
}

package report

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/chart"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/tasks"
)

const (
	knobPlotFile = "error-vs-knob.svg"
	costPlotFile = "error-vs-cost.svg"
)

type figure struct {
	File, Caption string
	SVG           []byte
}

func drawAll(r *aggregate.Report) ([]figure, error) {
	knobLabel := r.Knob.Symbol
	if r.Knob.Count {
		knobLabel = r.Knob.Name + " " + r.Knob.Symbol
	}
	byKnob := errorChart(r, knobLabel, func(p aggregate.Point) float64 { return p.At })
	for i, curve := range r.Curves {
		byKnob.Series[i].Guide = guide(curve)
	}
	byCost := errorChart(r, "cost (gradient evaluations)", func(p aggregate.Point) float64 { return float64(p.Cost) })

	figures := []figure{
		{File: knobPlotFile, Caption: fmt.Sprintf("Error against %s. Dashed lines have the predicted slopes. Errors under the floor are drawn on it.", knobLabel)},
		{File: costPlotFile, Caption: "Error against the cost of all the runs in a point."},
	}
	for i, c := range []chart.Chart{byKnob, byCost} {
		var err error
		if figures[i].SVG, err = c.SVG(); err != nil {
			return nil, fmt.Errorf("draw %s: %w", figures[i].File, err)
		}
	}
	return figures, nil
}

func errorChart(r *aggregate.Report, xLabel string, x func(aggregate.Point) float64) chart.Chart {
	c := chart.Chart{XLabel: xLabel, YLabel: "objective − optimum", Floor: float64(r.Reference.Floor)}
	for _, curve := range r.Curves {
		s := chart.Series{Label: fmt.Sprintf("order %d", curve.Order)}
		for _, p := range curve.Points {
			if y := max(float64(p.Error), c.Floor); p.Status == tasks.Status(method.OK) && y > 0 && x(p) > 0 {
				s.Points = append(s.Points, plotter.XY{X: x(p), Y: y})
			}
		}
		c.Series = append(c.Series, s)
	}
	return c
}

// guide runs at the predicted slope along the fitted stretch, a little above the curve.
func guide(curve aggregate.Curve) plotter.XYs {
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
	return plotter.XYs{{X: from, Y: height}, {X: to, Y: height * math.Pow(to/from, slope)}}
}

package report

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/richardson/richardson/internal/aggregate"
	"github.com/richardson/richardson/internal/chart"
	"github.com/richardson/richardson/internal/number"
	"github.com/richardson/richardson/internal/numerics/method"
	"github.com/richardson/richardson/internal/numerics/score"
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

// Plot is a chart of a report, with the name of its file.
type Plot struct {
	File, Caption string
	chart.Chart
}

// Plots returns the error against the knob, then the other charts that the report has numbers for.
func Plots(r *aggregate.Report) []Plot {
	knob := r.Knob.Symbol
	if r.Knob.Count {
		knob = r.Knob.Name + " " + r.Knob.Symbol
	}
	at, cost := func(p aggregate.Point) number.Float { return number.Float(p.At) }, func(p aggregate.Point) number.Float { return p.Cost }
	floor := float64(r.Reference.Floor)
	floored := func(p aggregate.Point) number.Float { return number.Float(max(float64(p.Error), floor)) }
	byKnob := Plot{knobPlotFile, "Error against " + knob + ".", chart.Chart{XLabel: knob, YLabel: r.ErrorName, Floor: floor}}
	byCost := Plot{costPlotFile, "Error against the cost of all the runs in a point.", byKnob.Chart}
	byCost.XLabel = "cost (gradient evaluations)"
	for _, curve := range r.Curves {
		s := series(orderLabel(curve), curve.Points, at, floored)
		s.Guide, s.Noise = guide(curve), series("", curve.Points, at, measure(score.Noise)).Points
		byKnob.Series = append(byKnob.Series, s)
		points := curve.Points
		if curve.Frontier != nil {
			points, byCost.Caption = curve.Frontier.Points, "The least error over "+knob+" at each total cost."
		}
		byCost.Series = append(byCost.Series, series(orderLabel(curve), points, cost, floored))
	}
	if r.Anderson != nil {
		byCost.Series = append(byCost.Series, series("Anderson", r.Anderson.Points, cost, floored))
	}
	plots := []Plot{byKnob}
	if r.ErrorName != method.Prediction.String() {
		plots = append(plots, byCost)
	}
	for _, m := range r.Measures {
		plot := Plot{m.Name + "-vs-knob.svg", "The " + m.Label + " against " + knob + ".", chart.Chart{XLabel: knob, YLabel: m.Label}}
		for _, curve := range r.Curves {
			plot.Series = append(plot.Series, series(orderLabel(curve), curve.Points, at, measure(m.Name)))
		}
		plots = append(plots, plot)
	}
	return plots
}

func drawAll(r *aggregate.Report) ([]figure, error) {
	var figures []figure
	for _, plot := range Plots(r) {
		svg, err := plot.SVG()
		if err != nil {
			return nil, fmt.Errorf("draw %s: %w", plot.File, err)
		}
		figures = append(figures, figure{plot.File, plot.Caption, svg})
	}
	return figures, nil
}

func orderLabel(curve aggregate.Curve) string { return fmt.Sprintf("order %d", curve.Order) }

// coordinate is one of a point's numbers.
type coordinate func(aggregate.Point) number.Float

func measure(name string) coordinate {
	return func(p aggregate.Point) number.Float { return p.Measures[name] }
}

// series keeps the sound points that logarithmic axes can show.
func series(label string, points []aggregate.Point, x, y coordinate) chart.Series {
	s := chart.Series{Label: label}
	for _, p := range points {
		if p.Status == tasks.Status(method.OK) && y(p) > 0 && x(p) > 0 && y(p).Known() {
			s.Points = append(s.Points, plotter.XY{X: float64(x(p)), Y: float64(y(p))})
		}
	}
	return s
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

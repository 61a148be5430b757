package report

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/plotter"

	"github.com/richardson/richardson/internal/chart"
	"github.com/richardson/richardson/internal/outputs"
	"github.com/richardson/richardson/internal/text"
)

// The plots of the n-th output.
const (
	valuePlotFile    = "output-%d-values.svg"
	distancePlotFile = "output-%d-errors.svg"
)

// drawable keeps an axis's range and ticks finite.
const drawable = 1e150

// figures draws the plots of the output with the given index.
func (l limits) figures(index int) ([]figure, error) {
	o := l.Outputs[index]
	var figures []figure
	for _, plot := range []struct {
		file, caption string
		chart         chart.Chart
	}{
		{valuePlotFile, "The values against the step. Any estimate and its bound stand at step 0.", l.valueChart(o)},
		{distancePlotFile, "The distance from the estimate, by the number of error terms removed. A straight line's slope is its order.", l.distanceChart(o)},
	} {
		if len(plot.chart.Series) == 0 {
			continue
		}
		f := figure{File: fmt.Sprintf(plot.file, index+1), Caption: plot.caption}
		var err error
		if f.SVG, err = plot.chart.SVG(); err != nil {
			return nil, fmt.Errorf("draw %s: %w", f.File, err)
		}
		figures = append(figures, f)
	}
	return figures, nil
}

func (l limits) valueChart(o outputs.Output) chart.Chart {
	c := chart.Chart{XLabel: axisLabel(l.Knob.StepLabel()), YLabel: axisLabel(o.Name), LinearX: true, LinearY: true}
	add := func(label string, points plotter.XYs) {
		for _, p := range points {
			if !(math.Abs(p.X) < drawable && math.Abs(p.Y) < drawable) {
				return
			}
		}
		if len(points) > 0 {
			c.Series = append(c.Series, chart.Series{Label: label, Points: points})
		}
	}
	var values plotter.XYs
	for _, level := range o.Tableau {
		if !level.Spoiled {
			values = append(values, plotter.XY{X: l.Knob.Step(level.At), Y: float64(level.Values[0])})
		}
	}
	add("values", values)
	add("bound", plotter.XYs{{Y: float64(o.Estimate - o.Error)}, {Y: float64(o.Estimate + o.Error)}})
	add("estimate", plotter.XYs{{Y: float64(o.Estimate)}})
	return c
}

func (l limits) distanceChart(o outputs.Output) chart.Chart {
	const most = 5
	c := chart.Chart{XLabel: axisLabel(l.Knob.StepLabel()), YLabel: "distance from the estimate"}
	for m := range min(tableauWidth(o), most) {
		s := chart.Series{Label: termsLabel(m)}
		for _, level := range o.Tableau {
			if m >= len(level.Values) {
				continue
			}
			p := plotter.XY{X: math.Abs(l.Knob.Step(level.At)), Y: math.Abs(float64(level.Values[m] - o.Estimate))}
			if min(p.X, p.Y) > 1/drawable && max(p.X, p.Y) < drawable {
				s.Points = append(s.Points, p)
			}
		}
		if len(s.Points) > 1 {
			c.Series = append(c.Series, s)
		}
	}
	return c
}

func axisLabel(name string) string {
	const longest = 50
	label := []rune(text.Printable(name))
	return string(label[:min(len(label), longest)])
}

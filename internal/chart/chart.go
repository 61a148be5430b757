// Package chart draws line plots.
package chart

import (
	"bytes"
	"cmp"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is a plot of some series. Its axes are logarithmic unless they say otherwise.
type Chart struct {
	XLabel, YLabel   string
	LinearX, LinearY bool
	// Floor, if positive, is drawn as a dotted line when a series comes near it.
	Floor  float64
	Series []Series
}

// Series is one line. On a logarithmic axis its values must be positive.
type Series struct {
	Label  string
	Points plotter.XYs
	// Guide is a dashed line at the predicted slope.
	Guide plotter.XYs
	// Noise is a dotted line at the level that random draws account for.
	Noise plotter.XYs
}

var (
	// palette is Okabe and Ito's, which colour-blind readers can tell apart.
	palette = []color.RGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
		{0xd5, 0x5e, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
	}
	glyphs = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}}
	grey   = color.Gray{Y: 0x77}
	dashes = []vg.Length{5, 3}
)

// SVG draws the chart.
func (c Chart) SVG() ([]byte, error) {
	const width, height, legendWidth, margin = 500, 310, 86, 6
	p := c.newPlot()
	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.Padding, legend.TextStyle.Font = true, true, 3, sans(10)
	guided := false
	for i, s := range c.Series {
		if len(s.Points) > 0 {
			legend.Add(s.Label, addSeries(p, s, i)...)
			guided = guided || s.Guide != nil
		}
	}
	if guided {
		legend.Add("predicted", &plotter.Line{LineStyle: draw.LineStyle{Color: grey, Width: 1, Dashes: dashes}})
	}
	showFloor := c.Floor > 0 && p.Y.Min < 100*c.Floor
	if showFloor {
		p.Y.Min = min(p.Y.Min, c.Floor)
	}
	widen(&p.X, c.LinearX)
	widen(&p.Y, c.LinearY)
	if showFloor {
		floor := &plotter.Line{
			XYs:       plotter.XYs{{X: p.X.Min, Y: c.Floor}, {X: p.X.Max, Y: c.Floor}},
			LineStyle: draw.LineStyle{Color: grey, Width: 1, Dashes: []vg.Length{1, 2}},
		}
		p.Add(floor)
		legend.Add("floor", floor)
	}

	canvas := vgsvg.New(width, height)
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	// The library would reserve room for this label at the top of a log axis.
	label := p.Y.Label.TextStyle
	label.Rotation, label.YAlign = math.Pi/2, draw.YTop
	whole.FillText(label, vg.Point{X: margin, Y: height/2 + 2*margin}, c.YLabel)
	p.Draw(draw.Crop(whole, 4*margin, -legendWidth-margin, margin, -margin))
	legend.Draw(draw.Crop(whole, width-legendWidth+margin, 0, 0, -margin))
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func (c Chart) newPlot() *plot.Plot {
	p := plot.New()
	p.X.Label.Text = c.XLabel
	for axis, linear := range map[*plot.Axis]bool{&p.X: c.LinearX, &p.Y: c.LinearY} {
		if !linear {
			axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
		}
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans(11), sans(9), 4
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xe4}, color.Gray{Y: 0xe4}
	p.Add(grid)
	return p
}

func addSeries(p *plot.Plot, s Series, index int) []plot.Thumbnailer {
	const maxMarkers = 120
	colour := palette[index%len(palette)]
	line := &plotter.Line{XYs: s.Points, LineStyle: draw.LineStyle{Color: colour, Width: 1.3}}
	markers := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: colour, Radius: 1.9, Shape: glyphs[index%len(glyphs)]}}
	for i := 0; i < len(s.Points); i += 1 + len(s.Points)/maxMarkers {
		markers.XYs = append(markers.XYs, s.Points[i])
	}
	p.Add(line, markers)
	if s.Guide != nil {
		p.Add(&plotter.Line{XYs: s.Guide, LineStyle: draw.LineStyle{Color: colour, Width: 0.8, Dashes: dashes}})
	}
	if s.Noise != nil {
		p.Add(&plotter.Line{XYs: s.Noise, LineStyle: draw.LineStyle{Color: colour, Width: 1, Dashes: []vg.Length{1, 2}}})
	}
	return []plot.Thumbnailer{line, markers}
}

// widen leaves a margin, and gives a range to an axis with one value or none.
func widen(axis *plot.Axis, linear bool) {
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 1, 10
	}
	if linear {
		margin := cmp.Or(0.04*(axis.Max-axis.Min), 0.04*math.Abs(axis.Max), 1)
		axis.Min, axis.Max = axis.Min-margin, axis.Max+margin
		return
	}
	margin := math.Exp(max(0.02*(math.Log(axis.Max)-math.Log(axis.Min)), (math.Ln10-math.Log(axis.Max/axis.Min))/2))
	axis.Min, axis.Max = axis.Min/margin, min(axis.Max*margin, math.MaxFloat64)
}

// logTicks labels at most nine decades, and 2 and 5 too on a short axis.
func logTicks(low, high float64) []plot.Tick {
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	every, multiples := 1+(last-first)/10, []int{1}
	if high/low < 100 {
		multiples = []int{1, 2, 5}
	}
	var ticks []plot.Tick
	for decade := first; decade <= last; decade++ {
		for _, m := range multiples {
			tick := plot.Tick{Value: float64(m) * math.Pow10(decade)}
			if tick.Label = strconv.Itoa(m) + "e" + strconv.Itoa(decade); low >= 5e-4 && high < 1e5 {
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
			}
			if decade%every == 0 && tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

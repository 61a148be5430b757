package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// How finely a long curve is drawn: in a file, and in a page, where each point also has its text.
const fileColumns, pageColumns = 600, 110

var floorPen, ringPen = pen{frameInk, 1, []vg.Length{7, 2, 1.2, 2}}, pen{ink: textInk, width: 1}

func linePen(series int) pen { return pen{ink: palette[series%len(palette)], width: 1.5} }
func guidePen(c ink) pen     { return pen{c, 1, dashed} }
func noisePen(c ink) pen     { return pen{c, 1.2, dotted} }

func (l *layout) paint(s surface, columns int) {
	l.paintAxes(s)
	if l.Floor > 0 {
		y := l.place(Point{Y: l.Floor}).Y
		s.stroke(floorPen, line(l.frame.Min.X, y, l.frame.Max.X, y))
	}
	for i, series := range l.Series {
		l.paintSpread(s, linePen(i), thin(series.Points, l.x, columns))
	}
	for i, series := range l.Series {
		p := linePen(i)
		s.stroke(guidePen(p.ink), l.clipped(series.Guide)...)
		s.stroke(noisePen(p.ink), l.clipped(thin(series.Noise, l.x, columns))...)
		s.stroke(p, l.clipped(thin(series.Points, l.x, columns))...)
		s.fill(p.ink, 1, l.marks(series.Points, markers[i%len(markers)])...)
	}
	for _, p := range l.Rings {
		s.stroke(ringPen, l.marks([]Point{p}, ring)...)
	}
	for _, k := range l.keys {
		k.paint(s)
	}
}

func (k key) paint(s surface) {
	s.write(k.label, vg.Point{X: k.at.X + swatchWidth + gap, Y: k.at.Y}, 0, false)
	centre := k.at.Add(vg.Point{X: swatchWidth / 2, Y: textSize / 3})
	if k.marker == &ring {
		s.stroke(k.pen, ring.around(centre))
		return
	}
	if s.stroke(k.pen, line(k.at.X, centre.Y, k.at.X+swatchWidth, centre.Y)); k.marker != nil {
		s.fill(k.pen.ink, 1, k.marker.around(centre))
	}
}

func (l *layout) paintAxes(s surface) {
	low, high := l.frame.Min, l.frame.Max
	var grid [][]vg.Point
	frame := [][]vg.Point{{{X: low.X, Y: high.Y}, low, {X: high.X, Y: low.Y}}}
	for _, t := range l.xTicks {
		x, length := l.place(Point{X: t.value}).X, tickLength/2
		if t.text != "" {
			grid, length = append(grid, line(x, low.Y, x, high.Y)), tickLength
			s.write(t.label, vg.Point{X: l.labelCentre(t), Y: low.Y - lineHeight - 1}, 0.5, false)
		}
		frame = append(frame, line(x, low.Y, x, low.Y-length))
	}
	for _, t := range l.yTicks {
		y, length := l.place(Point{Y: t.value}).Y, tickLength/2
		if t.text != "" {
			grid, length = append(grid, line(low.X, y, high.X, y)), tickLength
			s.write(t.label, vg.Point{X: low.X - tickLength - gap/2, Y: y - textSize/3}, 1, false)
		}
		frame = append(frame, line(low.X, y, low.X-length, y))
	}
	s.stroke(pen{ink: gridInk, width: 0.7}, grid...)
	s.stroke(pen{ink: frameInk, width: 0.8}, frame...)
	size, centre := l.frame.Size(), low.Add(high).Scale(0.5)
	s.write(fitted(l.XLabel, size.X), vg.Point{X: centre.X, Y: margin + 2}, 0.5, false)
	s.write(fitted(l.YLabel, size.Y+2*lineHeight), vg.Point{X: margin + textSize - 2, Y: centre.Y}, 0.5, true)
}

func (l *layout) paintSpread(s surface, p pen, points []Point) {
	if !slices.ContainsFunc(points, func(p Point) bool { return p.Spread > 0 }) {
		return
	}
	outline := make([]vg.Point, 2*len(points))
	for i, q := range points {
		outline[i] = l.place(Point{X: q.X, Y: q.Y + q.Spread})
		below := l.place(Point{X: q.X, Y: q.Y - q.Spread})
		outline[len(outline)-1-i] = vg.Point{X: below.X, Y: max(below.Y, l.frame.Min.Y)}
	}
	if len(points) > 1 { // paler where many bands may overlap
		s.fill(p.ink, 0.36/float64(max(len(l.Series), 2)), l.clipper().ClipPolygonY(outline))
		return
	}
	top, bottom := outline[0], outline[1]
	s.stroke(p, l.clipper().ClipLinesY(outline,
		line(top.X-tickLength, top.Y, top.X+tickLength, top.Y), line(top.X-tickLength, bottom.Y, top.X+tickLength, bottom.Y))...)
}

func (l *layout) clipper() *draw.Canvas { return &draw.Canvas{Rectangle: l.frame} }

func (l *layout) clipped(points []Point) [][]vg.Point {
	placed := make([]vg.Point, len(points))
	for i, p := range points {
		placed[i] = l.place(p)
	}
	return l.clipper().ClipLinesY(placed)
}

// marks keeps its distance from the last marker, so that a dense curve stays a line.
func (l *layout) marks(points []Point, marker shape) (outlines [][]vg.Point) {
	const spacing, sparse = 9, 80
	var last vg.Point
	for _, p := range points {
		at := l.place(p)
		// Only a sparse curve can afford a marker for a step up or down.
		if step := at.Sub(last); l.inFrame(p) && (max(step.X, -step.X) >= spacing || len(points) <= sparse && max(step.Y, -step.Y) >= spacing) {
			outlines, last = append(outlines, marker.around(at)), at
		}
	}
	return outlines
}

func line(x0, y0, x1, y1 vg.Length) []vg.Point { return []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y1}} }

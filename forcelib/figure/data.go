package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	markSize  vg.Length = 3.6
	areaTint            = 0.6 // how far a filled area is faded towards white
	shadeTint           = 0.82
)

// Line joins the points (x[i], y[i]). With two components of a series it draws a phase plane.
// A long line is thinned to the extremes within each pixel, so that no peak is lost.
func (f *Figure) Line(x, y []float64, styles ...Style) *Figure {
	x, y = slices.Clone(x), slices.Clone(y)
	return f.step("Line", func(a *axes) error {
		return a.line(x, y, a.pen(lineSymbol, pen{color: next, weight: 1}, styles))
	})
}

func (a *axes) line(x, y []float64, p pen) error {
	if err := a.cover(x, y, true); err != nil {
		return err
	}
	return a.draws(func(c canvas) {
		points := thin(len(x), func(i int) vg.Point { return a.at(x[i], y[i]) }, a.box.Min.X, a.box.Max.X, c.pixel/2)
		for _, piece := range a.area(c).ClipLinesXY(points) {
			c.stroke(p, piece...)
		}
		if p.flags&Marked != 0 || len(x) == 1 {
			a.dots(c, x, y, p.color, markSize)
		}
	})
}

func (a *axes) area(c canvas) *draw.Canvas { return &draw.Canvas{Canvas: c.Canvas, Rectangle: a.box} }

// thin keeps the first, lowest, highest and last of each run of points within one column
// of the given width. All that lies left of lo is one column, and so is all right of hi.
func thin(n int, at func(int) vg.Point, lo, hi, width vg.Length) (kept []vg.Point) {
	column := func(p vg.Point) float64 { return math.Floor(float64((clamp(p.X, lo-width, hi+width) - lo) / width)) }
	for first := 0; first < n; {
		start := at(first)
		low, high, last, lowest, highest := first, first, first, start.Y, start.Y
		for ; last+1 < n; last++ {
			p := at(last + 1)
			if column(p) != column(start) {
				break
			}
			if p.Y < lowest {
				low, lowest = last+1, p.Y
			}
			if p.Y > highest {
				high, highest = last+1, p.Y
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), last}) {
			kept = append(kept, at(i))
		}
		first = last + 1
	}
	return kept
}

// Points puts a dot at each (x[i], y[i]). The more there are, the smaller they are by default.
func (f *Figure) Points(x, y []float64, styles ...Style) *Figure {
	x, y = slices.Clone(x), slices.Clone(y)
	return f.step("Points", func(a *axes) error {
		size := clamp(vg.Length(40/math.Sqrt(float64(len(x)))), 1.3, markSize)
		p := a.pen(dotSymbol, pen{color: next, weight: size}, styles)
		a.draws(func(c canvas) { a.dots(c, x, y, p.color, p.weight) })
		return a.cover(x, y, false)
	})
}

func (a *axes) dots(c canvas, x, y []float64, color Color, size vg.Length) {
	drawn := map[vg.Point]bool{}
	for i := range x {
		p := a.at(x[i], y[i])
		if cell := xy(c.snap(p.X), c.snap(p.Y)); a.x.has(x[i]) && a.y.has(y[i]) && !drawn[cell] {
			drawn[cell] = true
			c.dot(color, p, size)
		}
	}
}

// Band fills the area from lo[i] to hi[i] behind the data: a spread around a line.
func (f *Figure) Band(x, lo, hi []float64, styles ...Style) *Figure {
	x, lo, hi = slices.Clone(x), slices.Clone(lo), slices.Clone(hi)
	return f.step("Band", func(a *axes) error {
		p := a.pen(areaSymbol, pen{color: cycle[a.used%len(cycle)]}, styles)
		a.below = append(a.below, func(c canvas) {
			outline := make([]vg.Point, 2*len(x))
			for i := range x {
				outline[i], outline[len(outline)-1-i] = a.at(x[i], lo[i]), a.at(x[i], hi[i])
			}
			c.fill(p.color.mix(white, areaTint), polygon(a.area(c).ClipPolygonXY(outline)...))
		})
		if err := a.cover(x, lo, true); err != nil {
			return err
		}
		return a.cover(x, hi, true)
	})
}

// Bars draws a bar of each height at x = 0, 1, 2 …, with its name below.
func (f *Figure) Bars(names []string, heights []float64, styles ...Style) *Figure {
	at, heights := make([]float64, len(heights)), slices.Clone(heights)
	for i := range at {
		at[i] = float64(i)
	}
	return f.step("Bars", func(a *axes) error {
		if err := a.cover(at, heights, false); err != nil {
			return err
		}
		a.dataX.add(-0.5)
		a.dataX.add(float64(len(at)) - 0.5)
		a.standOnZero()
		p := a.pen(areaSymbol, pen{color: next, weight: 0.75}, styles)
		return a.draws(func(c canvas) {
			for i, h := range heights {
				a.columns(c, []float64{at[i] - 0.35, at[i] + 0.35}, []float64{h}, p, true)
			}
		})
	}).XTicks(at, names...)
}

// standOnZero makes room for columns that rise from 0, or from the foot of a log axis.
func (a *axes) standOnZero() {
	if a.y.log {
		a.dataY.add(a.dataY.lo / 2)
	} else if a.dataY != nothing {
		a.dataY.add(0)
		a.y.grounded = true
	}
}

// columns outlines adjoining columns between edges.
func (a *axes) columns(c canvas, edges, heights []float64, p pen, filled bool) {
	outline := []vg.Point{a.at(edges[0], 0)}
	for i, h := range heights {
		outline = append(outline, a.at(edges[i], h), a.at(edges[i+1], h))
	}
	outline = append(outline, a.at(edges[len(heights)], 0))
	if filled {
		c.fill(p.color.mix(white, areaTint), polygon(a.area(c).ClipPolygonXY(outline)...))
	}
	for _, piece := range a.area(c).ClipLinesXY(outline) {
		c.stroke(p, piece...)
	}
}

// Histogram counts values in bins of equal width from lo to hi (of equal ratio on a log axis).
func (f *Figure) Histogram(values []float64, lo, hi float64, bins int, styles ...Style) *Figure {
	return f.histogram("Histogram", values, span{lo, hi}, bins, false, styles)
}

// Density is a [Figure.Histogram] scaled to a probability density, drawn as an outline so that
// several can be compared. Values outside lo and hi count towards the total.
func (f *Figure) Density(values []float64, lo, hi float64, bins int, styles ...Style) *Figure {
	return f.histogram("Density", values, span{lo, hi}, bins, true, styles)
}

func (f *Figure) histogram(call string, values []float64, over span, bins int, density bool, styles []Style) *Figure {
	values = slices.Clone(values)
	return f.ordered(call, over.lo, over.hi).within(call+": bins", float64(bins), 1, 1e5).step(call, func(a *axes) error {
		if err := errors.Join(finite("values", values), a.x.admit("range", over.lo, over.hi)); err != nil {
			return err
		}
		edges, heights := bin(values, axis{span: over, log: a.x.log}, bins, density)
		for i, h := range heights {
			if h > 0 { // an empty bin has no place on a log axis
				if err := a.cover(edges[i:i+2], []float64{h, h}, true); err != nil {
					return err
				}
			}
		}
		if slices.Max(heights) == 0 {
			return fmt.Errorf("no value lies from %g to %g: they run from %g to %g", over.lo, over.hi, slices.Min(values), slices.Max(values))
		}
		a.dataX.add(over.lo)
		a.dataX.add(over.hi)
		a.standOnZero()
		a.x.tight = true
		symbol := areaSymbol
		if density {
			symbol = lineSymbol
		}
		p := a.pen(symbol, pen{color: next, weight: 1}, styles)
		return a.draws(func(c canvas) { a.columns(c, edges, heights, p, !density) })
	})
}

func bin(values []float64, over axis, bins int, density bool) (edges, heights []float64) {
	edges, heights = make([]float64, bins+1), make([]float64, bins)
	for i := range edges {
		edges[i] = over.value(float64(i) / float64(bins))
	}
	for _, v := range values {
		if over.has(v) { // the nudge keeps values on an edge from falling to either side by rounding
			heights[min(int(over.fraction(v)*float64(bins)+1e-9), bins-1)]++
		}
	}
	for i := range heights {
		if density {
			heights[i] /= float64(len(values)) * (edges[i+1] - edges[i])
		}
	}
	return edges, heights
}

var referencePen = pen{color: Grey, weight: 0.75, flags: Dashed}

// HLine draws a dashed reference line across the panel at y.
func (f *Figure) HLine(y float64, styles ...Style) *Figure {
	return f.step("HLine", func(a *axes) error {
		p := a.pen(lineSymbol, referencePen, styles)
		a.dataY.add(y)
		a.draws(func(c canvas) {
			if a.y.has(y) {
				c.stroke(p, a.at(a.x.lo, y), a.at(a.x.hi, y))
			}
		})
		return a.y.admit("y", y)
	})
}

// VLine draws a dashed reference line up the panel at x.
func (f *Figure) VLine(x float64, styles ...Style) *Figure {
	return f.step("VLine", func(a *axes) error {
		p := a.pen(lineSymbol, referencePen, styles)
		a.dataX.add(x)
		a.draws(func(c canvas) {
			if a.x.has(x) {
				c.stroke(p, a.at(x, a.y.lo), a.at(x, a.y.hi))
			}
		})
		return a.x.admit("x", x)
	})
}

// Shade tints the background over a stretch of time, as [Trace] does for the training phase.
func (f *Figure) Shade(from, to time.Duration, styles ...Style) *Figure {
	lo, hi := from.Seconds(), to.Seconds()
	return f.step("Shade", func(a *axes) error {
		if from > to {
			return fmt.Errorf("it starts at %v, after its end at %v", from, to)
		}
		shown := a.dataX
		if a.x.fixed.set() {
			shown = a.x.fixed
		}
		if from == to || shown != nothing && (hi <= shown.lo || lo >= shown.hi) {
			return nil // out of sight, so not in the legend
		}
		p := a.pen(shadeSymbol, pen{color: Orange}, styles)
		a.below = append(a.below, func(c canvas) {
			x := func(t float64) vg.Length { return c.snap(a.at(bounded(t, a.x.lo, a.x.hi), a.y.lo).X) }
			c.fill(p.color.mix(white, shadeTint), rect(x(lo), a.box.Min.Y, x(hi), a.box.Max.Y).Path())
		})
		return nil
	})
}

// Text writes text centred on (x, y), moved if need be to stay within the panel.
func (f *Figure) Text(x, y float64, text string, styles ...Style) *Figure {
	return f.step("Text", func(a *axes) error {
		a.draws(func(c canvas) { a.write(c, text, a.at(x, y), pen{color: ink}.with(styles).color) })
		return errors.Join(a.x.admit("x", x), a.y.admit("y", y))
	})
}

func (a *axes) write(c canvas, text string, p vg.Point, color Color) {
	half := xy(smallFace.width(text)/2+1, smallFace.height(text)/2)
	lo, hi := a.box.Min.Add(half), a.box.Max.Sub(half)
	c.text(smallFace, text, xy(clamp(p.X, lo.X, hi.X), clamp(p.Y, lo.Y, hi.Y)), 0.5, 0.5, color)
}

// Arrow points at (x, y) from the side of the panel's middle, with text at its tail.
func (f *Figure) Arrow(x, y float64, text string, styles ...Style) *Figure {
	return f.step("Arrow", func(a *axes) error {
		p := pen{color: ink, weight: 0.75}.with(styles)
		a.draws(func(c canvas) {
			tip, way := a.at(x, y), xy(0, 1)
			if a.y.fraction(y) > 0.5 {
				way.Y = -1
			}
			if a.x.has(x) && a.y.has(y) {
				c.arrow(p, tip.Add(way.Scale(15)), tip.Add(way.Scale(3)))
				a.write(c, text, tip.Add(way.Scale(16+smallFace.height(text)/2)), p.color)
			}
		})
		return a.cover([]float64{x}, []float64{y}, false)
	})
}

// Event marks a moment with an arrow above the panel, and text beside it.
func (f *Figure) Event(at time.Duration, text string) *Figure {
	return f.step("Event", func(a *axes) error {
		a.extra.top = max(a.extra.top, 12, smallFace.height(text)+3)
		return a.draws(func(c canvas) {
			if !a.x.has(at.Seconds()) {
				return
			}
			tip, side := a.at(at.Seconds(), a.y.hi), vg.Length(0)
			if tip.X+4+smallFace.width(text) > a.box.Max.X {
				side = 1
			}
			c.arrow(pen{color: Black, weight: 1}, tip.Add(xy(0, 11)), tip)
			c.text(smallFace, text, tip.Add(xy(4-8*side, 3)), side, 0, ink)
		})
	})
}

// Add draws one of gonum/plot's plotters, such as a contour map or error bars, in the panel.
func (f *Figure) Add(plotter plot.Plotter) *Figure {
	return f.step("Add", func(a *axes) error {
		if plotter == nil {
			return errors.New("the plotter is nil")
		}
		a.draws(func(c canvas) {
			p := plot.New()
			p.X.Min, p.X.Max, p.X.Scale = a.x.lo, a.x.hi, scale{&a.x}
			p.Y.Min, p.Y.Max, p.Y.Scale = a.y.lo, a.y.hi, scale{&a.y}
			plotter.Plot(*a.area(c), p)
		})
		if ranger, ok := plotter.(plot.DataRanger); ok {
			x0, x1, y0, y1 := ranger.DataRange()
			return a.cover([]float64{x0, x1, x0, x1}, []float64{y0, y0, y1, y1}, true)
		}
		return nil
	})
}

// A scale lends an axis to gonum/plot.
type scale struct{ *axis }

func (s scale) Normalize(_, _, v float64) float64 { return s.fraction(v) }

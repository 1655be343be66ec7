package figure

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const markSize vg.Length = 3.6

// How far filled areas are faded towards white.
const (
	areaTint  = 0.6
	shadeTint = 0.82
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
		for _, piece := range a.area(c).ClipLinesXY(straighten(points, c.pixel/10)) {
			c.stroke(p, piece...)
		}
		if p.flags&Marked != 0 || len(x) == 1 {
			a.dots(c, x, y, p.color, markSize)
		}
	})
}

func (a *axes) area(c canvas) *draw.Canvas { return &draw.Canvas{Canvas: c.Canvas, Rectangle: a.box} }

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

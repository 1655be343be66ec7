package figure

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
)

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

// standOnZero makes room for columns that rise from 0. On a log axis they rise from its foot.
func (a *axes) standOnZero() {
	if !a.y.log && a.dataY != nothing {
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
	} else {
		outline = outline[1 : len(outline)-1] // a density need not fall to 0 where its range ends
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

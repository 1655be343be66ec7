package figure

import (
	"errors"
	"fmt"
	"time"

	"gonum.org/v1/plot/vg"
)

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

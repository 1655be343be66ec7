// Package figure draws publication figures with gonum/plot, as PNG, SVG or PDF.
//
// A [Figure] is one panel, or a [Row], [Column] or [Grid] of figures, nested to any depth.
// Panels start from a run ([Trace], [Raster], [Voltages], [Rates], [Decoders]), from data
// ([Compare], [Spikes], [Eigenvalues], [Image], [Frames]) or empty ([Plot], [Timeline], [Diagram]):
//
//	fig := figure.Column(
//		figure.Trace(run).Letter("A"),
//		figure.Row(
//			figure.Raster(run).Window(9*time.Second, 11*time.Second).Letter("B").Share(2),
//			figure.Plot("G", "Rate (Hz)").Line(gs, rates, figure.Marked).LogX().Letter("C"),
//		),
//	)
//	err := fig.Save("sine.pdf")
//
// Methods change their figure and return it, so that calls chain. On a group, those that add
// data or set an axis act on each of its panels. Errors, such as a NaN or a zero on a log axis,
// are reported by [Figure.PNG] and [Figure.Save]. Slices of numbers are copied; a series,
// matrix or run must stay unchanged until the figure is drawn.
//
// Panels are aligned by their axes. Neighbours with the same label and range on an axis show it
// once, unless a letter parts them, and a legend that a whole group shares is shown once, above it.
// Time axes are in seconds.
//
// Text may hold Greek letters, line breaks, subscripts as in "τ_{D}" and superscripts as in
// "λ^{−1}". It is drawn as outlines, so that it looks alike in every format and viewer.
package figure

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/plot/vg"
)

// A Figure is a panel, or a group of figures.
type Figure struct {
	panel *panel // nil in a group
	parts []*Figure
	row   bool

	letter, title, note string
	share               float64
	width, height       vg.Length
	colorBar            *string
	err                 error
}

// A panel holds what was asked for. Drawing replays its steps on fresh axes.
type panel struct {
	x, y   axis
	colors span
	equal  bool      // a unit is as long on x as on y
	aspect float64   // if not 0, the panel's height over its width
	height vg.Length // unless the figure sets another
	wide   bool      // alone, it takes the page's width
	steps  []func(*axes) error
}

// Plot is an empty panel. Give the units in the labels, as in "Rate (Hz)".
func Plot(xLabel, yLabel string) *Figure {
	return &Figure{panel: &panel{x: axis{label: xLabel}, y: axis{label: yLabel}, height: 4 * vg.Centimeter}}
}

// Timeline is an empty panel with time, in seconds, along x.
func Timeline(yLabel string) *Figure {
	f := Plot("Time (s)", yLabel)
	f.panel.x.tight, f.panel.wide, f.panel.height = true, true, 2.6*vg.Centimeter
	return f
}

// Row sets figures side by side.
func Row(parts ...*Figure) *Figure { return &Figure{parts: slices.Clone(parts), row: true} }

// Column sets figures one below another.
func Column(parts ...*Figure) *Figure { return &Figure{parts: slices.Clone(parts)} }

// Grid sets figures in rows of the given length.
func Grid(columns int, parts ...*Figure) *Figure {
	grid := Column()
	if columns < 1 {
		return grid.fail("Grid: needs at least 1 column, got %d", columns)
	}
	for chunk := range slices.Chunk(parts, columns) {
		row := Row(chunk...)
		for len(row.parts) < min(columns, len(parts)) {
			row.parts = append(row.parts, Diagram().Height(0.1))
		}
		grid.parts = append(grid.parts, row)
	}
	return grid
}

// Letter puts a bold letter at the top left of a panel or group.
func (f *Figure) Letter(letter string) *Figure { f.letter = letter; return f }

// Title puts a heading above a panel or group.
func (f *Figure) Title(title string) *Figure { f.title = title; return f }

// Note adds a remark at the foot of the whole figure, such as "Synthetic data".
// An empty text adds nothing.
func (f *Figure) Note(text string) *Figure {
	if f.note != "" && text != "" {
		f.note += "\n"
	}
	f.note += text
	return f
}

// Share sets the width of a figure relative to the others in its row. The default is 1.
func (f *Figure) Share(share float64) *Figure {
	f.share = share
	return f.within("Share", share, 0.01, 100)
}

// Height sets the height in centimetres, from the top axis to the bottom one.
// A row is as high as its highest part; a column divides its height in proportion to its parts'.
func (f *Figure) Height(cm float64) *Figure {
	f.height = vg.Length(cm) * vg.Centimeter
	return f.within("Height in cm", cm, 0.1, 100)
}

// Width sets the width of the outermost figure in centimetres. The default is 18,
// a journal's page, or 9 for a lone panel without a time axis. Within a row, use [Figure.Share].
func (f *Figure) Width(cm float64) *Figure {
	f.width = vg.Length(cm) * vg.Centimeter
	return f.within("Width in cm", cm, 2, 100)
}

// XLabel sets the label of the x axis.
func (f *Figure) XLabel(label string) *Figure { return f.each(func(p *panel) { p.x.label = label }) }

// YLabel sets the label of the y axis.
func (f *Figure) YLabel(label string) *Figure { return f.each(func(p *panel) { p.y.label = label }) }

// XRange fixes the ends of the x axis. The y axis then fits the data between them.
func (f *Figure) XRange(lo, hi float64) *Figure {
	return f.ordered("XRange", lo, hi).each(func(p *panel) { p.x.fixed = span{lo, hi} })
}

// YRange fixes the ends of the y axis.
func (f *Figure) YRange(lo, hi float64) *Figure {
	return f.ordered("YRange", lo, hi).each(func(p *panel) { p.y.fixed = span{lo, hi} })
}

// Window is [Figure.XRange] for a time axis.
func (f *Figure) Window(from, to time.Duration) *Figure {
	return f.ordered("Window", from.Seconds(), to.Seconds()).XRange(from.Seconds(), to.Seconds())
}

// LogX makes the x axis logarithmic.
func (f *Figure) LogX() *Figure { return f.each(func(p *panel) { p.x.log = true }) }

// LogY makes the y axis logarithmic.
func (f *Figure) LogY() *Figure { return f.each(func(p *panel) { p.y.log = true }) }

// XTicks puts the ticks of the x axis at the given values, with a name each or with none.
func (f *Figure) XTicks(at []float64, names ...string) *Figure {
	ticks := f.named("XTicks", at, names)
	return f.each(func(p *panel) { p.x.chosen = ticks })
}

// YTicks puts the ticks of the y axis at the given values, with a name each or with none.
func (f *Figure) YTicks(at []float64, names ...string) *Figure {
	ticks := f.named("YTicks", at, names)
	return f.each(func(p *panel) { p.y.chosen = ticks })
}

// Equal widens one axis until a unit is as long on x as on y.
func (f *Figure) Equal() *Figure { return f.each(func(p *panel) { p.equal = true }) }

func (f *Figure) named(call string, at []float64, names []string) []tick {
	if err := finite("at", at); err != nil {
		f.fail("%s: %w", call, err)
	}
	if len(names) > 0 && len(names) != len(at) {
		f.fail("%s: %d names for %d ticks", call, len(names), len(at))
	}
	ticks := make([]tick, len(at))
	for i, v := range at {
		ticks[i] = tick{v, number(v)}
		if i < len(names) {
			ticks[i].label = names[i]
		}
	}
	return ticks
}

func (f *Figure) each(do func(*panel)) *Figure {
	if f.panel != nil {
		do(f.panel)
	}
	for _, part := range f.parts {
		if part != nil {
			part.each(do)
		}
	}
	return f
}

// step adds to each panel something to do when it is drawn.
func (f *Figure) step(call string, do func(*axes) error) *Figure {
	return f.each(func(p *panel) {
		p.steps = append(p.steps, func(a *axes) error {
			if err := do(a); err != nil {
				return fmt.Errorf("%s: %w", call, err)
			}
			return nil
		})
	})
}

// fail keeps the first error.
func (f *Figure) fail(format string, args ...any) *Figure {
	if f.err == nil {
		f.err = fmt.Errorf(format, args...)
	}
	return f
}

func (f *Figure) within(what string, v, lo, hi float64) *Figure {
	if !(lo <= v && v <= hi) {
		f.fail("%s must be from %g to %g, got %g", what, lo, hi, v)
	}
	return f
}

func (f *Figure) ordered(call string, lo, hi float64) *Figure {
	if !(lo < hi) || math.IsInf(hi-lo, 0) {
		f.fail("%s: needs finite ends, the lower first, got %g and %g", call, lo, hi)
	}
	return f
}

package figure

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"example.org/spikeforce/forcelib"
)

// maxStacked is the most components that get a panel each.
const maxStacked = 12

// seconds gives the times of a series, and makes room for the interval that its first sample ends.
func (a *axes) seconds(s forcelib.Series) []float64 {
	t := make([]float64, s.Len())
	for i := range t {
		t[i] = s.Time(i).Seconds()
	}
	if start := s.Time(-1); start >= 0 && !a.x.log {
		a.dataX.add(start.Seconds())
	}
	return t
}

// Series draws each component of s against time. Without a [Color], up to six components
// take the usual colours, and more are coloured in order along the [Ramp].
func (f *Figure) Series(s forcelib.Series, styles ...Style) *Figure {
	return f.step("Series", func(a *axes) error { return a.series(s, 0, styles) })
}

// series draws each component a distance below the one before it.
func (a *axes) series(s forcelib.Series, distance float64, styles []Style) error {
	if err := s.Validate(); err != nil {
		return err
	}
	t := a.seconds(s)
	for k := range s.Dim {
		p := pen{color: next, weight: 0.75}
		if distance > 0 {
			p.color = Blue
		} else if s.Dim > len(cycle) {
			p.color = Ramp(0.9 * float64(k) / float64(s.Dim-1))
		}
		y := s.Column(k)
		for i := range y {
			y[i] -= float64(k) * distance
		}
		if err := a.line(t, y, a.pen(lineSymbol, p, styles)); err != nil {
			return err
		}
		styles = append(slices.Clip(styles), Label("")) // one entry in the legend
	}
	return nil
}

// Stack draws the components of s one below another, with a scale bar in the given unit
// in place of a y axis. A second Stack in the panel is laid over the first, to the same scale.
func (f *Figure) Stack(s forcelib.Series, unit string, styles ...Style) *Figure {
	f.each(func(p *panel) {
		p.y.hidden = true
		p.height = max(p.height, min(vg.Length(s.Dim)*0.6, 8)*vg.Centimeter)
	})
	return f.step("Stack", func(a *axes) error {
		if err := s.Validate(); err != nil {
			return err
		}
		if a.spacing == 0 {
			size := slices.Max(s.Values) - slices.Min(s.Values)
			if size == 0 {
				size = 1
			}
			a.spacing = 1.15 * size
			a.scaleBar(nice(size), unit)
		}
		return a.series(s, a.spacing, append([]Style{Weight(0.6)}, styles...))
	})
}

func (a *axes) scaleBar(size float64, unit string) {
	text := strings.TrimSpace(number(size) + " " + unit)
	a.extra.right = 6 + smallFace.height(text)
	a.draws(func(c canvas) {
		height := a.at(a.x.hi, a.y.lo+size).Y - a.box.Min.Y
		middle := xy(c.snap(a.box.Max.X+4), a.box.Min.Y+max(height, smallFace.width(text))/2+2)
		c.stroke(pen{color: ink, weight: 1}, middle.Sub(xy(0, height/2)), middle.Add(xy(0, height/2)))
		c.upright(smallFace, text, middle.Add(xy(1.5, 0)), 1)
	})
}

// Compare draws an output in blue over its target in black, with a panel for each component.
// Names, if given, label the components' axes.
func Compare(target, output forcelib.Series, names ...string) *Figure {
	column := Column()
	if err := output.Validate(); err != nil {
		return column.fail("the output: %w", err)
	}
	switch err := target.Validate(); {
	case err != nil:
		return column.fail("the target: %w", err)
	case target.Dim != output.Dim:
		return column.fail("the target has %d components and the output has %d", target.Dim, output.Dim)
	case output.Dim > maxStacked:
		return column.fail("%d components are too many for a panel each (at most %d): draw them as an Image", output.Dim, maxStacked)
	case len(names) > 0 && len(names) != output.Dim:
		return column.fail("%d names for %d components", len(names), output.Dim)
	}
	for k := range output.Dim {
		component := func(s forcelib.Series) forcelib.Series {
			return forcelib.Series{Start: s.Start, Every: s.Every, Dim: 1, Values: s.Column(k)}
		}
		f := Timeline(componentName(k, output.Dim, names)).
			Series(component(target), Black, Weight(1.2), Label("Target")).
			Series(component(output), Blue, Weight(0.8), Label("Network"))
		if output.Dim == 1 {
			return f
		}
		f.panel.height = max(1, vg.Length(2.6/math.Sqrt(float64(output.Dim)))) * vg.Centimeter
		column.parts = append(column.parts, f)
	}
	return column
}

func componentName(k, dim int, names []string) string {
	switch {
	case len(names) > 0:
		return names[k]
	case dim == 1:
		return "Output"
	}
	return fmt.Sprintf("x_{%d}", k+1)
}

// Eigenvalues draws the spectra of a weight matrix before and after learning, on axes of equal scale.
// Those that learning moved well outside the first spectrum get larger dots.
func Eigenvalues(before, after []complex128) *Figure {
	f := Plot("Real part", "Imaginary part").Equal()
	add := func(values []complex128, styles ...Style) {
		re, im := make([]float64, len(values)), make([]float64, len(values))
		for i, v := range values {
			re[i], im[i] = real(v), imag(v)
		}
		f.Points(re, im, styles...)
	}
	size := bounded(50/math.Sqrt(float64(len(after))), 1.2, 3)
	add(before, Black, Weight(1.25*size), Label("Before learning"))
	add(after, Red, Weight(size), Label("After"))
	radius := 0.0
	for _, v := range before {
		radius = max(radius, cmplx.Abs(v))
	}
	if outliers := slices.DeleteFunc(slices.Clone(after), func(v complex128) bool { return cmplx.Abs(v) <= 1.1*radius }); len(outliers) > 0 {
		add(outliers, Red, Weight(3))
	}
	return f
}

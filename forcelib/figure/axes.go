package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	tickLength vg.Length = 2.5
	tickRoom   vg.Length = tickLength + 2 // from an axis to its tick labels
)

// axes is a panel while it is drawn.
type axes struct {
	panel
	box          vg.Rectangle
	dataX, dataY span
	dataColors   span
	ramp         func(float64) Color // of its image, if it has one
	fitted       [2]span             // x and y, before Equal widens one
	hasData      bool
	used         int     // colours of the cycle
	spacing      float64 // of stacked traces
	nodes        map[string]node
	extra        margins // for marks outside the box
	legend       []entry
	below, above []func(canvas)
}

type margins struct{ left, right, top, bottom vg.Length }

func newAxes(p *panel) (*axes, error) {
	a := &axes{panel: *p, dataX: nothing, dataY: nothing, dataColors: nothing, nodes: map[string]node{}}
	for _, ax := range []*axis{&a.x, &a.y} {
		if ax.log && ax.fixed.set() && ax.fixed.lo <= 0 {
			return nil, fmt.Errorf("a log axis cannot start at %g", ax.fixed.lo)
		}
	}
	if a.equal && (a.x.log || a.y.log) {
		return nil, errors.New("axes of equal scale must be linear")
	}
	for _, step := range p.steps {
		if err := step(a); err != nil {
			return nil, err
		}
	}
	switch {
	case !a.hasData && !a.x.hidden:
		return nil, errors.New("it has no data")
	case a.hasData && a.dataY == nothing:
		return nil, fmt.Errorf("no data lies from %g to %g: it runs from %g to %g", a.x.fixed.lo, a.x.fixed.hi, a.dataX.lo, a.dataX.hi)
	}
	a.x.fit(a.dataX)
	a.y.fit(a.dataY)
	a.fitted = [2]span{a.x.span, a.y.span}
	for _, ax := range []*axis{&a.x, &a.y} {
		if width := ax.forward(ax.hi) - ax.forward(ax.lo); !(width > 1e-300 && width < 1e300) {
			return nil, fmt.Errorf("cannot draw an axis from %g to %g", ax.lo, ax.hi)
		}
	}
	return a, nil
}

// finite reports empty data, and the first value that is not a finite number.
func finite(name string, values []float64) error {
	if len(values) == 0 {
		return fmt.Errorf("%s is empty", name)
	}
	for i, v := range values {
		if v-v != 0 {
			return fmt.Errorf("%s[%d] is %g", name, i, v)
		}
	}
	return nil
}

// admit reports the first value that has no place on the axis.
func (a *axis) admit(name string, values ...float64) error {
	if err := finite(name, values); err != nil || !a.log {
		return err
	}
	if i := slices.IndexFunc(values, func(v float64) bool { return v <= 0 }); i >= 0 {
		return fmt.Errorf("%s[%d] is %g, and a log axis needs positive values", name, i, values[i])
	}
	return nil
}

// cover checks points and makes room for them. If they are joined,
// a segment that spans the whole of a fixed x range counts too.
func (a *axes) cover(x, y []float64, joined bool) error {
	if len(x) != len(y) {
		return fmt.Errorf("x has %d values and y has %d", len(x), len(y))
	}
	if err := a.x.admit("x", x...); err != nil {
		return err
	}
	if err := a.y.admit("y", y...); err != nil {
		return err
	}
	a.hasData = true
	window := a.x.fixed
	for i := range x {
		a.dataX.add(x[i])
		if !window.set() || window.has(x[i]) {
			a.dataY.add(y[i])
		} else if joined && i > 0 && min(x[i-1], x[i]) < window.lo && max(x[i-1], x[i]) > window.hi {
			a.dataY.add(y[i-1])
			a.dataY.add(y[i])
		}
	}
	return nil
}

// pen applies styles to a default, and enters a labelled result in the legend.
func (a *axes) pen(symbol symbol, p pen, styles []Style) pen {
	if p = p.with(styles); p.color == next {
		p.color = cycle[a.used%len(cycle)]
		a.used++
	}
	if e := (entry{p, symbol}); p.label != "" && !slices.Contains(a.legend, e) {
		a.legend = append(a.legend, e)
	}
	return p
}

func (a *axes) draws(draw func(canvas)) error {
	a.above = append(a.above, draw)
	return nil
}

// at is the place on the page of a point of data.
func (a *axes) at(x, y float64) vg.Point {
	size := a.box.Size()
	return a.box.Min.Add(xy(size.X*vg.Length(a.x.fraction(x)), size.Y*vg.Length(a.y.fraction(y))))
}

// place puts the axes in box, and chooses ticks to suit its size.
func (a *axes) place(box vg.Rectangle) {
	size := box.Size()
	if a.aspect > 0 {
		spare := xy(max(0, size.X-size.Y/vg.Length(a.aspect)), max(0, size.Y-size.X*vg.Length(a.aspect))).Scale(0.5)
		box = vg.Rectangle{Min: box.Min.Add(spare), Max: box.Max.Sub(spare)}
	}
	a.box = box
	if a.equal {
		x, y := a.fitted[0], a.fitted[1]
		perPoint := max((x.hi-x.lo)/float64(size.X), (y.hi-y.lo)/float64(size.Y))
		widen := func(s span, l vg.Length) span {
			middle, half := (s.lo+s.hi)/2, perPoint*float64(l)/2
			return span{middle - half, middle + half}
		}
		a.x.span, a.y.span = widen(x, size.X), widen(y, size.Y)
	}
	a.x.mark(min(float64(size.X/26), 10))
	if crowd := a.x.extent().X + 10; crowd > 26 {
		a.x.mark(min(float64(size.X/crowd), 10))
	}
	a.y.mark(min(float64(size.Y/14), 7))
}

func (a *axes) captions() (x, y string) {
	return a.x.caption(a.box.Size().X + 20), a.y.caption(a.box.Size().Y + 14)
}

// clearance is the room that the ticks and their labels take, left of the box and below it.
func (a *axes) clearance() vg.Point {
	room := xy(a.y.extent().X, a.x.extent().Y)
	if !a.y.hidden {
		room.X += tickRoom
	}
	if !a.x.hidden {
		room.Y += tickLength + 1
	}
	return room
}

func (a *axes) margins() margins {
	m, room := a.extra, a.clearance()
	x, y := a.captions()
	m.left, m.bottom = room.X, room.Y+labelFace.height(x)
	if y != "" {
		m.left = max(m.left, 2) + labelFace.height(y) + 2
	}
	if !a.y.hidden {
		m.top = max(m.top, 3)
	}
	for _, t := range a.x.ticks {
		if at, half := a.at(t.at, a.y.lo).X, smallFace.width(t.label)/2; !a.x.shared {
			m.left, m.right = max(m.left, a.box.Min.X-at+half), max(m.right, at+half+2-a.box.Max.X)
		}
	}
	return m
}

// draw draws the panel, with the y label's left edge at labelAt.
func (a *axes) draw(c canvas, labelAt vg.Length) {
	a.box = rect(c.snap(a.box.Min.X), c.snap(a.box.Min.Y), c.snap(a.box.Max.X), c.snap(a.box.Max.Y))
	for _, draw := range slices.Concat(a.below, a.above) {
		draw(c)
	}
	left, bottom := a.box.Min.X-c.pixel/2, a.box.Min.Y-c.pixel/2
	reach := func(t tick) vg.Length {
		if t.label == "" {
			return tickLength / 2
		}
		return tickLength
	}
	if !a.x.hidden {
		c.rule(left, bottom, a.box.Max.X, bottom)
	}
	for _, t := range a.x.ticks {
		x := clamp(a.at(t.at, a.y.lo).X, left, a.box.Max.X-c.pixel/2)
		c.rule(x, bottom, x, bottom-reach(t))
		if !a.x.shared {
			c.text(smallFace, t.label, xy(x, bottom-tickLength-1), 0.5, 1, ink)
		}
	}
	if !a.y.hidden {
		c.rule(left, bottom, left, a.box.Max.Y)
	}
	for _, t := range a.y.ticks {
		y := clamp(a.at(a.x.lo, t.at).Y, bottom, a.box.Max.Y-c.pixel/2)
		c.rule(left, y, left-reach(t), y)
		if !a.y.shared {
			c.text(smallFace, t.label, xy(left-tickRoom, y), 1, 0.5, ink)
		}
	}
	x, y := a.captions()
	middle := between(a.box.Min, a.box.Max, 0.5)
	c.text(labelFace, x, xy(middle.X, bottom-a.clearance().Y), 0.5, 1, ink)
	c.upright(labelFace, y, xy(labelAt, middle.Y), 1)
}

// nice is the largest of 1, 2 or 5 times a power of ten that is at most v.
func nice(v float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(v))))
	for _, digit := range []float64{5, 2} {
		if digit*unit <= v {
			return digit * unit
		}
	}
	return unit
}

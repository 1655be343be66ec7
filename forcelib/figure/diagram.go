package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Diagram is a panel without axes, for a schematic made with [Figure.Box], [Figure.Pool],
// [Figure.Link] and [Figure.Text]. Places run from 0 to 1 each way, from the bottom left.
// Left empty, it is a spacer.
func Diagram() *Figure {
	f := Plot("", "").XRange(0, 1).YRange(0, 1)
	f.panel.x.hidden, f.panel.y.hidden, f.panel.wide = true, true, true
	return f
}

// A node gives the centre, half size and corner radius of a shape, once the panel's size is known.
type node func() (centre, half vg.Point, radius vg.Length)

func (n node) covers(p vg.Point) bool {
	const clearance = 2
	centre, half, radius := n()
	d := p.Sub(centre)
	return length(xy(max(0, max(d.X, -d.X)-half.X+radius), max(0, max(d.Y, -d.Y)-half.Y+radius))) < radius+clearance
}

// node draws a shape near (x, y), within the panel, and keeps it under name for links.
func (a *axes) node(name string, x, y float64, p pen, size func() (half vg.Point, radius vg.Length)) (node, error) {
	if a.nodes[name] != nil {
		return nil, fmt.Errorf("the name %q is taken", name)
	}
	n := func() (vg.Point, vg.Point, vg.Length) {
		half, radius := size()
		at, lo, hi := a.at(x, y), a.box.Min.Add(half), a.box.Max.Sub(half)
		return xy(clamp(at.X, lo.X, hi.X), clamp(at.Y, lo.Y, hi.Y)), half, radius
	}
	a.nodes[name] = n
	a.draws(func(c canvas) {
		c.fill(p.color.mix(white, 0.9), rounded(n()))
		c.use(p)
		c.Stroke(rounded(n()))
	})
	return n, finite("place", []float64{x, y})
}

// Box draws a box centred on (x, y), sized to hold its [Label], or else its name.
func (f *Figure) Box(name string, x, y float64, styles ...Style) *Figure {
	p := pen{color: muted, weight: 0.75, label: name}.with(styles)
	return f.step("Box", func(a *axes) error {
		n, err := a.node(name, x, y, p, func() (vg.Point, vg.Length) {
			return xy(labelFace.width(p.label)/2+6, labelFace.height(p.label)/2+4), 3
		})
		a.draws(func(c canvas) {
			centre, _, _ := n()
			c.text(labelFace, p.label, centre, 0.5, 0.5, ink)
		})
		return err
	})
}

// Pool draws a recurrent network as a disc of connected neurons centred on (x, y), with its
// [Label], or else its name, below. The diameter is a fraction of the panel's height.
func (f *Figure) Pool(name string, x, y, diameter float64, styles ...Style) *Figure {
	p := pen{color: Blue, weight: 0.75, label: name}.with(styles)
	return f.within("Pool: the diameter", diameter, 0.05, 1).step("Pool", func(a *axes) error {
		n, err := a.node(name, x, y, p, func() (vg.Point, vg.Length) {
			r := a.box.Size().Y * vg.Length(diameter) / 2
			return xy(r, r), r
		})
		a.draws(func(c canvas) {
			centre, _, r := n()
			c.neurons(centre, r, p.color)
			a.label(c, p.label, centre.Sub(xy(0, r)), xy(0, -1), ink)
		})
		return err
	})
}

// neurons fills a disc with cells in a sunflower's pattern, and joins some that are near.
func (c canvas) neurons(centre vg.Point, radius vg.Length, color Color) {
	const goldenAngle = 2 * math.Pi / (math.Phi * math.Phi)
	cells := make([]vg.Point, 16)
	for i := range cells {
		cells[i] = centre.Add(polar(0.84*radius*vg.Length(math.Sqrt((float64(i)+0.5)/float64(len(cells)))), float64(i)*goldenAngle))
	}
	for i, p := range cells {
		for j, q := range cells[:i] {
			if length(p.Sub(q)) < 0.72*radius && (i+2*j)%5 != 0 {
				c.stroke(pen{color: color.mix(white, 0.45), weight: hairline}, p, q)
			}
		}
	}
	for _, p := range cells {
		c.dot(color, p, 0.15*radius)
	}
}

// label writes text beside p, on the side that the unit vector way points to.
func (a *axes) label(c canvas, text string, p, way vg.Point, color Color) {
	w, h := smallFace.width(text)/2, smallFace.height(text)/2
	reach := 2.5 + w*max(way.X, -way.X) + h*max(way.Y, -way.Y)
	a.write(c, text, p.Add(way.Scale(reach)), color)
}

// Link draws an arrow between two boxes or pools, named and added before, with its [Label] on the
// outer side of its [Bend]. From a shape to itself it is a loop above, or with a negative Bend below.
func (f *Figure) Link(from, to string, styles ...Style) *Figure {
	p := pen{color: ink, weight: 1}.with(styles)
	return f.step("Link", func(a *axes) error {
		for _, name := range []string{from, to} {
			if a.nodes[name] == nil {
				return fmt.Errorf("no box or pool is named %q", name)
			}
		}
		return a.draws(func(c canvas) {
			curve, side := route(a.nodes[from], a.nodes[to], p.bend)
			curve = slices.DeleteFunc(curve, func(q vg.Point) bool { return a.nodes[from].covers(q) || a.nodes[to].covers(q) })
			if len(curve) > 1 {
				c.arrow(p, curve...)
				a.label(c, p.label, curve[len(curve)/2], side, p.color)
			}
		})
	})
}

// route gives a curve between the centres of two shapes, and the side for its label.
func route(from, to node, bend vg.Length) (curve []vg.Point, side vg.Point) {
	const steps = 200
	start, half, _ := from()
	end, _, _ := to()
	way := end.Sub(start)
	if length(way) == 0 {
		side = xy(0, vg.Length(math.Copysign(1, float64(bend))))
		for i := range steps {
			turn := polar(10, 2*math.Pi*float64(i)/steps-quarterTurn)
			curve = append(curve, start.Add(xy(turn.X, side.Y*(half.Y+5+turn.Y))))
		}
		return curve, side
	}
	left := xy(-way.Y, way.X)
	for i := range steps + 1 {
		t := vg.Length(i) / steps
		curve = append(curve, between(start, end, t).Add(left.Scale(4*t*(1-t)*bend)))
	}
	if bend < 0 || bend == 0 && left.Y < 0 {
		left = left.Scale(-1)
	}
	return curve, left.Scale(1 / length(left))
}

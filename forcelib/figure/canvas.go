package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
)

const (
	hairline    vg.Length = 0.5
	quarterTurn           = math.Pi / 2
)

// A canvas draws the few shapes that figures are made of.
type canvas struct {
	vg.Canvas
	pixel       vg.Length // the finest detail worth drawing
	flipsImages bool      // vgpdf draws them upside down
}

func xy(x, y vg.Length) vg.Point { return vg.Point{X: x, Y: y} }

func rect(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: xy(x0, y0), Max: xy(x1, y1)}
}

func between(p, q vg.Point, t vg.Length) vg.Point { return p.Add(q.Sub(p).Scale(t)) }

func length(p vg.Point) vg.Length { return vg.Length(math.Hypot(float64(p.X), float64(p.Y))) }

func polar(r vg.Length, angle float64) vg.Point {
	return xy(vg.Length(math.Cos(angle)), vg.Length(math.Sin(angle))).Scale(r)
}

func clamp(v, lo, hi vg.Length) vg.Length { return max(lo, min(v, hi)) }

// snap moves v to the nearest edge of a pixel, and centre to the middle of one: hairlines there are sharp.
func (c canvas) snap(v vg.Length) vg.Length {
	return vg.Length(math.Round(float64(v/c.pixel))) * c.pixel
}
func (c canvas) centre(v vg.Length) vg.Length { return c.snap(v-c.pixel/2) + c.pixel/2 }

func (c canvas) use(p pen) {
	c.SetColor(p.color)
	c.SetLineWidth(p.weight)
	if p.flags&Dashed != 0 {
		c.SetLineDash([]vg.Length{2 + 2*p.weight, 1 + 1.5*p.weight}, 0)
	} else {
		c.SetLineDash(nil, 0)
	}
}

// stroke draws a line through points. A solid one goes in short pieces, because the rasteriser's
// time grows with the square of a path's length, and is cut at sharp turns, where a mitre would overshoot.
func (c canvas) stroke(p pen, points ...vg.Point) {
	if len(points) < 2 {
		return
	}
	c.use(p)
	var path vg.Path
	path.Move(points[0])
	for i := 1; i < len(points); i++ {
		path.Line(points[i])
		if p.flags&Dashed != 0 || i == len(points)-1 {
			continue
		}
		if len(path) > 64 {
			c.Stroke(path)
			path = path[:0]
			path.Move(between(points[i], points[i-1], 0.1))
			path.Line(points[i])
		}
		if points[i].Sub(points[i-1]).Dot(points[i+1].Sub(points[i])) < 0 {
			path.Move(points[i])
		}
	}
	c.Stroke(path)
}

// rule draws a sharp horizontal or vertical hairline.
func (c canvas) rule(x0, y0, x1, y1 vg.Length) {
	c.stroke(pen{color: ink, weight: hairline}, xy(c.centre(x0), c.centre(y0)), xy(c.centre(x1), c.centre(y1)))
}

func (c canvas) fill(color Color, path vg.Path) {
	if len(path) > 0 {
		c.SetColor(color)
		c.Fill(path)
	}
}

func polygon(points ...vg.Point) (path vg.Path) {
	for i, p := range points {
		if i == 0 {
			path.Move(p)
		} else {
			path.Line(p)
		}
	}
	if len(path) > 0 {
		path.Close()
	}
	return path
}

// rounded is a rectangle around p with corners of radius r, and a circle if r is half of each side.
func rounded(p, half vg.Point, r vg.Length) (path vg.Path) {
	const handle = 0.5523 // makes a cubic follow a quarter circle
	for i, sign := range []vg.Point{xy(1, 1), xy(-1, 1), xy(-1, -1), xy(1, -1)} {
		centre := p.Add(xy(sign.X*(half.X-r), sign.Y*(half.Y-r)))
		from, to := polar(r, float64(i)*quarterTurn), polar(r, float64(i+1)*quarterTurn)
		if i == 0 {
			path.Move(centre.Add(from))
		} else if half != xy(r, r) {
			path.Line(centre.Add(from))
		}
		path.CubeTo(centre.Add(from).Add(to.Scale(handle)), centre.Add(to).Add(from.Scale(handle)), centre.Add(to))
	}
	path.Close()
	return path
}

func (c canvas) dot(color Color, p vg.Point, diameter vg.Length) {
	c.fill(color, rounded(p, xy(diameter/2, diameter/2), diameter/2))
}

// arrow draws a line through points, with a head at the last.
func (c canvas) arrow(p pen, points ...vg.Point) {
	size, tip := 3+1.8*p.weight, points[len(points)-1]
	for len(points) > 1 && length(tip.Sub(points[len(points)-1])) < size {
		points = points[:len(points)-1]
	}
	back := points[len(points)-1].Sub(tip)
	if length(back) == 0 {
		return
	}
	back = back.Scale(size / length(back))
	base, side := tip.Add(back), xy(-back.Y, back.X).Scale(0.4)
	c.stroke(p, append(points[:len(points):len(points)], between(base, tip, 0.1))...)
	c.fill(p.color, polygon(tip, base.Add(side), base.Sub(side)))
}

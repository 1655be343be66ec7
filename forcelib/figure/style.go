package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// A Style changes how data is drawn. It is a [Color], [Label], [Weight] or [Bend], [Dashed] or [Marked].
type Style interface{ apply(*pen) }

// A Color is written 0xRRGGBB. Data without one takes the next of Blue, Red, Green, Orange, Purple and Sky.
type Color uint32

// Okabe and Ito's colours, which readers with any common colour blindness can tell apart, and a grey.
const (
	Black  Color = 0x000000
	Grey   Color = 0x8c8c8c
	Blue   Color = 0x0072b2
	Red    Color = 0xd55e00
	Green  Color = 0x009e73
	Orange Color = 0xe69f00
	Purple Color = 0xcc79a7
	Sky    Color = 0x56b4e9

	white Color = 0xffffff
	ink   Color = 0x222222 // axes and text
	muted Color = 0x595959 // notes
	next  Color = 1 << 24  // stands for the next colour of the cycle
)

var cycle = []Color{Blue, Red, Green, Orange, Purple, Sky}

// A Label names data in the legend. In a [Diagram] it is the text of a box or link.
type Label string

// A Weight is the width of a line, or the diameter of a dot, in points.
type Weight float64

// A Bend curves a link of a [Diagram] to its left, or if negative to its right,
// by that fraction of its length. 0.3 is a clear arc.
type Bend float64

type flag int

const (
	Dashed flag = 1 << iota // a broken line
	Marked                  // a dot at each point of a line
)

type pen struct {
	color  Color
	label  string
	weight vg.Length
	bend   vg.Length
	flags  flag
}

func (c Color) apply(p *pen)  { p.color = c }
func (l Label) apply(p *pen)  { p.label = string(l) }
func (w Weight) apply(p *pen) { p.weight = vg.Length(bounded(float64(w), 0.05, 50)) }
func (b Bend) apply(p *pen)   { p.bend = vg.Length(bounded(float64(b), -2, 2)) }
func (f flag) apply(p *pen)   { p.flags |= f }

func (p pen) with(styles []Style) pen {
	for _, s := range styles {
		if s != nil {
			s.apply(&p)
		}
	}
	return p
}

// bounded is v within lo and hi, or lo if v is NaN.
func bounded(v, lo, hi float64) float64 {
	if v > lo {
		return min(v, hi)
	}
	return lo
}

// RGBA implements [color.Color].
func (c Color) RGBA() (r, g, b, a uint32) { return c.rgba().RGBA() }

func (c Color) rgba() color.RGBA { return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 0xff} }

// mix goes the fraction t of the way from c to d.
func (c Color) mix(d Color, t float64) (mixed Color) {
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(c>>shift&0xff), float64(d>>shift&0xff)
		mixed |= Color(math.Round(from+t*(to-from))) << shift
	}
	return mixed
}

// viridis samples the colour map of van der Walt and Smith (CC0) at even steps.
var viridis = []Color{
	0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725,
}

// Ramp is the colour at t, from 0 to 1, of the viridis colour map, which grows evenly in lightness.
// Images use it, and it suits lines that have an order.
func Ramp(t float64) Color {
	t = bounded(t, 0, 1) * float64(len(viridis)-1)
	i := min(int(t), len(viridis)-2)
	return viridis[i].mix(viridis[i+1], t-float64(i))
}

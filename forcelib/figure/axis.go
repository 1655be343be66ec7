package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// A span is a range of values. The zero span stands for none.
type span struct{ lo, hi float64 }

var nothing = span{math.Inf(1), math.Inf(-1)}

func (s *span) add(v float64)     { s.lo, s.hi = min(s.lo, v), max(s.hi, v) }
func (s span) has(v float64) bool { return s.lo <= v && v <= s.hi }
func (s span) set() bool          { return s.lo < s.hi }

type tick struct {
	at    float64
	label string // empty on a minor tick
}

type axis struct {
	label    string
	fixed    span
	log      bool
	tight    bool // ends at the data, without a margin
	whole    bool // counts things
	grounded bool // has no margin below 0
	hidden   bool // shows only its label
	chosen   []tick

	// Worked out for drawing.
	span
	ticks  []tick
	factor string // the power of ten taken out of the tick labels
	shared bool   // a neighbour shows the labels
}

// fit sets the range from that of the data.
func (a *axis) fit(data span) {
	if a.fixed.set() {
		a.span = a.fixed
		return
	}
	if data == nothing {
		data = span{1, 1}
	}
	lo, hi := a.forward(data.lo), a.forward(data.hi)
	switch margin := 0.05 * (hi - lo); {
	case hi-lo <= 1e-12*math.Abs(hi)+1e-300:
		margin = max(0.1*math.Abs(hi), 1e-290)
		if hi == 0 || a.log {
			margin = 1
		}
		a.span = span{a.back(lo - margin), a.back(hi + margin)}
	case a.tight:
		a.span = data
	case a.grounded && data.lo == 0:
		a.span = span{0, hi + margin}
	default:
		a.span = span{a.back(lo - margin), a.back(hi + margin)}
	}
}

func (a *axis) forward(v float64) float64 {
	if a.log {
		return math.Log10(v)
	}
	return v
}

func (a *axis) back(v float64) float64 {
	if a.log {
		return math.Pow(10, v)
	}
	return v
}

// fraction is how far along the axis v lies, and value is its inverse.
func (a *axis) fraction(v float64) float64 {
	lo := a.forward(a.lo)
	return bounded((a.forward(v)-lo)/(a.forward(a.hi)-lo), -1e6, 1e6)
}

func (a *axis) value(fraction float64) float64 {
	lo := a.forward(a.lo)
	return a.back(lo + fraction*(a.forward(a.hi)-lo))
}

// mark chooses about n ticks, and at least two.
func (a *axis) mark(n float64) {
	a.ticks, a.factor = nil, ""
	switch {
	case a.hidden:
	case a.chosen != nil:
		a.ticks = slices.Clone(a.chosen)
	case a.log && a.hi/a.lo >= 8:
		a.markDecades(n)
	default:
		a.markEvenly(n)
	}
	a.ticks = slices.DeleteFunc(a.ticks, func(t tick) bool { return math.Abs(a.fraction(t.at)-0.5) > 0.5+1e-6 })
}

func (a *axis) markEvenly(n float64) {
	var step, first, last float64
	power := int(math.Floor(math.Log10(a.hi-a.lo))) + 1
	for i := 0; i < 12; i++ { // ever finer steps of 1, 2 or 5 times a power of ten
		p := power - (i+2)/3
		s := []float64{1, 5, 2}[i%3] * math.Pow10(p)
		if last > first && ((a.hi-a.lo)/s > n || a.whole && s < 1) {
			break
		}
		step, first, last = s, math.Ceil(a.lo/s-1e-6), math.Floor(a.hi/s+1e-6)
	}
	unit := 1.0
	if size := int(math.Floor(math.Log10(max(-first, last) * step * (1 + 1e-9)))); size >= 5 || size < -3 {
		unit, a.factor = math.Pow10(size), "×"+tenTo(size)
	}
	decimals := max(0, -int(math.Floor(math.Log10(step/unit)+1e-9)))
	for i := range int(bounded(last-first+1, 0, 1000)) {
		v := (first + float64(i)) * step
		a.ticks = append(a.ticks, tick{v, minus(strconv.FormatFloat(v/unit, 'f', decimals, 64))})
	}
}

func (a *axis) markDecades(n float64) {
	lo, hi := math.Log10(a.lo), math.Log10(a.hi)
	every := int(math.Ceil((hi - lo) / max(1.5*n, 4)))
	plain := lo > -3.5 && hi < 4.5
	for power := int(math.Floor(lo)); power <= int(math.Ceil(hi)); power++ {
		for digit := 1; digit <= 9 && (digit == 1 || every == 1); digit++ {
			t := tick{at: float64(digit) * math.Pow10(power)}
			labelled := digit == 1 && power%every == 0 || hi-lo < 2 && (digit == 2 || digit == 5)
			switch {
			case !labelled:
			case plain:
				t.label = number(t.at)
			case digit == 1:
				t.label = tenTo(power)
			default:
				t.label = fmt.Sprintf("%d×%s", digit, tenTo(power))
			}
			a.ticks = append(a.ticks, t)
		}
	}
}

// caption is the label with the ticks' factor, wrapped to the given length.
func (a *axis) caption(room vg.Length) string {
	switch {
	case a.shared:
		return ""
	case a.factor == "":
		return labelFace.wrap(a.label, room)
	case strings.HasSuffix(a.label, ")") && strings.Contains(a.label, " ("):
		i := strings.LastIndex(a.label, " (") + 2
		return labelFace.wrap(a.label[:i]+a.factor+" "+a.label[i:], room)
	}
	return labelFace.wrap(strings.TrimSpace(a.label+" ("+a.factor+")"), room)
}

// extent is the size of the largest tick label.
func (a *axis) extent() (size vg.Point) {
	for _, t := range a.ticks {
		if !a.shared {
			size = xy(max(size.X, smallFace.width(t.label)), max(size.Y, smallFace.height(t.label)))
		}
	}
	return size
}

// repeats reports whether b would show the same as a.
func (a *axis) repeats(b *axis) bool {
	return a.label == b.label && a.span == b.span && a.log == b.log && a.hidden == b.hidden && slices.Equal(a.chosen, b.chosen)
}

func minus(s string) string   { return strings.ReplaceAll(s, "-", "−") }
func tenTo(power int) string  { return minus(fmt.Sprintf("10^{%d}", power)) }
func number(v float64) string { return minus(strconv.FormatFloat(v, 'g', 6, 64)) }

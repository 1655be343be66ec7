package signals

import (
	"math"
	"slices"
	"sync"
	"time"

	"example.org/spikeforce/forcelib"
	"gonum.org/v1/gonum/floats"
)

// Sum adds signals of equal dimension, component by component.
func Sum(parts ...forcelib.Signal) Waveform { return combine("Sum", parts, false) }

// Product multiplies signals of equal dimension, component by component.
func Product(parts ...forcelib.Signal) Waveform { return combine("Product", parts, true) }

// Stack has the components of the first signal, then those of the second, and so on.
func Stack(parts ...forcelib.Signal) Waveform {
	if bad := refuseParts("Stack", parts...); bad != nil {
		return bad
	}
	return stack{group{parts: slices.Clone(parts)}}
}

// refuseParts is nil if there are parts, and all can be read.
func refuseParts(name string, parts ...forcelib.Signal) Waveform {
	if len(parts) == 0 {
		return refuse("%s: no signals were given", name)
	}
	for i, part := range parts {
		if err := Validate(part); err != nil {
			return refuse("%s, argument %d: %v", name, i+1, err)
		}
	}
	return nil
}

func combine(name string, parts []forcelib.Signal, multiply bool) Waveform {
	if bad := refuseParts(name, parts...); bad != nil {
		return bad
	}
	for i, part := range parts {
		if part.Dim() != parts[0].Dim() {
			return refuse("%s: argument %d has %d components, but the first has %d", name, i+1, part.Dim(), parts[0].Dim())
		}
	}
	return combination{group{parts: slices.Clone(parts)}, multiply}
}

type group struct {
	wellMade
	parts []forcelib.Signal
}

// Period is the shortest time that holds a whole number of each part's periods.
func (g group) Period() time.Duration {
	var longest time.Duration
	for _, part := range g.parts {
		if Period(part) <= 0 {
			return 0
		}
		longest = max(longest, Period(part))
	}
	for n := 1.0; n <= 1000; n++ {
		total := n * float64(longest)
		misfit := func(part forcelib.Signal) bool {
			p := float64(Period(part))
			// Each period was rounded to a nanosecond.
			return math.Abs(math.Remainder(total, p)) > (n+total/p)/2
		}
		if !slices.ContainsFunc(g.parts, misfit) {
			return periodOf(total / 1e9)
		}
	}
	return 0
}

type stack struct{ group }

func (s stack) Dim() (dim int) {
	for _, part := range s.parts {
		dim += part.Dim()
	}
	return dim
}

func (s stack) At(t float64, dst []float64) {
	for _, part := range s.parts {
		n := part.Dim()
		part.At(t, dst[:n])
		dst = dst[n:]
	}
}

type combination struct {
	group
	multiply bool
}

var spareRows = sync.Pool{New: func() any { return new([]float64) }}

func (c combination) Dim() int { return c.parts[0].Dim() }

func (c combination) At(t float64, dst []float64) {
	row := spareRows.Get().(*[]float64)
	defer spareRows.Put(row)
	*row = slices.Grow((*row)[:0], len(dst))[:len(dst)]
	c.parts[0].At(t, dst)
	for _, part := range c.parts[1:] {
		if part.At(t, *row); c.multiply {
			floats.Mul(dst, *row)
		} else {
			floats.Add(dst, *row)
		}
	}
}

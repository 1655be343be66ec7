// Package filter is the synaptic filter, which at each step does
//
//	x, h = rise·x + dt·h, decay·h + kick·spikes
//
// Being linear, it need not be stepped. A [Trace] holds x and h as of a recent anchor step.
// A table gives its value n steps later, and what a spike then is worth at the anchor.
// The anchor moves up every few milliseconds, and the filter then moves all its traces with it.
package filter

import (
	"math"
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// A Trace is a filtered vector, as of the anchor. Both halves are padded.
type Trace struct{ X, H []float64 }

// Clear sets the trace to zero.
func (t *Trace) Clear() {
	clear(t.X)
	clear(t.H)
}

// Array is the first n elements of the trace, for saving.
func (t *Trace) Array(name string, n int) archive.Array {
	return archive.Matrix(name, archive.Float, [][]float64{t.X, t.H}, n)
}

// A Kick is what a spike adds to the two halves of a trace.
type Kick struct{ X, H float64 }

// Times is the kick of a spike of the given size. The conversions keep the products from being fused with a later sum.
func (k Kick) Times(size float64) Kick { return Kick{float64(size * k.X), float64(size * k.H)} }

// A moment is the filter some steps after the anchor.
type moment struct {
	xx, xh, hh float64 // By then x has become xx·x + xh·h, and h has become hh·h.
	kick       Kick
}

func (m *moment) value(t *Trace, i int) float64 { return math.FMA(m.xh, t.H[i], m.xx*t.X[i]) }

func (m *moment) addTo(current *part.Current, t *Trace) {
	current.Add(m.xx, t.X)
	if m.kick.H != 0 { // A filter without a rise has no use for h.
		current.Add(m.xh, t.H)
	}
}

// tabulate lists the moments from one anchor to the next, both included. All times are in one unit.
func tabulate(dt, tauRise, tauDecay float64) []moment {
	m := moment{xx: 1, hh: 1}
	gain := dt
	if tauRise == 0 {
		m.kick.X = 1 / tauDecay
		gain, tauRise = 0, tauDecay
	} else {
		m.kick.H = 1 / (tauRise * tauDecay)
	}
	rise, decay := scalar.Exp(-dt/tauRise), scalar.Exp(-dt/tauDecay)
	// Tracing a spike back magnifies it, and its rounding error: by e³ at most.
	span := int(max(1, min(3*min(tauRise, tauDecay)/dt, 1000)))
	table := []moment{m}
	for range span {
		h := m.kick.H / decay
		x := math.FMA(-gain, h, m.kick.X) / rise
		m = moment{rise * m.xx, math.FMA(rise, m.xh, gain*m.hh), decay * m.hh, Kick{x, h}}
		table = append(table, m)
	}
	return table
}

// A Filter is one pair of time constants, at the present step. A [Bank] makes it.
type Filter struct {
	moments []moment
	age     int   // steps since the anchor
	anchors int64 // how often the anchor has moved
	traces  []*Trace

	// These are the arguments of a kernel, which would otherwise be allocated at each call.
	rows    [2][]float64
	factors [2]float64
}

// NewTrace is a trace of n zeros, which the filter keeps up with its anchor.
func (f *Filter) NewTrace(n int) *Trace {
	t := &Trace{make([]float64, kernel.Pad(n)), make([]float64, kernel.Pad(n))}
	f.traces = append(f.traces, t)
	return t
}

// Drop lets go of a trace that is no longer used.
func (f *Filter) Drop(t *Trace) {
	f.traces = slices.DeleteFunc(f.traces, func(other *Trace) bool { return other == t })
}

// Kick is what a spike of size 1 in this volley adds to a trace.
func (f *Filter) Kick(v part.Volley) Kick {
	now := &f.moments[f.age]
	if v.Nudge != 0 {
		return Kick{v.Nudge / now.xx, 0}
	}
	return now.kick
}

// Value is the present value of element i of a trace.
func (f *Filter) Value(t *Trace, i int) float64 { return f.moments[f.age].value(t, i) }

// NextValue is what Value will be after one more step without spikes.
func (f *Filter) NextValue(t *Trace, i int) float64 { return f.moments[f.age+1].value(t, i) }

// Values sets dst to the present value of a trace. It may be t.X.
func (f *Filter) Values(dst []float64, t *Trace) {
	now := &f.moments[f.age]
	f.rows = [2][]float64{t.X, t.H}
	f.factors = [2]float64{now.xx, now.xh}
	kernel.Combine(dst, 0, f.rows[:], f.factors[:], 0)
}

// AddTo adds the present value of a trace to a current.
func (f *Filter) AddTo(current *part.Current, t *Trace) { f.moments[f.age].addTo(current, t) }

// AddNextTo is what AddTo will do after one more step.
func (f *Filter) AddNextTo(current *part.Current, t *Trace) { f.moments[f.age+1].addTo(current, t) }

// Age is the number of steps since the anchor.
func (f *Filter) Age() int { return f.age }

// Tidying reports whether this is one of the steps at which tiny values are set to zero.
func (f *Filter) Tidying() bool { return f.age == 0 && f.anchors%16 == 0 }

func (f *Filter) rises() bool { return f.moments[0].kick.H != 0 }

func (f *Filter) span() int { return len(f.moments) - 1 }

// moveAnchor makes the present step the anchor.
func (f *Filter) moveAnchor() {
	for _, t := range f.traces {
		f.Values(t.X, t)
		f.rows[0], f.factors[0] = t.H, f.moments[f.age].hh
		kernel.Combine(t.H, 0, f.rows[:1], f.factors[:1], 0)
	}
	f.age = 0
	f.anchors++
	if f.Tidying() {
		for _, t := range f.traces {
			part.DropTiny(t.X)
			part.DropTiny(t.H)
		}
	}
}

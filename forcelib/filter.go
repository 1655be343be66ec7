package forcelib

import (
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// Spikes pass through the synaptic filter, which at each step does
//
//	x, h = rise·x + dt·h, decay·h + kick·spikes
//
// Being linear, it need not be stepped. A trace holds x and h as of a recent
// anchor step; a table gives its value n steps later, and what a spike then
// is worth at the anchor. The anchor moves up every few milliseconds.

// A trace is a filtered vector, as of the anchor.
type trace struct{ x, h []float64 }

func newTrace(n int) trace {
	return trace{make([]float64, kernel.Pad(n)), make([]float64, kernel.Pad(n))}
}

// A moment is the filter some steps after the anchor.
type moment struct {
	xx, xh, hh float64 // by then x has become xx·x + xh·h, and h has become hh·h
	x, h       float64 // a spike then adds these to a trace
}

// filter tabulates the moments from one anchor to the next, both included.
func (n Network) filter() []moment {
	model := n.Neuron.traits()
	if model.rateScale != 0 { // a rate counts at once, and is forgotten after a step
		return []moment{{xx: 1, hh: 1, x: 1}, {}}
	}
	dt, tauRise, tauDecay := in(model.unit, n.Step), in(model.unit, n.Synapse.Rise), in(model.unit, n.Synapse.Decay)
	m, gain := moment{xx: 1, hh: 1, h: 1 / (tauRise * tauDecay)}, dt
	if tauRise == 0 {
		m, gain, tauRise = moment{xx: 1, hh: 1, x: 1 / tauDecay}, 0, tauDecay
	}
	rise, decay := math.Exp(-dt/tauRise), math.Exp(-dt/tauDecay)
	// Tracing a spike back magnifies it, and its rounding error: by e³ at most.
	span := int(max(1, min(3*min(tauRise, tauDecay)/dt, 1000)))
	table := []moment{m}
	for range span {
		h := m.h / decay
		m = moment{rise * m.xx, math.FMA(rise, m.xh, gain*m.hh), decay * m.hh, math.FMA(-gain, h, m.x) / rise, h}
		table = append(table, m)
	}
	return table
}

// value is element i of t at this moment.
func (m moment) value(t trace, i int) float64 { return math.FMA(m.xh, t.h[i], m.xx*t.x[i]) }

// A reader applies moments to whole traces. It holds the kernel's arguments, which would otherwise be allocated.
type reader struct {
	rows [2][]float64
	coef [2]float64
}

// values sets dst to t at moment m.
func (r *reader) values(dst []float64, t trace, m moment) {
	r.rows, r.coef = [2][]float64{t.x, t.h}, [2]float64{m.xx, m.xh}
	kernel.Combine(dst, 0, r.rows[:], r.coef[:], 0)
}

// reanchor makes m the anchor of t.
func (r *reader) reanchor(t trace, m moment) {
	r.values(t.x, t, m)
	r.scale(t.h, m.hh)
}

// scale multiplies x by factor.
func (r *reader) scale(x []float64, factor float64) {
	r.rows[0], r.coef[0] = x, factor
	kernel.Combine(x, 0, r.rows[:1], r.coef[:1], 0)
}

// dropTiny zeroes what has all but decayed, before it reaches the subnormal numbers that slow processors down.
func dropTiny(x []float64) {
	for i := range x {
		if math.Abs(x[i]) < 1e-60 {
			x[i] = 0
		}
	}
}

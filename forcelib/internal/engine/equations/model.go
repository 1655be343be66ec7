package equations

import (
	"iter"
	"math"
	"math/bits"
	"sync"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// A Model steps neurons. Its first variable is the voltage. Several goroutines may use it at once.
//
// Its methods take the neurons' state as v, and as rows u: one for each other variable, then one for the last step
// in which the neuron cannot fire, then one for each of [Source.PerNeuron]. All hold whole blocks of neurons.
type Model struct {
	variables                         []string
	perNeuron                         int
	step, heldStep                    program // the second holds a voltage that the reset sets, while it is refractory
	slopes, threshold, reset, initial program
	resetsThreshold                   bool
	layout                            *layout
	machines                          sync.Pool // of *machine
}

// Rows is the number of rows of u that are state.
func (m *Model) Rows() int { return len(m.variables) }

// ResetsThreshold reports whether the reset changes anything that the threshold reads.
func (m *Model) ResetsThreshold() bool { return m.resetsThreshold }

// neurons are the rows that a machine's inputs look at.
type neurons struct {
	v       []float64
	u       [][]float64
	current []float64
}

// bind points a machine's long rows at the neurons.
func (m *Model) bind(r *machine, n neurons) {
	variables := len(m.variables)
	r.rows[0] = n.v
	copy(r.rows[1:], n.u[:variables+m.perNeuron])
	r.rows[variables], r.rows[m.layout.until] = n.current, n.u[variables-1]
}

// assign runs a program that gives each variable's new value, for the chosen neurons of the block that starts at at.
func (r *machine) assign(p program, at int, chosen uint32) {
	r.values(p, at)
	for ; chosen != 0; chosen &= chosen - 1 {
		i := bits.TrailingZeros32(chosen)
		for k, from := range p.results {
			r.rows[k][at+i] = r.rows[from][i]
		}
	}
}

// Begin applies the initial assignments, in which the current is 0.
func (m *Model) Begin(v []float64, u [][]float64) {
	r := m.machines.Get().(*machine)
	defer m.machines.Put(r)
	m.bind(r, neurons{v, u, make([]float64, len(v))})
	for at := 0; at < len(v); at += kernel.Block {
		r.assign(m.initial, at, math.MaxUint32)
	}
}

// Step takes Euler step number now, of length dt, and resets the neurons that fire. They cannot fire in the next
// held steps. It flags them, a bit each, and also any whose state is not finite, with a NaN for a voltage.
//
// If held is 0 and the reset leaves the threshold alone, a neuron fires again only after the threshold has been false.
func (m *Model) Step(now, dt, held float64, v []float64, u [][]float64, current []float64, flags []uint32) {
	r := m.machines.Get().(*machine)
	defer m.machines.Put(r)
	m.bind(r, neurons{v, u, current})
	step := m.step
	if held > 0 {
		step = m.heldStep
		fill(r.rows[m.layout.now], now)
	}
	flags = flags[:len(v)/kernel.Block]
	clear(flags)
	r.run(step, 0, flags, dt)

	// The step has marked the few blocks that need more.
	for k, marked := range flags {
		if marked == 0 {
			continue
		}
		at := k * kernel.Block
		fired := m.fire(r, at, now, held)
		if fired != 0 {
			r.assign(m.reset, at, fired)
		}
		flags[k] = fired | m.notFinite(r, at)
	}
}

// fire flags a block's neurons that are at the threshold and may fire, and sets until when they may not again.
func (m *Model) fire(r *machine, at int, now, held float64) (flags uint32) {
	r.values(m.threshold, at)
	until, onCrossing := r.block(m.layout.until, at), held == 0 && !m.resetsThreshold
	for i, reached := range r.block(m.threshold.results[0], at) {
		if reached == 0 {
			continue
		}
		if now > until[i] {
			flags |= 1 << i
			until[i] = now + held
		}
		if onCrossing {
			until[i] = now + 1
		}
	}
	return flags
}

// notFinite flags the neurons of a block that have a variable that is not finite, and makes their voltages NaN.
func (m *Model) notFinite(r *machine, at int) (flags uint32) {
	for k := range m.variables {
		for i, x := range r.block(k, at) {
			if x-x != 0 {
				flags |= 1 << i
				r.rows[0][at+i] = math.NaN()
			}
		}
	}
	return flags
}

// TimeConstants gives each variable that decays by itself with the time that it takes, −1/(∂x′/∂x), in a neuron that
// starts at the given voltage and current. It takes a value for each of [Source.PerNeuron], or else gives nothing.
func (m *Model) TimeConstants(voltage, current float64, perNeuron ...float64) iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		if len(perNeuron) != m.perNeuron {
			return
		}
		block := func(x float64) []float64 {
			row := make([]float64, kernel.Block)
			row[0], row[1] = x, x
			return row
		}
		n := neurons{v: block(voltage), current: block(current)}
		for _, x := range append(make([]float64, m.Rows()), perNeuron...) {
			n.u = append(n.u, block(x))
		}
		m.Begin(n.v, n.u)

		// The second neuron differs from the first by a little of one variable at a time.
		r := m.machines.New().(*machine)
		m.bind(r, n)
		for k, name := range m.variables {
			x := r.rows[k]
			nudge := float64(1e-6 * max(math.Abs(x[0]), 1e-3))
			x[1] += nudge
			r.values(m.slopes, 0)
			x[1] = x[0]
			slope := r.rows[m.slopes.results[k]]
			if slope[1] < slope[0] && !yield(name, nudge/(slope[0]-slope[1])) {
				return
			}
		}
	}
}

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
	slopes, threshold, reset, initial program
	holdsVoltage                      bool // the reset sets the voltage, which is then held while refractory
	resetsThreshold                   bool
	width                             int       // of a machine's registers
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

// bind points a machine's inputs at the neurons from lo up to hi.
func (m *Model) bind(r *machine, n neurons, lo, hi int) {
	variables := len(m.variables)
	r.neurons = hi - lo
	r.registers[0] = n.v[lo:hi]
	for k, row := range n.u[:variables+m.perNeuron] {
		r.registers[k+1] = row[lo:hi]
	}
	r.registers[variables] = n.current[lo:hi] // in place of the row of refractory periods
}

// assign runs a program that gives each variable's new value, for the chosen neurons of the block that starts at lo.
func (m *Model) assign(r *machine, p program, n neurons, lo int, chosen uint32) {
	m.bind(r, n, lo, lo+kernel.Block)
	r.run(p)
	for ; chosen != 0; chosen &= chosen - 1 {
		i := bits.TrailingZeros32(chosen)
		for k, from := range p.results {
			r.registers[k][i] = r.registers[from][i]
		}
	}
}

// Begin applies the initial assignments, in which the current is 0.
func (m *Model) Begin(v []float64, u [][]float64) {
	r := m.machines.Get().(*machine)
	defer m.machines.Put(r)
	n := neurons{v, u, make([]float64, len(v))}
	for lo := 0; lo < len(v); lo += kernel.Block {
		m.assign(r, m.initial, n, lo, math.MaxUint32)
	}
}

// Step takes Euler step number now, of length dt, and resets the neurons that fire. They cannot fire in the next
// held steps. It flags them, a bit each, and also any whose state is not finite, with a NaN for a voltage.
//
// If held is 0 and the reset leaves the threshold alone, a neuron fires again only after the threshold has been false.
func (m *Model) Step(now, dt, held float64, v []float64, u [][]float64, current []float64, flags []uint32) {
	r := m.machines.Get().(*machine)
	defer m.machines.Put(r)
	n, until := neurons{v, u, current}, u[len(m.variables)-1]
	for lo := 0; lo < len(v); lo += m.width {
		hi := min(lo+m.width, len(v))
		m.bind(r, n, lo, hi)
		r.run(m.slopes)
		if m.holdsVoltage && held > 0 {
			holdOrStep(r.registers[0], r.result(m.slopes, 0), until[lo:hi], now, dt)
		} else {
			eulerStep(r.registers[0], r.result(m.slopes, 0), dt)
		}
		for k := 1; k < len(m.variables); k++ {
			eulerStep(r.registers[k], r.result(m.slopes, k), dt)
		}
		r.run(m.threshold)
		m.flagSpikes(flags[lo/kernel.Block:hi/kernel.Block], r.result(m.threshold, 0), until[lo:hi], now, held)
		for at := lo; at < hi; at += kernel.Block {
			if fired := flags[at/kernel.Block]; fired != 0 {
				m.assign(r, m.reset, n, at, fired)
			}
		}
	}
	flagNotFinite(flags, v, v)
	for _, row := range u[:len(m.variables)-1] {
		flagNotFinite(flags, v, row)
	}
}

// holdOrStep is eulerStep for the neurons that are not refractory.
func holdOrStep(v, slope, until []float64, now, dt float64) {
	for i := range v {
		if now > until[i] {
			v[i] = math.FMA(dt, slope[i], v[i])
		}
	}
}

// flagSpikes flags the neurons that have reached the threshold and may fire, and sets until when they may not again.
func (m *Model) flagSpikes(flags []uint32, reached, until []float64, now, held float64) {
	clear(flags)
	onCrossing := held == 0 && !m.resetsThreshold
	for i, x := range reached {
		if x == 0 {
			continue
		}
		if now > until[i] {
			flags[i/kernel.Block] |= 1 << (i % kernel.Block)
			until[i] = now + held
		}
		if onCrossing {
			until[i] = now + 1
		}
	}
}

func flagNotFinite(flags []uint32, v, row []float64) {
	for i, x := range row[:len(v)] {
		if x-x != 0 {
			flags[i/kernel.Block] |= 1 << (i % kernel.Block)
			v[i] = math.NaN()
		}
	}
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
		m.bind(r, n, 0, kernel.Block)
		for k, name := range m.variables {
			x := r.registers[k]
			nudge := 1e-6 * max(math.Abs(x[0]), 1e-3)
			x[1] += nudge
			r.run(m.slopes)
			x[1] = x[0]
			slope := r.result(m.slopes, k)
			if slope[1] < slope[0] && !yield(name, nudge/(slope[0]-slope[1])) {
				return
			}
		}
	}
}

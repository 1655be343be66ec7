package paper

import (
	"fmt"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// A Mesh lists values of G and Q, in sixteenths of the largest that a map has.
// Left empty, it is the full mesh: G from 1 to 16 and Q from 0 to 16.
type Mesh struct{ G, Q []int }

func (m Mesh) valid() bool {
	return !slices.Contains(m.G, 0) && !slices.ContainsFunc(slices.Concat(m.G, m.Q), func(k int) bool { return k < 0 || k > 16 })
}

func (m Mesh) axes(maxG, maxQ float64) []sweep.Axis {
	values := func(sixteenths []int, first int, largest float64) (xs []float64) {
		for k := first; k <= 16; k++ {
			if len(sixteenths) == 0 || slices.Contains(sixteenths, k) {
				xs = append(xs, float64(k)*(largest*10)/160) // so that 0.2 gives short decimals
			}
		}
		return xs
	}
	return []sweep.Axis{sweep.G(values(m.G, 1, maxG)...), sweep.Q(values(m.Q, 0, maxQ)...)}
}

// labelled is an axis that only names a grid, among the others of a sweep.
func labelled(axis, label string) sweep.Axis {
	return sweep.Axis{Name: axis, Levels: []sweep.Level{{Label: label}}}
}

// Maps is the sweep of Figure S4, S5 or S6, for the model "lif", "theta" or "izhikevich":
// five sines on one mesh and Ode to Joy on another, with five synapses. Its axes are "target", "synapse", "g" and "q".
func Maps(model string, sines, ode Mesh) (sweep.Sweep, error) {
	const ms = time.Millisecond
	m, ok := map[string]struct {
		neuron           forcelib.Neuron
		step             time.Duration
		initialP         float64
		maxG, odeG, maxQ float64
	}{
		"lif":        {forcelib.LIF(), 50 * time.Microsecond, 2.5e-6, 0.2, 0.2, 30},
		"theta":      {forcelib.Theta(), 100 * time.Microsecond, 1e-5, 100, 100, 5e4},
		"izhikevich": {forcelib.Izhikevich(), 40 * time.Microsecond, 2, 3e4, 1.5e4, 3e4},
	}[model]
	if !ok {
		return sweep.Sweep{}, fmt.Errorf("there are maps for lif, theta and izhikevich, not for %q", model)
	}
	if !sines.valid() || !ode.valid() {
		return sweep.Sweep{}, fmt.Errorf("a mesh has G from 1 to 16 and Q from 0 to 16, but these are %+v and %+v", sines, ode)
	}
	synapses := sweep.Axis{Name: "synapse"}
	for _, s := range [][2]time.Duration{{2, 10}, {2, 20}, {0, 20}, {2, 50}, {2, 100}} {
		synapses.Levels = append(synapses.Levels, sweep.Level{Label: fmt.Sprintf("%d/%d ms", s[0], s[1]),
			Set: func(e *forcelib.Experiment) { e.Network.Synapse = forcelib.Synapse{Rise: s[0] * ms, Decay: s[1] * ms} }})
	}
	var all sweep.Sweep
	add := func(name string, target forcelib.Signal, train, test int, mesh []sweep.Axis) {
		e := inSeconds(forcelib.Network{Neuron: m.neuron, Size: 2000, Step: m.step}, target, 1, train, test)
		e.RLS.InitialP = m.initialP
		all.Points = append(all.Points, sweep.Grid(e, append([]sweep.Axis{labelled("target", name), synapses}, mesh...)...)...)
	}
	for _, hz := range []float64{1, 5, 10, 20, 40} {
		add(fmt.Sprintf("%g Hz", hz), signals.Sine(hz), 5, 5, sines.axes(m.maxG, m.maxQ))
	}
	add("Ode to Joy", odeTune(), 85, 35, ode.axes(m.odeG, m.maxQ))
	return all, nil
}

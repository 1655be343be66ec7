package paper

import (
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// Convergence is the sweep of Figure S8: networks of √ and tanh rate neurons and of LIF neurons
// learn a 5 Hz sine for 5 s, and are tested for 1 s. Its axes are "model", "size" and "seed".
//
// Rate neurons take steps of 0.1 ms. With their usual 0.5 ms, the step and not the size would limit their error.
func Convergence(rateSizes, lifSizes []int, seeds int) sweep.Sweep {
	const fine = 100 * time.Microsecond
	grid := func(name string, network forcelib.Network, sizes []int) []sweep.Point {
		return sweep.Grid(inSeconds(network, signals.Sine(5), 1, 5, 1), labelled("model", name), sweep.Size(sizes...), sweep.Seeds(seeds))
	}
	return sweep.Sweep{Points: slices.Concat(
		grid("sqrt", forcelib.Network{Neuron: forcelib.SqrtRate(), G: 1, Q: 1.5, Step: fine}, rateSizes),
		grid("lif", forcelib.Network{Neuron: forcelib.LIF(), G: 0.04, Q: 10}, lifSizes),
		grid("tanh", forcelib.Network{Neuron: forcelib.TanhRate(), G: 1.5, Q: 1, Step: fine}, rateSizes),
	)}
}

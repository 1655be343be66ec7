package nb_test

import (
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/figure"
	"example.org/spikeforce/forcelib/nb"
	"example.org/spikeforce/forcelib/signals"
)

// In JupyterLab this cell has a slider, and trains again when it moves. Elsewhere it shows the first setting.
func ExampleExplore() {
	nb.Explore(func(c *nb.Controls) {
		run := nb.Run(forcelib.Experiment{
			Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 500, G: 0.04, Q: c.Slider("Q", 10, 0, 5, 10, 20)},
			Target:  signals.Sine(5),
			Train:   2 * time.Second, Test: time.Second,
		})
		nb.Show(figure.Trace(run))
	})
}

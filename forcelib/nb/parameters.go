package nb

import "example.org/spikeforce/forcelib"

// Parameters is a table of what an experiment sets, with its defaults written out.
func Parameters(e forcelib.Experiment) Table {
	Do(e.Validate())
	e = e.WithDefaults()
	n := e.Network
	return Table{
		{"N", "G", "Q", "τ rise", "τ decay", "Step", "RLS every", "λ⁻¹", "Settle (s)", "Train (s)", "Test (s)"},
		{n.Size, n.G, n.Q, n.Synapse.Rise, n.Synapse.Decay, n.Step, e.RLS.Every, e.RLS.InitialP, e.Settle.Seconds(), e.Train.Seconds(), e.Test.Seconds()},
	}
}

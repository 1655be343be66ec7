package nb

import "example.org/spikeforce/forcelib"

// Parameters is a table of what an experiment sets, with its defaults written out.
func Parameters(e forcelib.Experiment) Table {
	Do(e.Validate())
	e = e.WithDefaults()
	n := e.Network
	gain := func(x float64, weights forcelib.Matrix) any {
		if weights != (forcelib.Matrix{}) {
			return "as given"
		}
		return x
	}
	return Table{
		{"N", "G", "Q", "τ rise", "τ decay", "Step", "RLS every", "λ⁻¹", "Settle (s)", "Train (s)", "Test (s)"},
		{n.Size, gain(n.G, n.StaticWeights), gain(n.Q, n.Encoders), n.Synapse.Rise, n.Synapse.Decay, n.Step,
			e.RLS.Every, e.RLS.InitialP, e.Settle.Seconds(), e.Train.Seconds(), e.Test.Seconds()},
	}
}

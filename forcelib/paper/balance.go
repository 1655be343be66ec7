package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// Balance is the sweep of Figure S7: 2,000 Izhikevich neurons learn a 5 Hz sine for 4 s, and are tested for 4 s.
// Its axes are "g" and "q". It measures "dominance": the largest modulus of an eigenvalue after learning,
// over the radius G/√p of the static weights' disc.
func Balance(gs, qs []float64) sweep.Sweep {
	e := inSeconds(forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 2000}, signals.Sine(5), 1, 4, 4)
	dominance := func(r *forcelib.Result) (float64, error) {
		_, weights, err := r.Weights()
		if err != nil {
			return 0, err
		}
		network := r.Experiment.WithDefaults().Network
		return growth(weights) / (network.G / math.Sqrt(network.Density)), nil
	}
	return sweep.Sweep{
		Points:   sweep.Grid(e, sweep.G(gs...), sweep.Q(qs...)),
		Measures: []sweep.Measure{{Name: "dominance", Of: dominance}},
	}
}

// growth is the mean factor by which a matrix lengthens a vector that it multiplies again and again.
// That is its spectral radius to about 2%, and far quicker to find than its eigenvalues.
func growth(m *mat.Dense) float64 {
	const ignored, counted = 40, 120
	size, _ := m.Dims()
	vector, next := mat.NewVecDense(size, slices.Repeat([]float64{1}, size)), mat.NewVecDense(size, nil)
	logs := 0.0
	for k := range ignored + counted {
		next.MulVec(m, vector)
		length := mat.Norm(next, 2)
		vector.ScaleVec(1/length, next)
		if k >= ignored {
			logs += math.Log(length)
		}
	}
	return math.Exp(logs / counted)
}

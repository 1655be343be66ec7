package forcelib

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

func dale(outputs int) Experiment {
	e := small()["izhikevich"]
	e.Network.Excitatory, e.Network.Density, e.Target = 50, 0.4, harmonics(outputs)
	e.Network.Q, e.MaxRate = e.Network.Q/math.Sqrt(float64(outputs)), math.Inf(1)
	return e
}

// clipped is the static weights plus every term of ηφᵀ that has its sender's sign.
func clipped(static *mat.Dense, s *Simulation) *mat.Dense {
	var w mat.Dense
	phi, encoders := s.Decoders(), s.wiring().encoders
	w.Apply(func(i, j int, w float64) float64 {
		for k, eta := range encoders.Rows {
			if term := eta[i] * phi.At(j, k); (term > 0) == (j < s.network.Excitatory) {
				w += term
			}
		}
		return w
	}, static)
	return &w
}

func TestDalesLawHoldsThroughoutTraining(t *testing.T) {
	for _, outputs := range []int{1, 3, 40} {
		t.Run(fmt.Sprint(outputs), func(t *testing.T) {
			e := dale(outputs)
			sim := must(e.Start())
			static := sim.Weights()
			for i := range e.Network.Size {
				if sum := floats.Sum(static.RawRowView(i)); math.Abs(sum) > 1e-8 {
					t.Fatalf("the static weights into %d sum to %g", i, sum)
				}
			}
			for range 5 {
				must(sim.Advance(t.Context(), Phase{Duration: 37 * ms, Target: e.Target, MaxRate: math.Inf(1)}))
				sim = sim.Clone()
				w := mat.DenseCopyOf(sim.Weights())
				near(t, "weights", w.RawMatrix().Data, clipped(static, sim).RawMatrix().Data, 1e-9)
				for k, x := range w.RawMatrix().Data {
					if from := k % e.Network.Size; x != 0 && (x > 0) != (from < e.Network.Excitatory) {
						t.Fatalf("a weight from neuron %d is %g", from, x)
					}
				}
				currentIsWeightsTimesRates(t, sim)
			}
			if mat.Equal(static, sim.Weights()) {
				t.Error("nothing was learned")
			}
		})
	}
}

// With 20 inhibitory neurons and a density of 0.1, about one neuron in eight draws no inhibitory sender.
func TestEveryNeuronIsBalancedUnderDalesLaw(t *testing.T) {
	for seed := range uint64(20) {
		for _, excitatory := range []int{1, 80, 99} {
			n := Network{Neuron: Izhikevich(), Size: 100, Excitatory: excitatory, G: 5000, Seed: seed}
			w := must(Experiment{Network: n}.Start()).Weights()
			for i := range n.Size {
				row := w.RawRowView(i)
				if math.Abs(floats.Sum(row)) > 1e-8 || floats.Min(row[:excitatory]) < 0 || floats.Max(row[excitatory:]) > 0 {
					t.Fatalf("seed %d, %d excitatory: the weights into %d sum to %g, or have a wrong sign",
						seed, excitatory, i, floats.Sum(row))
				}
			}
			if mat.Max(w) != 5000 { // G/(p√N)
				t.Fatalf("the excitatory weight is %g, want 5000", mat.Max(w))
			}
		}
	}
}

// currentIsWeightsTimesRates checks that the neurons get what the weights say, once a step has passed without learning.
func currentIsWeightsTimesRates(t *testing.T, sim *Simulation) {
	t.Helper()
	s, n := sim.Clone(), sim.network.Size
	must(s.Advance(t.Context(), Phase{Duration: s.Step(), MaxRate: math.Inf(1)}))
	r, got := make([]float64, n), make([]float64, n)
	s.rates.Values(r)
	want := product(s.Weights(), mat.NewVecDense(n, r)).RawVector().Data
	floats.AddConst(s.model.bias, want)
	if err := s.prepareCurrent(&Phase{}); err != nil {
		t.Fatal(err)
	}
	s.stepShards(0, 1) // This delivers the last spikes.
	var sum kernel.Sum
	s.orders.Currents[0].From(&sum, 0, s.model.bias)
	kernel.Combine(got, sum.Base, sum.Rows, sum.Factors, sum.At)
	near(t, "current", got, want, 1e-7)
}

func TestDalesLawInResultsAndErrors(t *testing.T) {
	e := dale(2)
	sim := must(e.Trained(t.Context()))
	_, after, err := must(e.Run(t.Context())).Weights()
	if err != nil || !mat.Equal(after, sim.Weights()) {
		t.Errorf("a result's weights are not the simulation's: %v", err)
	}
	loaded := new(Simulation)
	must(0, loaded.UnmarshalBinary(must(sim.MarshalBinary())))
	more := Phase{Duration: 50 * ms, Target: e.Target, MaxRate: e.MaxRate}
	if must(loaded.Advance(t.Context(), more)).Digest != must(sim.Advance(t.Context(), more)).Digest {
		t.Error("a decoded simulation goes another way")
	}
	e.Network.Excitatory = e.Network.Size
	for _, err := range []error{e.Validate(), sim.ScaleExcitation(2)} {
		if bad, ok := errors.AsType[*ParameterError](err); !ok || bad.Field != "Network.Excitatory" {
			t.Errorf("got %v, want an error about Network.Excitatory", err)
		}
	}
}

package forcelib

import (
	"math"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/learning"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
	"example.org/spikeforce/forcelib/internal/format/spec"
)

// This file adds a learning rule as docs/architecture.md describes, and is that page's example.

// ringRule gives each neuron one plastic synapse, from the next neuron, and trains its current by the delta rule.
type ringRule struct {
	Rate    float64
	Synapse Synapse
}

func (r ringRule) validate(d design) error {
	return require(d.outputs == d.network.Size, "Target.Dim()", "the number of neurons", d.outputs)
}

func (ringRule) needs(d design) needs {
	return needs{maxSize: 100_000, bytes: 32 * float64(d.network.Size)}
}

func (r ringRule) newRule(_ design, parts learning.Parts) learning.Rule {
	f := parts.Filters.Filter(r.Synapse.Rise, r.Synapse.Decay)
	return &ring{
		rate: r.Rate, filter: f, rates: f.NewTrace(parts.Size),
		weights: make([]float64, parts.Size), current: make([]float64, kernel.Pad(parts.Size)),
	}
}

// ring is a ringRule at work, and is [learning.Plastic].
type ring struct {
	rate             float64
	filter           *filter.Filter
	rates            *filter.Trace
	weights, current []float64
}

func (r *ring) sender(i int) int    { return (i + 1) % len(r.weights) }
func (r *ring) input(i int) float64 { return r.filter.Value(r.rates, r.sender(i)) }

func (r *ring) Take(v part.Volley) {
	for _, spike := range v.Spikes {
		kick := r.filter.Kick(v).Times(spike.Size)
		r.rates.X[spike.Neuron] += kick.X
		r.rates.H[spike.Neuron] += kick.H
	}
}

func (r *ring) Prepare(current *part.Current) { current.Add(1, r.current) }

func (r *ring) Deliver(shard part.Shard) {
	for i := shard.Lo; i < min(shard.Hi, len(r.weights)); i++ {
		r.current[i] = r.weights[i] * r.input(i)
	}
}

func (r *ring) Update(target []float64) (finite bool) {
	for i, x := range target {
		r.weights[i] -= r.rate * (r.weights[i]*r.input(i) - x) * r.input(i)
	}
	return part.Finite(floats.Sum(r.weights))
}

func (r *ring) Output(dst []float64, chosen []int) {
	for k, i := range chosen {
		dst[k] = r.weights[i] * r.input(i)
	}
}

func (r *ring) AddWeights(w matrix.Matrix) {
	for i, weight := range r.weights {
		w.Rows[i][r.sender(i)] += weight
	}
}

func (r *ring) Arrays() []archive.Array {
	return []archive.Array{archive.Vector("ring_weights", f8, r.weights), r.rates.Array("ring_rates", len(r.weights))}
}

func (r *ring) Learned() []float64             { return r.weights }
func (r *ring) Reset()                         {}
func (r *ring) Unallocated() int64             { return 0 }
func (r *ring) End()                           {}
func (r *ring) MakeRoom(archive.Lengths) error { return nil }
func (r *ring) Restore() error                 { return nil }

// ringExperiment asks for a current of 3 into each of some LIF neurons that fire by themselves.
func ringExperiment(t *testing.T, size int) Experiment {
	spec.Rules.Kinds["ring"] = ringRule{} // This is the one line elsewhere.
	t.Cleanup(func() { delete(spec.Rules.Kinds, "ring") })
	neuron := LIF()
	neuron.Bias = -30
	return Experiment{
		Network: Network{Neuron: neuron, Size: size, StaticWeights: SparseMatrix(size, size, nil, nil, nil), Noise: 1},
		Rule:    ringRule{Rate: 1e-5, Synapse: Synapse{Decay: 100 * ms}},
		Target:  affine{make(sines, size), 0, 3},
		Settle:  300 * ms, Train: 500 * ms, Test: 100 * ms,
	}
}

func TestANewRuleLearnsAndIsSaved(t *testing.T) {
	e := ringExperiment(t, 40)
	want := must(e.Run(t.Context()))
	output := want.TestOutput()
	if mean := floats.Sum(output.Values) / float64(len(output.Values)); output.Dim != 40 || math.Abs(mean-3) > 0.3 {
		t.Errorf("%d currents have the mean %g, want 40 and 3", output.Dim, mean)
	}
	if want.TestRate < 1.05*want.SettleRate || want.Learned != nil {
		t.Errorf("the rate went from %g to %g Hz, or there are decoders", want.SettleRate, want.TestRate)
	}

	early, path := e, filepath.Join(t.TempDir(), "ring.force")
	early.Train = 123 * ms
	must(0, must(early.Trained(t.Context())).Clone().Save(path))
	sim := must(Load(path))
	got := must(sim.Continue(t.Context(), e))
	if got.Digest != want.Digest || !reflect.DeepEqual(got.TestOutput(), output) || sim.Parameters().Rule != e.Rule {
		t.Error("a saved simulation goes another way")
	}
	if w := sim.Weights(); w.At(0, 1) <= 0 || w.At(1, 0) != 0 {
		t.Errorf("the weights between the first neurons are %g and %g", w.At(0, 1), w.At(1, 0))
	}
}

func TestARuleWithoutDecodersScales(t *testing.T) {
	const size = 100_000
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	e := ringExperiment(t, size)
	e.Network.StaticWeights = SparseMatrix(size, size, []int{size - 1, 5}, []int{0, size - 1}, []float64{1, 1})
	e.Settle, e.Train, e.Test, e.Network.Noise = 0, 500*time.Microsecond, 0, 0
	e.Record = Record{Outputs: []int{size - 1}, Spikes: Probe{Neurons: First(size)[size-50:]}}
	var digests []string
	for _, cores := range []int{1, 3} {
		runtime.GOMAXPROCS(cores)
		sim := must(e.Start())
		result := must(sim.Continue(t.Context(), e))
		if saved := len(must(sim.MarshalBinary())); saved > 200*size || len(result.Spikes) == 0 {
			t.Errorf("the state takes %d bytes, and the last neurons fired %d spikes", saved, len(result.Spikes))
		}
		digests = append(digests, result.Digest)
	}
	if len(slices.Compact(digests)) != 1 || e.Memory() > 1<<28 {
		t.Errorf("the digests are %v, and the memory %d bytes", digests, e.Memory())
	}
}

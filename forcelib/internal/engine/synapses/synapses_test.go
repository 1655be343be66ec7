package synapses

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/part"
)

func TestSpikesReachNeuronsOfEveryBand(t *testing.T) {
	for _, size := range []int{100, bandSize, bandSize + 1, 100_000} {
		rng, want := rand.New(rand.NewPCG(1, 2)), make([]float64, size)
		senders := []int{0, size / 2, size - 1}
		weights := NewSparse(size, 0, func(add func(from, to int, weight float64)) {
			for _, from := range senders {
				for to := (size - 1) % 7; to < size; to += 7 {
					weight := rng.NormFloat64()
					add(from, to, weight)
					want[to] += weight
				}
			}
		})
		if !weights.valid() {
			t.Fatalf("%d neurons: the weights are not valid", size)
		}
		var shards []part.Shard
		for k := range 4 {
			lo, hi := matrix.Span(kernel.Pad(size), k, 4)
			shards = append(shards, part.Shard{Index: k, Lo: lo, Hi: hi})
		}
		bank := filter.Bank{Step: time.Millisecond, Unit: time.Second}
		s := New("", weights, bank.Filter(0, time.Second), shards, matrix.NewOps())
		var volley part.Volley
		for _, j := range senders {
			volley.Spikes = append(volley.Spikes, part.Spike{Neuron: int64(j), Size: 1})
		}
		s.Take(volley)
		got, listed := make([]float64, size), make([]float64, size)
		s.Values(got)
		weights.Each(func(_, to int, weight *float64) { listed[to] += *weight })
		for i := range want {
			if math.Abs(got[i]-want[i]) > 1e-12 || listed[i] != want[i] {
				t.Fatalf("%d neurons: neuron %d gets %g and lists %g, want %g", size, i, got[i], listed[i], want[i])
			}
		}
	}
}

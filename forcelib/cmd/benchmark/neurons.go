package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// neurons times training trials of the balanced network of docs/neurons.md. The peer draws
// a network of its own with the same statistics, so the two must fire at about the same rate.
func neurons() {
	table("One RLS for each neuron: a training trial of the balanced network", "N", "forcelib", "Numba", "Ratio")
	var peer struct {
		Seconds, Rate float64
		Note          string
	}
	for _, size := range []int{4096, 50_000} {
		trials, e := max(1, 20_000/size), balanced(size)
		var us, them, ratios []float64
		for range *rounds {
			// One update brings P into memory. It comes after the volley with which the neurons start.
			sim := must(e.Start())
			must(sim.Advance(context.Background(), forcelib.Phase{Duration: 20 * time.Millisecond}))
			must(sim.Advance(context.Background(), forcelib.Phase{Duration: time.Millisecond, Target: e.Target}))
			start, rate := time.Now(), 0.0
			for range trials {
				sim.Rewind()
				sim.Reset()
				rate += must(sim.Continue(context.Background(), e)).MeanRate / float64(trials)
			}
			seconds := time.Since(start).Seconds() / float64(trials)

			cmd := exec.Command(*python, "-B", filepath.Join(*peers, "neurons.py"), fmt.Sprint(size), fmt.Sprint(trials))
			err := answer(cmd, &peer)
			if err == nil && !(math.Abs(peer.Rate/rate-1) < 0.15) {
				err = fmt.Errorf("the peer's neurons fire at %.2f Hz, and ours at %.2f Hz", peer.Rate, rate)
			}
			if err != nil {
				failure("%v", err)
				return
			}
			us, them, ratios = append(us, seconds), append(them, peer.Seconds), append(ratios, peer.Seconds/seconds)
		}
		fmt.Printf("| %d | %.2f s | %.2f s | %.1f× |\n", size, middle(us), middle(them), middle(ratios))
	}
	fmt.Printf("\nPeer: %s.\n", peer.Note)
}

// balanced is one trial: 800 ms free, 200 ms of a constant cue, and a second of learning.
// Its targets are sines around a total current of 0.
func balanced(size int) forcelib.Experiment {
	const k, l, ms = 205, 29, time.Millisecond
	rng, half := rand.New(rand.NewPCG(1, 2)), size/2
	strengths := [2][2]float64{{0.15, 1}, {-0.75, -1}}
	var to, from []int
	var weights []float64
	for j := range size {
		var receivers []int
		for len(receivers) < 2*k {
			for range 2*k - len(receivers) {
				receivers = append(receivers, rng.IntN(size))
			}
			slices.Sort(receivers)
			receivers = slices.Compact(receivers)
		}
		for _, i := range receivers {
			to, from = append(to, i), append(from, j)
			weights = append(weights, strengths[j/half][i/half]*0.020/math.Sqrt(k))
		}
	}
	bias := slices.Repeat([]float64{0.12 * math.Sqrt(k)}, size)
	cos, sin := make([]float64, size), make([]float64, size)
	for i := range size {
		if i >= half {
			bias[i] = 0.08 * math.Sqrt(k)
		}
		sin[i], cos[i] = math.Sincos(2 * math.Pi * rng.Float64())
	}
	return forcelib.Experiment{
		Network: forcelib.Network{
			Neuron: forcelib.LIFNeuron{Tau: 10 * ms, VThreshold: 1}, Size: size, Excitatory: half, Step: ms / 10,
			StaticWeights: forcelib.SparseMatrix(size, size, to, from, weights), Bias: forcelib.Columns(bias),
			Synapse: forcelib.Synapse{Decay: 3 * ms}, LearnedSynapse: forcelib.Synapse{Decay: 150 * ms}, InputGain: 1,
		},
		Rule:  forcelib.NeuronRLS{Senders: 2 * l, Initial: 0.010 / math.Sqrt(l), Balance: 0.01 / 0.8, FreeSigns: true},
		RLS:   forcelib.RLS{Every: 10 * ms, InitialP: 1e-6 / 0.8},
		Input: signals.Box(800*ms, time.Second, 1),
		Target: signals.Func(size, func(t float64, dst []float64) {
			s, c := math.Sincos(2 * math.Pi * t)
			for i := range dst {
				dst[i] = (s*cos[i]+c*sin[i])/2 - bias[i]
			}
		}),
		Settle: time.Second, Train: time.Second, Record: forcelib.Nothing(),
	}
}

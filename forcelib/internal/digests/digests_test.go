// Package digests tests that a seed gives the same bits on every processor: those in testdata/digests.json.
package digests

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

var write = flag.Bool("write", false, "write the digests anew, after a change that is meant to move last bits")

const ms = time.Millisecond

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func digestOf(values []float64) string {
	sum := sha256.Sum256(must(binary.Append(nil, binary.LittleEndian, values)))
	return fmt.Sprintf("%x", sum[:8])
}

func sample(s forcelib.Signal, every time.Duration, n int) forcelib.Series {
	return signals.Sample(s, forcelib.Series{Every: every, Dim: 1, Values: make([]float64, n)})
}

func functions() map[string]func() []float64 {
	all := map[string]func() []float64{}
	for name, f := range map[string]func(*rand.Rand) float64{
		"exp":         func(r *rand.Rand) float64 { return scalar.Exp(300 * scalar.Normal(r)) },
		"log":         func(r *rand.Rand) float64 { return scalar.Log(scalar.Exponential(r)) },
		"log1p":       func(r *rand.Rand) float64 { return scalar.Log1p(-r.Float64()) },
		"pow":         func(r *rand.Rand) float64 { return scalar.Pow(scalar.Exponential(r), 9*scalar.Normal(r)) },
		"whole-pow":   func(r *rand.Rand) float64 { return scalar.WholePow(scalar.Normal(r), int64(r.IntN(80)-40)) },
		"sin":         func(r *rand.Rand) float64 { return scalar.Sin(math.Ldexp(scalar.Normal(r), r.IntN(40))) },
		"cos":         func(r *rand.Rand) float64 { return scalar.Cos(9 * scalar.Normal(r)) },
		"tanh":        func(r *rand.Rand) float64 { return scalar.Tanh(scalar.Normal(r)) },
		"erfinv":      func(r *rand.Rand) float64 { return scalar.Erfinv(r.Float64()) },
		"normal":      scalar.Normal,
		"exponential": scalar.Exponential,
	} {
		all[name] = func() []float64 {
			rng, values := rand.New(rand.NewPCG(1, 2)), make([]float64, 30000)
			for i := range values {
				values[i] = f(rng)
			}
			return values
		}
	}
	return all
}

func targets() map[string]func() []float64 {
	tune := must(signals.ParseMelody("slot 100ms\nE C G"))
	all := map[string]func() []float64{
		"scene": func() []float64 { return must(media.GeneratedScene(6, 12)).Frames.Values },
		"tones": func() []float64 { return must(signals.Tones(sample(tune, ms, 300), tune.Pitches())).Values },
		"song": func() []float64 {
			song := signals.GeneratedSong()
			start := signals.Sound{Rate: song.Rate, Channels: 1, Values: song.Values[:song.Rate/5]}
			return append(must(signals.Spectrogram(start)).Values, song.Values...)
		},
	}
	for name, s := range map[string]forcelib.Signal{
		"sines":       signals.Product(signals.Sine(4), signals.Sum(signals.Sine(6), signals.Triangle(7))),
		"van-der-pol": signals.VanDerPol(5),
		"lorenz":      signals.Lorenz(),
		"melody":      tune,
		"hdts":        signals.Stack(signals.HDTS(7, 300*ms), signals.OverlappingHDTS(7, 300*ms)),
		"gaussians":   signals.GaussianHDTS(7, 300*ms, 33*ms),
		"noisy":       signals.Noisy(signals.Sine(5), 0.3, 1),
		"data":        signals.Scale(signals.Speed(signals.Shift(signals.Repeated(sample(tune, 7*ms, 40)), ms), 1.1), 0.7),
	} {
		all[name] = func() []float64 { return sample(s, 377*time.Microsecond, 2000).Values }
	}
	return all
}

func experiments(t *testing.T) map[string]forcelib.Experiment {
	custom := forcelib.CustomNeuron{
		Equations: `
			dv/dt = (10*(-70 - v) + 20*exp(min((v + 50)/2, 10)) - w + I + 9*sin(v) + 9*cos(w)) / 200
			dw/dt = (20*tanh((v + 70)/10) - w + log(1 + abs(w)) + sqrt(2)*abs(v)**0.3) / 30`,
		Threshold: "v > -30", Reset: "v = -58; w += 20", Refractory: 2 * ms, VMin: -70, VMax: -45, Bias: 400,
	}
	izhikevich := forcelib.Network{Neuron: forcelib.Izhikevich(), G: 5e3, Q: 5e3}
	lif := forcelib.Network{Neuron: forcelib.LIF(), G: 0.04, Q: 10}
	all := map[string]forcelib.Experiment{}
	add := func(name string, n forcelib.Network, changes ...func(e *forcelib.Experiment)) {
		n.Size, n.Seed = 50, 7
		e := forcelib.Experiment{Network: n, Target: signals.Sine(5), Settle: 20 * ms, Train: 80 * ms, Test: 10 * ms}
		e.RLS.Every = ms // With over 64 updates, P is downdated.
		for _, change := range changes {
			change(&e)
		}
		all[name] = e
	}
	add("izhikevich", izhikevich)
	add("lif", lif)
	add("theta", forcelib.Network{Neuron: forcelib.ThetaNeuron{Bias: 3e3}, G: 10, Q: 1e4})
	add("sqrt-rate", forcelib.Network{Neuron: forcelib.SqrtRate(), G: 1, Q: 1.5})
	add("tanh-rate", forcelib.Network{Neuron: forcelib.TanhRate(), G: 1.5, Q: 1})
	add("custom", forcelib.Network{Neuron: custom, G: 300, Q: 100})
	add("noise", lif, func(e *forcelib.Experiment) { e.Network.Noise = 2 })
	add("dale", izhikevich, func(e *forcelib.Experiment) { e.Network.Excitatory, e.Network.Density = 25, 0.3 })
	add("forgetting", lif, func(e *forcelib.Experiment) { e.RLS.Forgetting = 0.99 })
	add("wide", lif, func(e *forcelib.Experiment) { e.Target = signals.GaussianHDTS(40, 100*ms, 3*ms) })
	add("input-and-units", lif, func(e *forcelib.Experiment) {
		e.Input, e.Network.InputGain, e.Network.InputSphere = signals.HDTS(3, 50*ms), 5, true
		e.Target, e.Resets = signals.Scale(signals.Lorenz(), 1e3), []time.Duration{50 * ms}
		*e = e.Rescaled()
	})
	add("neuron-rls", forcelib.Network{Neuron: forcelib.LIF(), G: 0.01, Excitatory: 25}, func(e *forcelib.Experiment) {
		e.Rule = forcelib.NeuronRLS{Senders: 11, Initial: 0.002, Balance: 0.5}
		e.Target = signals.GaussianHDTS(50, 100*ms, 20*ms)
	})

	data := func(s forcelib.Signal, n int) forcelib.Series { return sample(signals.Noisy(s, 0.1, 1), 5*ms, n) }
	settings := fit.Settings{
		Size: 32, G: 0.1, Q: 100, InputGain: 100, Synapse: forcelib.Synapse{Rise: ms, Decay: 10 * ms},
		Train: ms, UpdateEvery: 5 * ms, InitialP: 1e-5, Slot: 30 * ms,
	}
	for name, job := range map[string]fit.Job{
		"fit-signal": {Target: media.Data{Series: data(signals.Lorenz(), 30)}},
		"fit-conditions": {
			Target: media.Data{Conditions: []forcelib.Series{data(signals.Sine(3), 20), data(signals.Sine(7), 20)}},
		},
		"fit-response": {
			Target: media.Data{Series: data(signals.Sine(3), 400)},
			Input:  media.Data{Series: data(signals.Lorenz(), 400)},
		},
	} {
		all[name] = must(job.Experiment(t.Context(), settings))
	}
	return all
}

func TestDigests(t *testing.T) {
	got := map[string]string{}
	for name, values := range functions() {
		got["function "+name] = digestOf(values())
	}
	for name, values := range targets() {
		got["signal "+name] = digestOf(values())
	}
	for name, e := range experiments(t) {
		result := must(e.Run(t.Context()))
		if slices.Min(result.Output.Values) == slices.Max(result.Output.Values) {
			t.Errorf("%s has learned nothing, so its digest says little", name)
		}
		got["run "+name] = result.Digest + " " + digestOf(result.Output.Values)
	}
	sine := media.Data{Series: sample(signals.Sine(10), 2*ms, 50)}
	fitted := must(fit.Run(t.Context(), fit.Job{Target: sine, Size: 96}))
	got["whole fit"] = fitted.Network.Simulation.Digest() + " " + digestOf(fitted.Output.Values)
	rates := media.Data{Series: sample(signals.Scale(signals.GaussianHDTS(3, 200*ms, 50*ms), 60), 10*ms, 20)}
	neurons := must(fit.Neurons(t.Context(), fit.NeuronJob{Rates: rates, Size: 24, Rounds: 2, Trials: 2}))
	got["whole fit of neurons"] = neurons.Network.Simulation.Digest() + " " + digestOf(neurons.Model[0].Values)

	const path = "testdata/digests.json"
	if *write {
		must(0, os.WriteFile(path, append(must(json.MarshalIndent(got, "", "  ")), '\n'), 0o666))
	}
	var want map[string]string
	must(0, json.Unmarshal(must(os.ReadFile(path)), &want))
	if len(got) != len(want) {
		t.Errorf("%d digests, but %s has %d", len(got), path, len(want))
	}
	for name, digest := range got {
		if digest != want[name] {
			t.Errorf("%s has the digest %s, want %s", name, digest, want[name])
		}
	}
	if t.Failed() {
		t.Log("If last bits were meant to change: go test ./forcelib/internal/digests -write, and then scripts/test arm")
	}
}

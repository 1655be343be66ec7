package forcelib_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

func sineExperiment() forcelib.Experiment {
	return forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 50, G: 5e3, Q: 5e3},
		Target:  signals.Sine(5), Train: time.Second,
	}
}

func TestWarningsNameTheirCause(t *testing.T) {
	const us = time.Microsecond
	lif, quick := forcelib.LIF(), forcelib.LIF()
	lif.Tau, quick.Refractory = 100*us, 20*us
	equations := func(text string, refractory time.Duration) forcelib.CustomNeuron {
		return forcelib.CustomNeuron{Equations: text, Threshold: "v > 1", Refractory: refractory}
	}
	for want, change := range map[string]func(*forcelib.Experiment){
		"rise of 10µs is too short for the step of 40µs, so a spike's pulse has an area of 4.1": func(e *forcelib.Experiment) {
			e.Network.Synapse = forcelib.Synapse{Rise: 10 * us, Decay: 20000 * us}
		},
		"decay of 40µs":             func(e *forcelib.Experiment) { e.Network.Synapse.Decay, e.Train = 40*us, 0 },
		"Tau of 100µs":              func(e *forcelib.Experiment) { e.Network.Neuron = &lif },
		"Tau of 1ms":                func(e *forcelib.Experiment) { e.Network.Neuron = forcelib.TanhRateNeuron{Tau: 1000 * us} },
		"it is rounded to 0s":       func(e *forcelib.Experiment) { e.Network.Neuron = quick },
		"time constant of 2.5ms":    func(e *forcelib.Experiment) { e.Network.Step = 1000 * us },
		"w's time constant of 20µs": func(e *forcelib.Experiment) { e.Network.Neuron = equations("dv/dt = w; dw/dt = -w/0.02", 0) },
		"it fires every 1ms":        func(e *forcelib.Experiment) { e.Network.Neuron = equations("dv/dt = I", 1000*us) },
		"target lies above 625 Hz":  func(e *forcelib.Experiment) { e.Target = signals.Sine(1250) },
		"component 1 lies above 50 Hz": func(e *forcelib.Experiment) {
			e.Target, e.RLS.Every = signals.Stack(e.Target, signals.Scale(signals.Sine(70), 0.01)), 10000*us
		},
	} {
		e := sineExperiment()
		change(&e)
		if got := e.Warning(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q in it", got, want)
		}
	}
	for _, neuron := range []forcelib.Neuron{
		forcelib.Izhikevich(), forcelib.LIF(), forcelib.Theta(), forcelib.SqrtRate(), forcelib.TanhRate(),
	} {
		e := sineExperiment()
		e.Network.Neuron, e.Target = neuron, signals.Noisy(signals.Triangle(20), 0.05, 1)
		if got := e.Warning(); got != "" {
			t.Errorf("a %T is warned of: %s", neuron, got)
		}
	}
}

func TestOneSampleInManySetsTheScale(t *testing.T) {
	for _, every := range []time.Duration{time.Millisecond, 7 * time.Microsecond} {
		data := forcelib.Series{Every: every, Dim: 1, Values: make([]float64, 60_000)}
		data.Values[1] = 100
		targets := map[string]forcelib.Signal{
			"repeated": signals.Repeated(data),
			"nested":   signals.Stack(signals.Speed(signals.Repeated(data), 1.001)),
		}
		if every == time.Millisecond {
			targets["played once"] = signals.Sampled(data)
		}
		for name, target := range targets {
			e := sineExperiment()
			e.Target, e.Train = target, time.Minute
			if got := e.Rescaled().Units; got.Offset[0] != 50 || got.Scale[0] != 50 {
				t.Errorf("%s, %v apart: got %v, want 50 and 50", name, every, got)
			}
			if got := e.Warning(); !strings.Contains(got, "largest value is about 1e+02") {
				t.Errorf("%s, %v apart: the warning is %q", name, every, got)
			}
		}
	}
}

func TestARunawayBlamesOnlyWhatActs(t *testing.T) {
	stuck := forcelib.CustomNeuron{Equations: "dv/dt = 0", Threshold: "v >= 0", Reset: "v = 1"}
	for want, change := range map[string]func(*forcelib.Network){
		"; try a smaller G or Bias, or to":     func(n *forcelib.Network) { n.G = 1e6 },
		"; try a smaller Noise or Bias, or to": func(n *forcelib.Network) { n.G, n.Noise = 0, 1e6 },
		"Hz; check the neuron's Equations":     func(n *forcelib.Network) { n.G, n.Neuron = 0, stuck },
		"Hz; the synapse's rise of 1µs":        func(n *forcelib.Network) { n.Synapse = forcelib.Synapse{Rise: 1e3, Decay: 2e7} },
	} {
		e := sineExperiment()
		e.Settle = time.Second
		change(&e.Network)
		_, err := e.Run(t.Context())
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "Q") {
			t.Errorf("got %v, want %q in it, and no Q before any learning", err, want)
		}
	}
}

func TestAQIsSuggestedForABriefPulse(t *testing.T) {
	e := sineExperiment()
	e.Network.Size = 300
	e.Target, e.Train = signals.Box(time.Millisecond, 2*time.Millisecond, 1), 20*time.Second
	if q, err := e.SuggestQ(t.Context()); err != nil || !(q > 0) || math.IsInf(q, 0) {
		t.Errorf("got %v, %v", q, err)
	}
}

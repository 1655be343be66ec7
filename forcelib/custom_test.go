package forcelib

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"
)

// spelledOut has two of the built-in models, written as equations.
var spelledOut = map[string]CustomNeuron{
	"izhikevich": {
		Equations: `
			dv/dt = (k*(v-rest)*(v+20) - u + I) / C  # pA over pF
			du/dt = -u/100
			C = 250; k = C/100; rest = -60`,
		Threshold: "v >= 30", Reset: "v = -65; u += 200",
		VMin: -60, VMax: 30, Bias: 1000,
	},
	"lif": {
		Equations: "dv/dt = (I - v) / 0.01", Threshold: "v >= -40", Reset: "v = -65",
		Refractory: 2 * ms, Unit: time.Second, VMin: -65, VMax: 30, Bias: -40, Balanced: true,
	},
}

func TestEquationsGiveTheBuiltInModelsSpikes(t *testing.T) {
	for name, neuron := range spelledOut {
		e := small()[name].WithDefaults()
		e.Record.Spikes.Neurons = First(e.Network.Size)
		want := must(e.Run(t.Context()))
		e.Network.Neuron = neuron
		got := must(e.Run(t.Context()))
		if len(want.Spikes) < 200 {
			t.Fatalf("%s: only %d spikes", name, len(want.Spikes))
		}
		sameSpikes(t, got.Spikes, want.Spikes)
		near(t, name+" output", got.Output.Values, want.Output.Values, 1e-7)
	}
}

func TestEquationsOfManyVariables(t *testing.T) {
	// A harmonic oscillator that counts the times it passes its peak, and swaps two labels there.
	e := Experiment{Network: Network{Size: 3, Step: time.Microsecond, Neuron: CustomNeuron{
		Equations: "dv/dt = 0; dx/dt = w*y; dy/dt = -w*x; da/dt = 0; db/dt = 0; w = 2*pi/sqrt(abs(-100))",
		Initial:   "y = 1; a = 7; b = max(a, 2) + pow(2, 3)",
		Threshold: "x > 0.9 && y < 0", Reset: "v = a; a = b; b = v", Refractory: 5 * ms,
	}}, Test: 30 * ms, Record: Record{Voltage: Probe{Neurons: []int{2}, Every: 10 * ms}}}
	r := must(e.Run(t.Context()))
	near(t, "labels", r.Voltage.Values, []float64{7, 15, 7}, 0)
	if len(r.Spikes) != 9 || (r.Spikes[8].Time-22500*time.Microsecond).Abs() > 2*time.Microsecond {
		t.Errorf("spikes %v, want three each, a quarter into each period", r.Spikes)
	}
}

func TestFaultyEquationsAreNamed(t *testing.T) {
	for want, change := range map[string]func(*CustomNeuron){
		"Neuron.Equations: line 1, column 9: tau is not defined": func(n *CustomNeuron) { n.Equations = "dv/dt = tau * v" },
		"Neuron.Threshold: line 1, column 1: want one condition": func(n *CustomNeuron) { n.Threshold = "30" },
		"Neuron.Reset: line 1, column 1: want an assignment":     func(n *CustomNeuron) { n.Reset = "w = 0" },
		"Neuron.Initial: line 1, column 5: x is not defined":     func(n *CustomNeuron) { n.Initial = "v = x" },
		"Neuron.VMin": func(n *CustomNeuron) { n.VMin = 99 },
	} {
		n := spelledOut["lif"]
		change(&n)
		if err := (Experiment{Network: Network{Neuron: n, Size: 1}}).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
	n := CustomNeuron{Equations: "dv/dt = 0; dw/dt = log(v)", Threshold: "v > 0", VMin: -2, VMax: -1}
	_, err := Experiment{Network: Network{Neuron: n, Size: 5}, Test: ms}.Run(t.Context())
	if diverged, ok := errors.AsType[*DivergenceError](err); !ok || !math.IsNaN(diverged.Rate) {
		t.Errorf("a NaN in the second variable gave %v", err)
	}
}

// The file was saved by the first release, in which "tau = 20 // 10" had a comment.
func TestSavedCommentsStayComments(t *testing.T) {
	sim := must(Load("testdata/v1/comments.force"))
	got := must(sim.Advance(t.Context(), Phase{Duration: time.Second})).MeanRate
	if want := 41.125; got != want {
		t.Errorf("it fires at %v Hz, and did at %v Hz", got, want)
	}
}

func FuzzEquations(f *testing.F) {
	for _, n := range spelledOut {
		f.Add(n.Equations, n.Threshold, n.Reset)
	}
	f.Add("dv/dt=min(v,exp(-I))//x", "v<1||v>2", "v*=2")
	f.Fuzz(func(t *testing.T, equations, threshold, reset string) {
		e := Experiment{Network: Network{Size: 2, Neuron: CustomNeuron{Equations: equations, Threshold: threshold, Reset: reset, Initial: reset}}, Test: ms / 5}
		e.Record.Voltage = Probe{Neurons: First(2), Every: ms / 25}
		if r, err := e.Run(t.Context()); err == nil && !finite(r.Voltage.Values[9]) {
			t.Errorf("the voltage is %v, without an error", r.Voltage.Values)
		}
	})
}

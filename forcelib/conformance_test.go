package forcelib

import (
	"cmp"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib/internal/engine/synapses"
)

type conformanceCase struct {
	Model           string
	TimeUnit        string `json:"time_unit"`
	Neuron          map[string]float64
	Dt              float64
	TauRise         float64 `json:"tau_rise"`
	TauDecay        float64 `json:"tau_decay"`
	InitialP        float64 `json:"initial_p"`
	UpdateEvery     int     `json:"update_every_steps"`
	Steps           struct{ Settle, Train, Test int }
	TargetHz        []float64    `json:"target_hz"`
	StaticWeights   [][3]float64 `json:"static_weights"`
	FeedbackWeights [][]float64  `json:"feedback_weights"`
	InputWeights    [][]float64  `json:"input_weights"`
	InitialVoltage  []float64    `json:"initial_voltage"`
	HDTS            *struct {
		Pulses int
		Period float64
	}
	OutputEvery int `json:"output_every_steps"`
	Want        struct {
		Spikes           [][2]int
		Output, Decoders [][]float64
		OutputEvery      int `json:"output_every_steps"`
	}
}

// TestConformance runs the cases in testdata, or in the folder that FORCE_CASES names, on every kernel tier.
func TestConformance(t *testing.T) {
	folder := cmp.Or(os.Getenv("FORCE_CASES"), filepath.Join("testdata", "conformance"))
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return filepath.Ext(e.Name()) != ".json" })
	if len(entries) == 0 {
		t.Fatalf("no cases in %s", folder)
	}
	for _, entry := range entries {
		t.Run(strings.TrimSuffix(entry.Name(), ".json"), func(t *testing.T) {
			var c conformanceCase
			if err := json.Unmarshal(must(os.ReadFile(filepath.Join(folder, entry.Name()))), &c); err != nil {
				t.Fatal(err)
			}
			onEachTier(t, c.check)
		})
	}
}

func (c conformanceCase) duration(x float64) time.Duration {
	unit := map[string]time.Duration{"s": time.Second, "ms": time.Millisecond}[c.TimeUnit]
	return time.Duration(math.Round(x * float64(unit)))
}

func (c conformanceCase) experiment() Experiment {
	p, dt := c.Neuron, c.duration(c.Dt)
	neuron := map[string]Neuron{
		"izhikevich": IzhikevichNeuron{C: p["C"], K: p["k"], VRest: p["v_rest"], VThreshold: p["v_threshold"],
			VPeak: p["v_peak"], VReset: p["v_reset"], A: p["a"], B: p["b"], D: p["d"], Bias: p["bias"]},
		"lif":   LIFNeuron{c.duration(p["tau_m"]), c.duration(p["refractory"]), p["v_threshold"], p["v_reset"], p["bias"]},
		"theta": ThetaNeuron{p["bias"]},
	}[c.Model]
	size := len(c.InitialVoltage)
	e := Experiment{
		Network: Network{Neuron: neuron, Size: size, Step: dt, Synapse: Synapse{c.duration(c.TauRise), c.duration(c.TauDecay)}},
		Target:  sines(c.TargetHz),
		RLS:     RLS{Every: time.Duration(c.UpdateEvery) * dt, InitialP: c.InitialP, Undivided: true},
		Settle:  time.Duration(c.Steps.Settle) * dt, Train: time.Duration(c.Steps.Train) * dt, Test: time.Duration(c.Steps.Test) * dt,
		Record: Record{
			Output: Probe{Every: time.Duration(cmp.Or(c.OutputEvery, c.Want.OutputEvery)) * dt},
			Spikes: Probe{Neurons: First(size)},
		},
		MaxRate: math.Inf(1),
	}
	if c.HDTS != nil {
		e.Input, e.Network.InputGain = pulses{c.HDTS.Pulses, c.duration(c.HDTS.Period).Seconds()}, 1 // The case has its own weights.
	}
	return e
}

func (c conformanceCase) check(t *testing.T) {
	e := c.experiment()
	d := e.design()
	w := d.emptyWiring()
	slices.SortFunc(c.StaticWeights, func(a, b [3]float64) int {
		return cmp.Or(cmp.Compare(a[1], b[1]), cmp.Compare(a[0], b[0]))
	})
	w.static = synapses.NewSparse(e.Network.Size, 0, func(add func(from, to int, weight float64)) {
		for _, entry := range c.StaticWeights {
			add(int(entry[1]), int(entry[0]), entry[2])
		}
	})
	transposeInto(w.encoders.Rows, c.FeedbackWeights)
	transposeInto(w.input.Rows, c.InputWeights)
	s := d.start(w)
	s.neurons.Start(c.InitialVoltage)
	got, err := s.Continue(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}

	var want []Spike
	for _, spike := range c.Want.Spikes {
		want = append(want, Spike{s.timeOf(int64(spike[0])), spike[1]})
	}
	sameSpikes(t, got.Spikes, want)
	near(t, "output", got.Output.Values, slices.Concat(c.Want.Output...), 1e-7)
	near(t, "decoders", got.Learned.RawMatrix().Data, slices.Concat(c.Want.Decoders...), 1e-7)
}

func transposeInto(dst, src [][]float64) {
	for i, row := range src {
		for k, x := range row {
			dst[k][i] = x
		}
	}
}

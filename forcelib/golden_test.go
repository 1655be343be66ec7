package forcelib_test

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// The files in testdata/golden hold what the release at commit 0a2be61 did in the runs below. They are never
// rewritten. This file uses only exported names, so a copy of it in a checkout of a release makes that release's.
var writeGolden = flag.Bool("write-golden", false, "write the files that testdata/golden lacks")

// goldenRuns are too short for chaos to turn a different rounding into a different spike.
func goldenRuns() map[string]forcelib.Experiment {
	const ms = time.Millisecond
	adaptive := forcelib.CustomNeuron{
		Equations: `
			dv/dt = (leak*(rest - v) + leak*2*exp(min((v + 50)/2, 10)) - w + I) / 200
			dw/dt = (2*(v - rest) - w) / 30
			leak = 10; rest = -70`,
		Threshold: "v > -30", Reset: "v = -58; w += 20", Initial: "w = 10",
		Refractory: 2 * ms, VMin: -70, VMax: -45, Bias: 400,
	}
	spelledLIF := forcelib.CustomNeuron{
		Equations: "dv/dt = (I - v) / 0.01", Threshold: "v >= -40", Reset: "v = -65",
		Refractory: 2 * ms, Unit: time.Second, VMin: -65, VMax: 30, Bias: -38, Balanced: true,
	}
	izhikevich := forcelib.Izhikevich()
	single, alpha := forcelib.Synapse{Decay: 20 * ms}, forcelib.Synapse{Rise: 9 * ms, Decay: 9 * ms}
	runs := map[string]forcelib.Experiment{}
	for name, network := range map[string]forcelib.Network{
		"izhikevich":      {Neuron: izhikevich, G: 5e3, Q: 5e3},
		"lif":             {Neuron: forcelib.LIF(), G: 0.04, Q: 10, InputGain: 5},
		"theta":           {Neuron: forcelib.ThetaNeuron{Bias: 3e3}, G: 10, Q: 1e4},
		"sqrt-rate":       {Neuron: forcelib.SqrtRate(), G: 1, Q: 1.5},
		"tanh-rate":       {Neuron: forcelib.TanhRate(), G: 1.5, Q: 1},
		"custom-adaptive": {Neuron: adaptive, G: 300, Q: 100},
		"custom-lif":      {Neuron: spelledLIF, G: 0.04, Q: 0.1},
		"single-synapse":  {Neuron: izhikevich, G: 5e3, Q: 5e3, Synapse: single, Density: 0.3},
		"alpha-synapse":   {Neuron: izhikevich, G: 5e3, Q: 5e3, Synapse: alpha, InputGain: 2e3, InputSphere: true},
		"dale":            {Neuron: izhikevich, G: 5e3, Q: 3e3, Excitatory: 25, Density: 0.3},
		"many-outputs":    {Neuron: izhikevich, G: 5e3, Q: 1e3},
	} {
		network.Size, network.Seed = 50, 7
		e := forcelib.Experiment{Network: network, Target: signals.Sine(5), Settle: 30 * ms, Train: 120 * ms, Test: 50 * ms}
		e.Record.Spikes.Neurons = forcelib.First(network.Size)
		e.Record.Output.Every = 10 * ms
		if network.InputGain > 0 {
			e.Input = signals.Sine(11)
		}
		if name == "many-outputs" {
			e.Target = signals.HDTS(40, 200*ms)
			e.Record.Output.Every = 100 * ms
		}
		runs[name] = e
	}
	return runs
}

// A goldenResult is what is kept of a run. Rate neurons have only their output.
type goldenResult struct {
	Spikes [][2]int  `json:"spikes"` // each a step and a neuron
	Output []float64 `json:"output"`
}

func TestGoldenSpikes(t *testing.T) {
	for name, e := range goldenRuns() {
		t.Run(name, func(t *testing.T) {
			result, err := e.Run(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			got := goldenResult{Output: result.Output.Values}
			for _, spike := range result.Spikes {
				got.Spikes = append(got.Spikes, [2]int{int(spike.Time / e.WithDefaults().Network.Step), spike.Neuron})
			}
			want := readGolden(t, filepath.Join("testdata", "golden", name+".json"), got)
			if len(got.Spikes) != len(want.Spikes) || len(got.Output) != len(want.Output) {
				t.Errorf("%d spikes and %d values of the output, but the release had %d and %d",
					len(got.Spikes), len(got.Output), len(want.Spikes), len(want.Output))
			}
			for k := range min(len(got.Spikes), len(want.Spikes)) {
				if got.Spikes[k] != want.Spikes[k] {
					t.Fatalf("spike %d has the step and neuron %v, but the release had %v", k, got.Spikes[k], want.Spikes[k])
				}
			}
			tolerance := 1e-6 * (slices.Max(want.Output) - slices.Min(want.Output))
			for k := range min(len(got.Output), len(want.Output)) {
				if !(math.Abs(got.Output[k]-want.Output[k]) < tolerance) {
					t.Fatalf("value %d of the output is %v, but the release had %v", k, got.Output[k], want.Output[k])
				}
			}
		})
	}
}

// readGolden reads a file. Under -write-golden, one that is missing is first written with what the run gave.
func readGolden(t *testing.T, path string, got goldenResult) (want goldenResult) {
	t.Helper()
	data, err := os.ReadFile(path)
	if os.IsNotExist(err) && *writeGolden {
		data, _ = json.Marshal(got)
		err = os.WriteFile(path, append(data, '\n'), 0o666)
	}
	if err == nil {
		err = json.Unmarshal(data, &want)
	}
	if err != nil {
		t.Fatal(err)
	}
	return want
}

package media

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

func TestSavedSeriesReadBackExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 12 {
		want := forcelib.Series{Start: time.Duration(rng.IntN(1e6)) * time.Millisecond, Every: time.Duration(1+rng.IntN(999)) * time.Microsecond, Dim: 1 + rng.IntN(30)}
		for range want.Dim * (31 + rng.IntN(9)) {
			want.Values = append(want.Values, rng.NormFloat64()*math.Pow(10, float64(rng.IntN(40)-20)))
		}
		path := filepath.Join(t.TempDir(), []string{"out.csv", "out.NPZ"}[trial%2])
		must(0, SaveSeries(path, want))
		if got, err := Read(t.Context(), path, Options{}); err != nil || !reflect.DeepEqual(got.Series, want) {
			t.Errorf("%s: from %v every %v, want %v and %v: %v", path, got.Series.Start, got.Series.Every, want.Start, want.Every, err)
		}
	}
}

func TestExportsAsText(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	holds := func(err error, want string) {
		t.Helper()
		if got, _ := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
	series := forcelib.Series{Start: time.Second, Every: time.Millisecond, Dim: 2, Values: []float64{-1, 2}}
	holds(SaveSeries(path, series, "=cmd()", "a,b"), "time_s,'=cmd(),\"a,b\"\n1,-1,2\n")
	holds(SaveSpikes(path, nil), "time_s,neuron\n")
	holds(SaveSpikes(path, []forcelib.Spike{{Time: 1500 * time.Microsecond, Neuron: 49999}}), "time_s,neuron\n0.0015,49999\n")
	holds(SaveMatrix(path, mat.NewDense(2, 2, []float64{1, 2, 3, 4}).T()), "1,3\n2,4\n")
	if SaveSeries(path, series, "one") == nil || SaveMatrix(path, nil) == nil || SaveSpikes(path+".xls", nil) == nil {
		t.Error("too few names, no matrix or an unknown format was accepted")
	}
	holds(nil, "1,3\n2,4\n")
}

// everything is an experiment with every kind of signal that JSON can hold.
func everything() forcelib.Experiment {
	data, sine := forcelib.Series{Every: 3 * ms, Dim: 1, Values: []float64{0.1, -0.7, 1e-7}}, signals.Sine(5)
	neuron := forcelib.Izhikevich()
	neuron.Bias = 0
	e := signals.Trials(forcelib.Experiment{
		Network: forcelib.Network{Neuron: neuron, Size: 30, G: 5e3, Q: 1e3, InputGain: 4e3, Noise: 9, Seed: math.MaxUint64},
		RLS:     forcelib.RLS{Forgetting: 0.999}, MaxRate: math.Inf(1),
		Record: forcelib.Record{Voltage: forcelib.Probe{Neurons: []int{0, 7}, Every: 80 * time.Microsecond}},
	}, []signals.Trial{{Duration: 40 * ms, Mask: signals.Box(5*ms, 30*ms, 1), Target: signals.Sum(
		signals.Product(sine, signals.Triangle(3)), signals.Noisy(signals.Scale(sine, 0), 0.1, 4), signals.Shift(signals.Speed(signals.Repeated(data), -2), 7*ms))}},
		[]signals.Trial{{Duration: 20 * ms, Target: signals.Sampled(data)}})
	e.Input = signals.Stack(signals.Lorenz(), signals.Flashes(data, ms), signals.OverlappingHDTS(2, 9*ms), signals.GaussianHDTS(2, 9*ms, ms),
		must(signals.ParseMelody("slot 5ms\nC# . Bb3-- C#")), signals.VanDerPol(5))
	return e.Rescaled()
}

func TestExperimentsSurviveJSON(t *testing.T) {
	path, custom := filepath.Join(t.TempDir(), "e.json"), everything()
	custom.Network.Neuron = forcelib.CustomNeuron{Equations: "dv/dt = I/1e3 - v\n", Threshold: "v > 1", Reset: "v = 0"}
	for _, e := range []forcelib.Experiment{everything(), custom} {
		must(0, SaveExperiment(path, e))
		if got, _, err := LoadExperiment(t.Context(), path); err != nil || !reflect.DeepEqual(got, e.WithDefaults()) {
			t.Errorf("%v:\n%s", err, must(os.ReadFile(path)))
		}
	}
	custom.Mask = signals.Func(1, func(float64, []float64) {})
	if err := SaveExperiment(path, custom); err == nil || !strings.Contains(err.Error(), "mask: a signal that is code") {
		t.Errorf("a function gave %v", err)
	}
}

// testdata/v1.json must never be written again: every release has to read it.
func TestJSONVersion1(t *testing.T) {
	if got, _, err := LoadExperiment(t.Context(), "testdata/v1.json"); err != nil || got.Network != everything().WithDefaults().Network ||
		!reflect.DeepEqual([]any{got.Target, got.Input, got.Mask, got.RLS, got.Resets, got.Record}, func(e forcelib.Experiment) []any {
			return []any{e.Target, e.Input, e.Mask, e.RLS, e.Resets, e.Record}
		}(everything().WithDefaults())) || len(got.Units.Scale) != 1 {
		t.Errorf("got %+v, %v", got, err)
	}
}

const brief = `{"version": 1, "experiment": {
	"network": {"neuron": {"model": "lif", "bias": -39}, "size": 2e2, "g": 0.04},
	"target": {"kind": "file", "path": "wave.csv", "rate": 100}, "train": "1.5s"}}`

func TestJSONAsPeopleWriteIt(t *testing.T) {
	dir := t.TempDir()
	load := func(text string) (forcelib.Experiment, error) {
		must(0, os.WriteFile(filepath.Join(dir, "e.json"), []byte("\ufeff"+text), 0o666))
		e, _, err := LoadExperiment(t.Context(), filepath.Join(dir, "e.json"))
		return e, err
	}
	must(0, os.WriteFile(filepath.Join(dir, "wave.csv"), []byte("x\n0\n1\n0.5\n"), 0o666))
	neuron := forcelib.LIF()
	neuron.Bias = -39
	if e, err := load(brief); err != nil || e.Network != (forcelib.Network{Neuron: neuron, Size: 200, G: 0.04}) || signals.Period(e.Target) != 30*time.Millisecond {
		t.Errorf("got %+v, %v", e, err)
	}
	for _, c := range [][3]string{
		{`"g"`, `"G"`, `experiment.network: unknown key "G": the keys are neuron, size, g,`},
		{`"bias"`, `"c"`, `experiment.network.neuron: unknown key "c"`},
		{`"train"`, `"test": "1s", "test"`, `line 3: the key "test" comes twice`},
		{`"1.5s"`, `1500`, `experiment.train: want a time with its unit`},
		{`2e2`, `2.5`, "experiment.network.size: want a whole number"},
		{`2e2`, `5000000`, "TB of memory"},
		{`"lif"`, `"adex"`, `"model" must be one of custom, izhikevich`},
		{`"kind": "file", "path": "wave.csv", "rate": 100`, `"kind": "sine"`, "experiment.target: signals.Sine: the frequency"},
		{`wave.csv`, `none.csv`, "none.csv: no such file"},
		{`"version": 1`, `"version": 2`, `"version" must be 1`},
		{`0.04}`, `0.04,}`, "line 2"},
		{`"1.5s"}}`, `"1.5s"}`, "ends too soon"},
		{`"1.5s"`, strings.Repeat("[", 9999), "nested"},
	} {
		if _, err := load(strings.Replace(brief, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %q in it", err, c[2])
		}
	}
}

func FuzzExperiment(f *testing.F) {
	f.Add(string(must(os.ReadFile("testdata/v1.json"))))
	f.Add(strings.Replace(brief, `"file", "path": "wave.csv", "rate"`, `"sine", "hz"`, 1))
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "file") || strings.Contains(text, `\u`) { // which could name any file on this machine
			return
		}
		e, _, err := decodeExperiment(t.Context(), []byte(text), "")
		if err != nil {
			return
		}
		if written, err := EncodeExperiment(e); err != nil {
			t.Errorf("what was read cannot be written: %v", err)
		} else if _, _, err := decodeExperiment(t.Context(), written, ""); err != nil {
			t.Errorf("what was written cannot be read: %v", err)
		}
	})
}

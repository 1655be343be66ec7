package media

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
)

// testdata/own.json has every key for a network of one's own, and every way to give a matrix. It is never rewritten.
func TestOwnNetworksAsJSON(t *testing.T) {
	e, _, err := LoadExperiment(t.Context(), filepath.Join("testdata", "own.json"))
	if err != nil {
		t.Fatal(err)
	}
	want := forcelib.Network{
		Neuron: forcelib.CustomNeuron{
			Equations: "dv/dt = (I - v) / tau", Threshold: "v > 1", Reset: "v = 0",
			PerNeuron: "tau", Values: forcelib.Columns([]float64{5, 10, 20}),
		},
		Size:           3,
		StaticWeights:  forcelib.Columns([]float64{0, 0, 0.5}, []float64{-1, 0, 0}, []float64{0, 0, 0}),
		Encoders:       forcelib.Columns([]float64{1, 3, 5}, []float64{2, 4, 6}),
		InputWeights:   forcelib.Columns([]float64{0.25, 0, -1}),
		Bias:           forcelib.Columns([]float64{1.1, 1.2, 1.3}),
		Feedback:       forcelib.Columns([]float64{1, 0}),
		LearnedSynapse: forcelib.Synapse{Rise: time.Millisecond, Decay: 100 * time.Millisecond},
	}
	if e.Network != want || e.Teach != 50*time.Millisecond {
		t.Errorf("got %+v", e)
	}
	path := filepath.Join(t.TempDir(), "e.json")
	if err := SaveExperiment(path, e); err != nil {
		t.Fatal(err)
	}
	again, _, err := LoadExperiment(t.Context(), path)
	if err != nil || again.Network != e.WithDefaults().Network || again.Teach != e.Teach {
		t.Errorf("written and read again, it is %+v (error: %v)", again, err)
	}
}

func TestFaultyMatricesInJSONAreNamed(t *testing.T) {
	for matrix, want := range map[string]string{
		`[[1, 2], [3]]`:      "static_weights: row 0 has 2 values, but row 1 has 1",
		`[[1, 2]]`:           "must be 2×2 (receivers by senders), but is 1×2",
		`[]`:                 "but is 0×1",
		`[[]]`:               "but is 1×0",
		`[[1, "x"]]`:         "want a number",
		`[["inf", 1]]`:       "is +Inf",
		`3`:                  "static_weights: want an object",
		`"none.csv"`:         "none.csv",
		`{"kind": "dense"}`:  "no rows",
		`{"kind": "sparse"}`: `needs its "rows"`,
		`{"kind": "sparse", "rows": 2, "columns": 2, "i": [2], "j": [0], "values": [1]}`: "lies outside",
		`{"kind": "sparse", "rows": 2, "columns": 2, "i": [1], "values": [1]}`:           "1 i, 0 j and 1 values",
	} {
		path := filepath.Join(t.TempDir(), "e.json")
		text := `{"version": 1, "experiment": {"network": {"neuron": {"model": "lif"}, "size": 2, "static_weights": ` + matrix + `}}}`
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, _, err := LoadExperiment(t.Context(), path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q in it", matrix, err, want)
		}
	}
}

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/spikeforce/forcelib/media"
)

// ratesTable is made-up rates of three named neurons, at 50 Hz.
func ratesTable() string {
	text := "time,early,late,silent\n"
	for i := range 25 {
		text += fmt.Sprintf("%g,%.1f,%.1f,0\n", float64(i)/50, 30+25*math.Cos(float64(i)/8), 30-25*math.Cos(float64(i)/8))
	}
	return text
}

func TestFitNeuronsAndPlayThem(t *testing.T) {
	t.Setenv("FORCE_CACHE", t.TempDir())
	rates, folder := tempFile(t, "rates.csv", ratesTable()), t.TempDir()
	saved, output := filepath.Join(folder, "net.force"), filepath.Join(folder, "psth.npz")
	code, stdout, stderr := force(t.Context(), "fit-neurons", rates, "--size", "100", "--rounds", "10", "--trials", "30",
		"--save", saved, "--json")
	var got map[string]any
	if code != 0 || json.Unmarshal([]byte(stdout), &got) != nil {
		t.Fatalf("exit code %d, output %q, errors %q", code, stdout, stderr)
	}
	if got["variance_explained"].(float64) < 0.8 || got["neurons"] != 3.0 || !strings.Contains(stderr, "97 hidden") {
		t.Errorf("got %v, and the remarks %q", got, stderr)
	}

	code, _, stderr = force(t.Context(), "play", saved, "--trials", "5", "--seed", "2", "--output", output,
		"--lesion", "early", "--current", "2", "--into", "3", "--during", "0.2s:0.4s")
	played, err := media.Read(t.Context(), output, media.Options{Variable: "values"})
	if code != 0 || err != nil || played.Series.Dim != 3 || played.Series.Len() != 25 {
		t.Fatalf("exit code %d, errors %q and %v", code, stderr, err)
	}
	driven := played.Series.Column(2)
	if slices.Max(played.Series.Column(0)) != 0 || slices.Max(driven[:10]) > 20 || slices.Min(driven[10:20]) < 50 {
		t.Errorf("the lesion or the current is missing: %v", played.Series.Values)
	}

	negative := tempFile(t, "negative.csv", strings.Replace(ratesTable(), "55.0", "-1", 1))
	for want, args := range map[string][]string{
		"neuron 1 has the rate -1":  {"fit-neurons", negative},
		"--size must be at least 3": {"fit-neurons", rates, "--size", "2"},
		"whole number from 1 up":    {"fit-neurons", rates, "--trials", "0"},
		"from 1 to 100":             {"play", saved, "--lesion", "7-101"},
		"needs both":                {"play", saved, "--current", "1"},
	} {
		if code, _, stderr := force(t.Context(), args...); code == 0 || !strings.Contains(stderr, want) {
			t.Errorf("%v: exit code %d and %q, want %q", args, code, stderr, want)
		}
	}
}

package main

import (
	"encoding/json"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/media"
)

// commandJSON runs a command that must succeed, with --json.
func commandJSON(t *testing.T, args ...string) (fields map[string]any, stderr string) {
	t.Helper()
	code, stdout, stderr := force(t.Context(), append(args, "--json")...)
	if err := json.Unmarshal([]byte(stdout), &fields); code != 0 || err != nil {
		t.Fatalf("%s: exit code %d, output %q, errors %q", args, code, stdout, stderr)
	}
	return fields, stderr
}

// tableOf writes a function of time as a table that starts at 100 s.
func tableOf(t *testing.T, name string, seconds float64, f func(t float64) float64) string {
	text := "time_s," + name + "\n"
	for i := range int(seconds * 100) {
		text += fmt.Sprintf("%.2f,%g\n", 100+float64(i)/100, f(float64(i)/100))
	}
	return tempFile(t, name+".csv", text)
}

// errorBetween is the error of one file against another, with no shift.
func errorBetween(t *testing.T, output, target string) (float64, media.Data) {
	t.Helper()
	got, err := media.Read(t.Context(), output, media.Options{})
	if err != nil {
		t.Fatal(err)
	}
	want, _ := media.Read(t.Context(), target, media.Options{})
	errs, err := analysis.OutputErrors(got.Series, want.Repeated())
	if err != nil {
		t.Fatal(err)
	}
	return slices.Max(errs), got
}

func wantPNG(t *testing.T, path string) {
	t.Helper()
	data, _ := os.ReadFile(path)
	if size, err := png.DecodeConfig(strings.NewReader(string(data))); err != nil || size.Height < 500 {
		t.Errorf("%s: %v, %v", path, size, err)
	}
}

func TestFitThenPlay(t *testing.T) {
	dir := t.TempDir()
	net, z, plot, spikes := filepath.Join(dir, "net.force"), filepath.Join(dir, "z.csv"), filepath.Join(dir, "fit.png"), filepath.Join(dir, "s.csv")
	wave := tableOf(t, "pressure", 0.25, func(t float64) float64 { return 900 + 50*math.Sin(8*math.Pi*t) })
	got, stderr := commandJSON(t, "fit", wave, "--size", "200", "--save", net, "--plot", plot)
	if got["diagnosis"] != "learned" || got["clock"] != "own" || got["period_s"] != 0.25 || !strings.Contains(stderr, "attempt 1: 200 neurons") {
		t.Errorf("%v, %s", got, stderr)
	}
	for _, field := range []string{"errors", "error", "rate_hz", "digest", "period_drift"} {
		if got[field] == nil {
			t.Errorf("there is no %s", field)
		}
	}
	wantPNG(t, plot)

	commandJSON(t, "play", net, "--for", "500ms", "--output", z, "--spikes", spikes, "--plot", plot)
	e, played := errorBetween(t, z, wave)
	if s := played.Series; e > 0.15 || s.Start != 0 || s.Time(s.Len()) != 500*time.Millisecond || !slices.Equal(played.Names, []string{"pressure"}) {
		t.Errorf("an error of %.2f, in %d samples of %q from %v", e, s.Len(), played.Names, s.Start)
	}
	wantPNG(t, plot)
	for want, args := range map[string][]string{
		"takes no input":    {"--input", wave},
		"has no conditions": {"--condition", "1"},
		"only a song":       {"--output", filepath.Join(dir, "a.wav")},
		"would replace":     {"--output", z, "--spikes", z},
	} {
		if code, _, stderr := force(t.Context(), append([]string{"play", net}, args...)...); code == 0 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit code %d, %q", args, code, stderr)
		}
	}
}

func TestFitAnInputThenPlayANewOne(t *testing.T) {
	net, z := filepath.Join(t.TempDir(), "net.force"), filepath.Join(t.TempDir(), "z.csv")
	pair := func(seconds, hz float64) (input, target string) {
		u := func(t float64) float64 { return math.Sin(2*math.Pi*hz*t) + math.Cos(3.7*hz*t) }
		return tableOf(t, "u", seconds, func(t float64) float64 { return 500 * u(t) }),
			tableOf(t, "y", seconds, func(t float64) float64 { return math.Abs(u(t)) })
	}
	input, target := pair(10, 1.3)
	got, _ := commandJSON(t, "fit", target, "--input", input, "--size", "200", "--save", net)
	if got["diagnosis"] != "learned" || got["linear_errors"].([]any)[0].(float64) < 0.8 {
		t.Errorf("%v", got)
	}
	input, target = pair(3, 1.1)
	commandJSON(t, "play", net, "--input", input, "--output", z)
	if e, played := errorBetween(t, z, target); e > 0.3 || played.Series.Len() != 3000 {
		t.Errorf("an error of %.2f in %d samples", e, played.Series.Len())
	}
}

func TestFitConditionsThenPlayOne(t *testing.T) {
	dir := t.TempDir()
	data, net, z := filepath.Join(dir, "data.npz"), filepath.Join(dir, "net.force"), filepath.Join(dir, "z.csv")
	var conditions []forcelib.Series
	for _, sign := range []float64{1, -1} {
		s := forcelib.Series{Every: 10 * time.Millisecond, Dim: 1}
		for i := range 20 {
			s.Values = append(s.Values, sign*math.Sin(float64(i)/6))
		}
		conditions = append(conditions, s)
	}
	if err := media.SaveConditions(data, conditions); err != nil {
		t.Fatal(err)
	}
	if got, _ := commandJSON(t, "fit", data, "--size", "300", "--save", net); got["diagnosis"] != "learned" || got["conditions"] != 2.0 {
		t.Errorf("%v", got)
	}
	commandJSON(t, "play", net, "--condition", "2", "--output", z)
	played, err := media.Read(t.Context(), z, media.Options{})
	if err != nil || math.Abs(played.Series.Values[played.Series.Len()/2]+1) > 0.2 {
		t.Errorf("the second condition should be near −1 in its middle: %v", err)
	}
	if code, _, stderr := force(t.Context(), "play", net, "--condition", "0"); code != 2 || !strings.Contains(stderr, "from 1 to 2") {
		t.Errorf("exit code %d, %q", code, stderr)
	}
}

func TestFitTakesAMelodyAndANeuron(t *testing.T) {
	sound := filepath.Join(t.TempDir(), "tune.wav")
	neuron := tempFile(t, "n.json", `{"model": "lif", "tau": "5ms"}`)
	got, _ := commandJSON(t, "fit", tempFile(t, "tune.txt", "# Two notes\nslot 100ms\nE G"), "--size", "200", "--neuron", neuron, "--output", sound)
	heard, err := media.ReadSound(t.Context(), sound)
	if fmt.Sprint(got["names"]) != "[E G]" || got["diagnosis"] != "learned" || err != nil || heard.Duration() < 190*time.Millisecond {
		t.Errorf("%v, %v", got, err)
	}
}

func TestRunPlotsItsTest(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "run.png")
	runJSON(t, "lif-sine"+tiny, "--plot", plot)
	wantPNG(t, plot)
}

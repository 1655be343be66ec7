package main

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

func writeOrFail(t *testing.T, name, text string) {
	t.Helper()
	err := os.WriteFile(name, []byte(text), 0o600)
	if err != nil {
		t.Fatal(err)
	}
}

// writeWave writes 300 ms of a function of time as a table.
func writeWave(t *testing.T, name string, f func(t float64) float64) {
	text := "time,x\n"
	for k := range 300 {
		text += fmt.Sprintf("%g,%g\n", float64(k)/1000, f(float64(k)/1000))
	}
	writeOrFail(t, name, text)
}

func sineOfHeight(height float64) func(float64) float64 {
	return func(t float64) float64 { return height * math.Sin(2*math.Pi*10*t) }
}

// writeTrials writes an experiment of two training trials and a test, all with a pulse of the given height.
func writeTrials(t *testing.T, name string, height float64) {
	pulse := signals.Box(0, 20*time.Millisecond, height)
	trial := signals.Trial{Duration: 40 * time.Millisecond, Input: pulse, Target: pulse}
	e := forcelib.Experiment{Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 30, G: 0.04, Q: 10, InputGain: 5}}
	e.Record.Voltage.Neurons = []int{0}
	err := media.SaveExperiment(name, signals.Trials(e, []signals.Trial{trial, trial}, []signals.Trial{trial}))
	if err != nil {
		t.Fatal(err)
	}
}

func TestNoOptionIsOverriddenInSilence(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, height := range map[string]float64{"unit.csv": 1, "big.csv": 500, "bigger.csv": 600} {
		writeWave(t, name, sineOfHeight(height))
	}
	writeTrials(t, "up.json", 1)
	writeTrials(t, "down.json", -1)
	const phases = " --settle 20ms --train 60ms --test 20ms "
	const lif = "lif-sine --size 30" + phases
	runJSON(t, lif+"--target unit.csv --save plain")
	runJSON(t, lif+"--target big.csv --scale --save scaled")
	runJSON(t, "up.json --save trials")
	for name, options := range map[string]string{"units.json": "--target big.csv --scale", "g.json": "--g 0.05"} {
		_, text, _ := force(t.Context(), strings.Fields("describe "+lif+options)...)
		writeOrFail(t, name, text)
	}
	for _, test := range []struct {
		line string
		code int
		says string
	}{
		{"run " + lif + "--load plain --target big.csv --scale", 2, "has learned without scaling"},
		{"run " + lif + "--load scaled --target unit.csv --scale", 2, "0 ± 500 and keeps them"},
		{"run " + lif + "--load scaled --target bigger.csv --scale", 0, "--scale gives 0 ± 600"},
		{"run " + lif + "--load scaled --target big.csv --scale", 0, "with 0s of training left"},
		{"run " + lif + "--load plain --noise 1", 2, "nor its noise"},
		{"run units.json --load plain", 2, "units.json asks to scale"},
		{"run g.json --load plain", 0, "differ from those of g.json"},
		{"run izhikevich-sine --load plain" + phases, 0, "differ from those of izhikevich-sine"},
		{"run down.json --load trials", 1, "new to it: add --rewind"},
		{"run down.json --load trials --rewind", 0, "only output.every counts"},
		{"run up.json --settle 30ms", 0, "but the trials"},
		{"run units.json --target unit.csv", 0, "are left out for --target"},
		{"run " + lif + "--rewind", 2, "needs --load"},
		{"run " + lif + "--q 5 --q 6", 0, "6 takes the place of 5"},
		{"run " + lif + "--input-gain 3", 0, "--input-gain has no effect"},
		{"run " + lif + "--input unit.csv --input-gain 3 --variable x", 0, "put input- in front"},
		{"sweep " + lif + "--out out --input-gain 3", 0, "--input-gain has no effect"},
		{"sweep " + lif + "--out out --collect --slurm --input-gain 3", 0, "--slurm has no effect"},
		{"sweep s18ab --target unit.csv --out out --collect --input-gain 3", 2, "would overwrite"},
		{"sweep s4 --out out --collect --decay 30", 2, "would overwrite"},
	} {
		code, _, stderr := force(t.Context(), strings.Fields(test.line)...)
		if code != test.code || !strings.Contains(stderr, test.says) {
			t.Errorf("%s: exit code %d and %q, want %d and %q", test.line, code, stderr, test.code, test.says)
		}
	}
}

func TestALoadedNetworkPlaysANewInputFromItsStart(t *testing.T) {
	t.Chdir(t.TempDir())
	writeWave(t, "old.csv", sineOfHeight(1))
	writeWave(t, "silence.csv", sineOfHeight(0))
	writeWave(t, "early.csv", func(t float64) float64 { return max(0, 1-t/0.05) })
	const line = "lif-sine --size 30 --input-gain 20 --test 100ms "
	const phases = "--settle 20ms --train 60ms "
	runJSON(t, line+phases+"--input old.csv --save net")

	_, _, stderr := force(t.Context(), strings.Fields("run "+line+phases+"--load net --input early.csv")...)
	if !strings.Contains(stderr, "goes on from 80ms") || !strings.Contains(stderr, "--rewind") {
		t.Errorf("the pulse was skipped, with the remarks %q", stderr)
	}
	got := runJSON(t, line+"--load net --rewind --input early.csv --output z.csv")
	silent := runJSON(t, line+"--load net --rewind --input silence.csv")
	if got["digest"] == silent["digest"] || got["train_s"] != 0.0 {
		t.Errorf("the pulse did not reach the network, or it was trained again: %v", got)
	}
	output, err := media.Read(t.Context(), "z.csv", media.Options{})
	if err != nil || output.Series.Start != output.Series.Every {
		t.Errorf("the output starts at %v: %v", output.Series.Start, err)
	}
}

func TestAnUnwritableCacheWarnsOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("FORCE_CACHE", os.DevNull+"/cache")
	code, _, stderr := force(t.Context(), strings.Fields("run lif-sine --save net --checkpoint-every 1ns"+tiny)...)
	if code != 0 || strings.Count(stderr, "warning") != 1 || strings.Count(stderr, "mkdir") != 1 {
		t.Errorf("exit code %d and %q", code, stderr)
	}
}

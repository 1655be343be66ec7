package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

const labFiles = "../../media/testdata/files/"

func TestReadingFlagsAndTheirMessages(t *testing.T) {
	conditions := filepath.Join(t.TempDir(), "conditions.npz")
	one := forcelib.Series{Every: time.Millisecond, Dim: 1, Values: []float64{0, 1, 0}}
	if err := media.SaveConditions(conditions, []forcelib.Series{one, one}); err != nil {
		t.Fatal(err)
	}
	for line, want := range map[string]string{
		"inspect @odd_heading.csv":                               "1  elapsed\n    2  flow",
		"inspect @odd_heading.csv --time elapsed --time-unit ms": "rate_hz     125",
		"inspect @eeglab_ms.txt --time-unit ms --from -8ms":      "start_s     -0.008",
		"inspect @struct.mat --variable none":                    "data.emg (12×2)\n",
		"inspect @spikes.csv --bin 2ms --columns 2-3":            `["neuron 17" "neuron 250"]`,
		"inspect @fs.mat --to 5":                                 "with its unit",
		"describe lif-sine --input @eeglab_ms.txt":               "--input-time-unit",
		"sweep lif-sine --out none --target @odd_heading.csv":    "--time-column COLUMN",
		"run lif-sine --target " + conditions:                    "2 conditions, not one signal: force fit",
	} {
		_, stdout, stderr := force(t.Context(), strings.Fields(strings.ReplaceAll(line, "@", labFiles))...)
		if !strings.Contains(stdout+stderr, want) {
			t.Errorf("%s: %s%s\nwant %q in it", line, stdout, stderr, want)
		}
	}
}

func TestInspectDraws(t *testing.T) {
	plot := filepath.Join(t.TempDir(), "plot.svg")
	for _, line := range []string{"dlc.csv --rate 30", "rf64_many.wav", "movie3d.mat --rate 10"} {
		os.Remove(plot)
		code, _, stderr := force(t.Context(), append(strings.Fields("inspect "+labFiles+line), "--plot", plot)...)
		if drawn, _ := os.ReadFile(plot); code != 0 || !strings.Contains(string(drawn), "<svg") {
			t.Errorf("%s: exit code %d: %s", line, code, stderr)
		}
	}
}

func TestTheExactRateSurvivesDescribe(t *testing.T) {
	file := tempFile(t, "x.csv", "x\n"+strings.Repeat("0.5\n1\n", 15000))
	_, text, stderr := force(t.Context(), "describe", "lif-sine", "--rate", "30000", "--target", file, "--input", file, "--input-gain", "1")
	e, _, err := media.LoadExperiment(t.Context(), tempFile(t, "e.json", text))
	if err != nil || signals.Period(e.Target) != time.Second || signals.Period(e.Input) != time.Second {
		t.Errorf("periods of %v and %v: %v %s", signals.Period(e.Target), signals.Period(e.Input), err, stderr)
	}
}

package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// A scored run is what force run --json printed.
type scored struct {
	code         int
	stderr       string
	Rate         float64   `json:"rate_hz"`
	LogL2        float64   `json:"log_l2"`
	OutputErrors []float64 `json:"output_errors"`
	WorstOutput  int       `json:"worst_output"`
	Diagnosis    string
}

// score runs a line, in which @ stands for the folder of these tests' files, and then the other arguments.
func score(t *testing.T, line string, others ...string) (s scored) {
	t.Helper()
	args := strings.Fields("run --json " + strings.ReplaceAll(line, "@", "testdata/scores/"))
	var stdout string
	s.code, stdout, s.stderr = force(t.Context(), append(args, others...)...)
	if err := json.Unmarshal([]byte(stdout), &s); s.code == 0 && err != nil {
		t.Fatal(err)
	}
	return s
}

func (s scored) says(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(s.stderr, text) {
			t.Errorf("%q is not in %q", text, s.stderr)
		}
	}
}

func TestAHumIsNotAliasedAway(t *testing.T) {
	got := score(t, "@hum.json")
	if math.Abs(got.LogL2+0.35) > 0.03 || got.Diagnosis != "target too fast" {
		t.Errorf("got %+v, want a log_l2 of -0.35, and a target that is too fast", got)
	}
	got.says(t, "half the rate of RLS's updates")
}

func TestPhaseCountsWhenAnInputKeepsTime(t *testing.T) {
	const driven = "izhikevich-sine --size 300 --settle 0s --train 1s --input @sine.csv --input-gain 2e3 --q 1e3 "
	saved := filepath.Join(t.TempDir(), "net.force")
	got := score(t, driven+"--test 1s --target @sine.csv --save", saved)
	if got.Diagnosis != "learned" || got.stderr != "" {
		t.Errorf("the trained target: %+v", got)
	}
	got = score(t, driven+"--test 1s --target @minus_sine.csv --load", saved)
	if got.Diagnosis != "chaos untamed" {
		t.Errorf("the inverted target: %+v", got)
	}
	got.says(t, "not its phase")
	if got := score(t, driven+"--test 150ms --target @sine.csv --load", saved); got.Diagnosis != "learned" {
		t.Errorf("a test shorter than the target: %+v", got)
	}
}

func TestTheVerdictNamesTheWorstOutput(t *testing.T) {
	got := score(t, "izhikevich-sine --size 500 --settle 0s --train 2s --test 400ms "+
		"--target @big_and_small.csv --scale")
	if len(got.OutputErrors) != 2 || got.OutputErrors[1] < 0.9 || got.WorstOutput != 1 ||
		got.Diagnosis != "target too fast" {
		t.Errorf("got %+v, want the second output found too fast", got)
	}
	got.says(t, `output 1 is "small"`, "force fit testdata/scores/big_and_small.csv")
}

func TestARunawayOnAFileAdvisesFit(t *testing.T) {
	got := score(t, "izhikevich-sine --size 50 --g 1e6 --rate 10 --target", tempFile(t, "my data.csv", "0\n1\n0\n-1\n"))
	got.says(t, "ran away", "force fit '", "my data.csv' (with the same options")
}

func TestEquationsAreReadAsWritten(t *testing.T) {
	if got := score(t, "@chained.json"); got.code != 0 || got.Rate != 0 {
		t.Errorf("0 < v < 5 at v = -3: %+v, want 0 Hz", got)
	}
	score(t, "@floor_division.json").says(t, "line 1, column 25: // could be a division")
}

func TestHodgkinHuxleyFiresOnceForEachCrossing(t *testing.T) {
	if got := score(t, "@no_reset.json"); got.Rate != 69 || strings.Contains(got.stderr, "warning") {
		t.Errorf("got %+v, want 69 Hz", got)
	}
}

func TestARiseUnderTheStepIsNamed(t *testing.T) {
	got := score(t, "@short_rise.json --size 500 --train 2s")
	got.says(t, "warning: the synapse's rise of 10µs is too short for the step of 40µs", "Hz; the synapse's rise")
}

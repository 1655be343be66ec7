package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func force(ctx context.Context, args ...string) (code int, stdout, stderr string) {
	var out, errs strings.Builder
	code = execute(ctx, args, &out, &errs)
	return code, out.String(), errs.String()
}

// runJSON runs force run --json with the words of line, then the other arguments.
func runJSON(t *testing.T, line string, others ...string) map[string]any {
	t.Helper()
	code, stdout, stderr := force(t.Context(), append(strings.Fields("run --json "+line), others...)...)
	var fields map[string]any
	if err := json.Unmarshal([]byte(stdout), &fields); code != 0 || err != nil {
		t.Fatalf("%s: exit code %d, output %q, errors %q", line, code, stdout, stderr)
	}
	return fields
}

func tempFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const tiny = " --size 100 --settle 100ms --train 200ms --test 200ms "

func TestListedExperimentsRun(t *testing.T) {
	_, listed, _ := force(t.Context(), "list")
	for _, task := range paperTasks() {
		if !strings.Contains(listed, task.name+" ") {
			t.Errorf("%s is not in the list:\n%s", task.name, listed)
		}
		got := runJSON(t, task.name+tiny)
		if got["size"] != 100.0 || got["settle_s"] != 0.1 || got["rate_hz"] == nil || got["log_l2"] == nil || got["digest"] == nil {
			t.Errorf("%s: %v", task.name, got)
		}
	}
}

func TestTheSeedFixesTheDigest(t *testing.T) {
	first := runJSON(t, "lif-sine --seed 3"+tiny)["digest"]
	if again := runJSON(t, tiny+"--seed=3 lif-sine")["digest"]; again != first {
		t.Errorf("digests %v and %v from one seed", first, again)
	}
	if other := runJSON(t, "lif-sine --seed 4"+tiny)["digest"]; other == first {
		t.Errorf("digest %v from two seeds", first)
	}
	if _, text, _ := force(t.Context(), strings.Fields("run lif-sine --seed 3"+tiny)...); !strings.Contains(text, first.(string)) {
		t.Errorf("the text lacks digest %v:\n%s", first, text)
	}
}

func TestUndefinedScoresAreLeftOut(t *testing.T) {
	for _, c := range []struct{ line, has, lacks string }{
		{"lif-sine" + tiny, "rate_hz log_l2 aligned_log_l2 correlation", "replays"},
		{"lif-sine" + tiny + "--train 0s", "log_l2 aligned_log_l2", "correlation"},
		{"lif-sine" + tiny + "--test 100ms", "log_l2 correlation", "aligned_log_l2"},
		{"lif-sine" + tiny + "--test 0s", "digest", "rate_hz log_l2 aligned_log_l2 correlation"},
		{"lif-sine --settle 0s --train 0s --test 0s", "digest", "rate_hz"},
		{"theta-lorenz" + tiny, "correlation sd target_sd lobe_changes", "aligned_log_l2 period_s"},
	} {
		got := runJSON(t, c.line)
		for name := range strings.FieldsSeq(c.has + " " + c.lacks) {
			if _, ok := got[name]; ok != slices.Contains(strings.Fields(c.has), name) {
				t.Errorf("%s: %s present: %v", c.line, name, ok)
			}
		}
	}
}

func TestAWaveformFromACSVIsLearned(t *testing.T) {
	table := "time,x,y\n"
	for i := range 125 {
		phase := 2 * math.Pi * float64(i) / 125
		table += fmt.Sprintf("%.3f,%.5f,%.5f\n", 0.002*float64(i), 0.7*math.Sin(phase)+0.3*math.Sin(2*phase), 0.5*math.Cos(phase))
	}
	got := runJSON(t, "izhikevich-sine --settle 1s --test 2s --target", tempFile(t, "my wave.csv", table))
	// Silence would score −0.79; −2 is an error of under a third of the waveform's size.
	if score, ok := got["aligned_log_l2"].(float64); !ok || score > -2 || got["outputs"] != 2.0 || got["period_s"] != 0.25 {
		t.Errorf("not learned: %v", got)
	}
}

func TestAMelodyFileIsLearned(t *testing.T) {
	path := tempFile(t, "tune.txt", "slot 100ms\nC E G")
	const line = "ode-to-joy --size 1000 --test 3s "
	if got := runJSON(t, line+"--train 6s --target", path); got["replay_fraction"].(float64) < 0.7 || got["outputs"] != 3.0 {
		t.Errorf("not learned: %v", got)
	}
	if got := runJSON(t, line+"--train 0s --target", path); got["replays"] != 0.0 {
		t.Errorf("replays without training: %v", got)
	}
}

func TestLongTestsAreNotThinned(t *testing.T) {
	o, err := parseRunOptions([]string{"ode-to-joy"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	j, err := o.job(t.Context())
	if err == nil {
		err = j.recordTest(false)
	}
	if probe := j.Record.Output; err != nil || probe.Every != time.Millisecond || probe.From != 901*time.Second {
		t.Errorf("records %+v, error %v", probe, err)
	}
}

func TestErrorsAndExitCodes(t *testing.T) {
	gap, huge := tempFile(t, "gap.csv", "time,x\n0,1\n0.1,\n"), tempFile(t, "huge.csv", "time,x\n0,1e6\n0.1,-1e6\n")
	for _, c := range []struct {
		line, file string
		code       int
		want       string
	}{
		{"", "", 2, "force run NAME"},
		{"--help", "", 0, "force run NAME"},
		{"run lif-sine -h", "", 0, "--target FILE"},
		{"train", "", 2, `unknown command "train"`},
		{"list all", "", 2, "no arguments"},
		{"run", "", 2, "needs the name"},
		{"run lif_sine", "", 2, "similar names: lif-sine"},
		{"run lif-sine theta-sine", "", 2, "one experiment"},
		{"run lif-sine --sise 5", "", 2, "-sise"},
		{"run lif-sine --train 5", "", 2, "such as 5s"},
		{"run lif-sine --seed -1", "", 2, "from 0 up"},
		{"run lif-sine --target=", "", 2, "name of a file"},
		{"run lif-sine --size 0", "", 2, "--size must be from 1"},
		{"run lif-sine --size 5000000", "", 2, "but is 5000000"},
		{"run lif-sine --q nan", "", 2, "--q must be finite"},
		{"run lif-sine --g 0 --q 0" + tiny, "", 0, "silent: the network fired at 0 Hz"},
		{"run lif-sine --test -1s", "", 2, "--test must be"},
		{"run lif-sine --test 100h", "", 2, "1 GiB"},
		{"run lif-sine --target absent.csv", "", 1, "absent.csv"},
		{"run lif-sine --target", gap, 1, "row 3, column 2"},
		{"run ode-to-joy --target", tempFile(t, "tune.txt", "C H"), 1, `line 1: "H"`},
		{"run izhikevich-sine" + tiny + "--target", huge, 1, "a target of about unit size"},
	} {
		args := strings.Fields(c.line)
		if c.file != "" {
			args = append(args, c.file)
		}
		code, stdout, stderr := force(t.Context(), args...)
		if code != c.code || !strings.Contains(stdout+stderr, c.want) || code != 0 && stdout != "" {
			t.Errorf("%q: exit code %d, output %q, errors %q; want %d and %q", c.line, code, stdout, stderr, c.code, c.want)
		}
	}
}

func TestInterrupt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if code, stdout, stderr := force(ctx, "run", "ode-to-joy", "--size", "100"); code != 130 || stdout != "" || !strings.Contains(stderr, "interrupted") {
		t.Errorf("exit code %d, output %q, errors %q", code, stdout, stderr)
	}
}

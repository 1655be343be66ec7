package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestExportedWeightsGiveTheSameSpikes(t *testing.T) {
	for _, name := range []string{"w.csv", "w.npz"} {
		path := filepath.Join(t.TempDir(), name)
		runJSON(t, "lif-sine --size 100 --settle 0s --train 0s --test 1ms --weights", path)
		want := runJSON(t, "lif-sine"+tiny)["digest"]
		if got := runJSON(t, "lif-sine --g 7"+tiny+"--static-weights", path)["digest"]; got != want {
			t.Errorf("%s: the digest is %v, want %v", name, got, want)
		}
	}
}

// ownFiles is options that give three neurons all that a user can, but for a target and its times.
func ownFiles(t *testing.T) []string {
	return []string{
		"--size", "3", "--input", tempFile(t, "in.csv", "time,x\n0,0\n0.01,1\n0.02,0\n"),
		"--static-weights", tempFile(t, "w.csv", "0,0.1,0\n0,0,-0.1\n0.05,0,0\n"),
		"--encoders", tempFile(t, "e.csv", "1\n-2\n3\n"), "--input-weights", tempFile(t, "i.csv", "1\n0\n-1\n"),
		"--bias", tempFile(t, "b.csv", "-30\n-35\n-38\n"), "--feedback", "0.5", "--learned-synapse", "0s,50ms",
		"--teach", "150ms",
	}
}

func TestOwnNetworksAreDescribedSavedAndSwept(t *testing.T) {
	const times = " --settle 100ms --train 200ms --test 200ms"
	own, dir := ownFiles(t), t.TempDir()
	saved := filepath.Join(dir, "net.force")
	want := runJSON(t, "lif-sine"+times, append(own, "--save", saved)...)["digest"]
	for k := 4; k < len(own); k += 2 {
		without := append(append([]string{}, own[:k]...), own[k+2:]...)
		if own[k] == "--input-weights" {
			without = append(without, "--input-gain", "1")
		}
		if runJSON(t, "lif-sine"+times, without...)["digest"] == want {
			t.Errorf("%s changes nothing", own[k])
		}
	}

	_, described, _ := force(t.Context(), append(strings.Fields("describe lif-sine"+times), own...)...)
	if got := runJSON(t, "", tempFile(t, "e.json", described))["digest"]; got != want {
		t.Errorf("as JSON the digest is %v, want %v", got, want)
	}
	for _, options := range [][]string{own, own[:4]} {
		if got := runJSON(t, "lif-sine"+times, append([]string{"--load", saved}, options...)...)["digest"]; got != want {
			t.Errorf("loaded, the digest is %v, want %v", got, want)
		}
	}

	code, _, stderr := force(t.Context(), append(strings.Fields("sweep lif-sine --seeds 2 --out "+dir+times), own...)...)
	table, _ := os.ReadFile(filepath.Join(dir, "results.csv"))
	if code != 0 || !strings.Contains(string(table), want.(string)) {
		t.Errorf("the sweep ended with %d and %q, and its table lacks %v:\n%s", code, stderr, want, table)
	}
}

func TestOwnNetworksAreChecked(t *testing.T) {
	square, out := tempFile(t, "w.csv", "0,1\n1,0\n"), t.TempDir()
	for want, line := range map[string]string{
		"--static-weights must be 3×3 (receivers by senders), but is 2×2": "run lif-sine --size 3 --static-weights " + square,
		"--encoders must be 2×1 (neurons by outputs), but is 2×2":         "run lif-sine --size 2 --encoders " + square,
		"--feedback must be 1×1":     "run lif-sine --feedback 1,0",
		"--teach must be from 0s to": "run lif-sine --teach 1h",
		"a rise and a decay":         "run lif-sine --learned-synapse 5ms",
		"--bias: ":                   "run lif-sine --bias nowhere.csv",
		"would replace":              "run lif-sine --size 2 --static-weights " + square + " --weights " + square,
		"G must be 0 when there are": "sweep lif-sine --size 2 --g 1,2 --out " + out + " --static-weights " + square,
		"an option would overwrite":  "sweep s4 --out " + out + " --static-weights " + square,
	} {
		code, _, stderr := force(t.Context(), strings.Fields(line)...)
		if code == 0 || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit code %d and %q, want %q in it", line, code, stderr, want)
		}
	}
}

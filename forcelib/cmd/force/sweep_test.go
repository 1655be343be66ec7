package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/spikeforce/forcelib/sweep"
)

func TestASweepEqualsItsRuns(t *testing.T) {
	dir := t.TempDir()
	line := append(strings.Fields("sweep lif-sine --size 60 --settle 0s --train 0.3s --test 0.3s --g 0.02:0.06:3 --q 5,10 --out"), dir)
	code, stdout, stderr := force(t.Context(), line...)
	if code != 0 || !strings.HasPrefix(stdout, "6 points: 6 ok") || !strings.Contains(stderr, "6 of 6 points") {
		t.Fatalf("exit code %d:\n%s%s", code, stdout, stderr)
	}
	table, err := sweep.Load(filepath.Join(dir, "results.csv"))
	if err != nil {
		t.Fatal(err)
	}
	row, alone := table.Where("g", 0.04).Where("q", 5).Rows[0], runJSON(t, "lif-sine --size 60 --settle 0s --train 0.3s --test 0.3s --q 5")
	if score, _ := row.Number("aligned_log_l2"); row["digest"] != alone["digest"] || score != alone["aligned_log_l2"] {
		t.Errorf("the sweep gave %v, and the run %v", row, alone)
	}
	if png, _ := os.ReadFile(filepath.Join(dir, "log_l2.png")); !strings.HasPrefix(string(png), "\x89PNG") {
		t.Error("there is no heat map")
	}
	if _, stdout, _ := force(t.Context(), append(line, "--collect", "--q", "5,10,20")...); !strings.HasPrefix(stdout, "9 points: 6 ok, 0 diverged, 3 missing") {
		t.Errorf("collecting a larger sweep gave %q", stdout)
	}
	kept, _ := os.ReadFile(filepath.Join(dir, "results.csv"))
	code, _, stderr = force(t.Context(), append(line, "--collect", "--train", "1s")...)
	if now, _ := os.ReadFile(filepath.Join(dir, "results.csv")); code != 1 || !strings.Contains(stderr, "none of these") || !slices.Equal(now, kept) {
		t.Errorf("collecting another sweep gave exit code %d and %q, or replaced the results", code, stderr)
	}
}

func TestSweepMistakes(t *testing.T) {
	for line, want := range map[string]string{
		"lif-sine --g 1,,2":                  "FIRST:LAST:COUNT",
		"lif-sine --g 1:2":                   "FIRST:LAST:COUNT",
		"lif-sine --g 1,1":                   "distinct",
		"lif-sine --q NaN":                   "numbers",
		"lif-sine --size 10:11:3":            "whole",
		"lif-sine --size 0,5":                "size=0: Network.Size",
		"lif-sine --seeds 0":                 "from 1 up",
		"lif-sine --g 0:1:9999 --q 0:1:9999": "may have 1000000",
		"lif-sine --mem 2G":                  "add --slurm",
		"lif-sine --slurm --sbatch other.sh": "one option of sbatch",
		"s7 --g 1,2":                         "varies g already",
		"s4 --target wave.csv":               "takes no --target",
		"lif-sine --coarse":                  "--coarse is for",
		"s3":                                 "no experiment",
		"lif-sine --test 0s":                 "Test phase",
		"lif-sine --out=":                    "needs --out",
	} {
		dir := filepath.Join(t.TempDir(), "out")
		code, _, stderr := force(t.Context(), append([]string{"sweep", "--out", dir}, strings.Fields(line)...)...)
		if _, err := os.Stat(dir); code != 2 || !strings.Contains(stderr, want) || err == nil {
			t.Errorf("%s: exit code %d and %q, want 2 and %q, and no folder", line, code, stderr, want)
		}
	}
}

func TestMeshesHaveTheRunsThatTheyState(t *testing.T) {
	for _, m := range meshes {
		s, err := m.build(t.Context(), false, source{remarks: new(strings.Builder)})
		if err != nil || (sweep.Sweep{Points: s.Points[len(s.Points)-1:], Measures: s.Measures}).Validate() != nil {
			t.Fatalf("%s is not valid: %v", m.name, err)
		}
		if _, stated, ok := strings.Cut(strings.ReplaceAll(m.about, ",", ""), "; "); ok && stated != fmt.Sprint(len(s.Points), " runs") {
			t.Errorf("%s has %d points, but states %s", m.name, len(s.Points), stated)
		}
	}
}

// The notebooks compute some points of these tables afresh. This test sees that no point is missing or out of place.
func TestTheSavedTablesHaveTheCoarseMeshes(t *testing.T) {
	for _, m := range meshes {
		s, err := m.build(t.Context(), true, source{remarks: new(strings.Builder)})
		if err != nil {
			t.Fatal(err)
		}
		table, err := sweep.Load("../../../data/sweeps/" + m.name + ".csv")
		if err != nil || len(table.Rows) != len(s.Points) {
			t.Fatalf("%s has %d points, and its table %d: %v", m.name, len(s.Points), len(table.Rows), err)
		}
		for k, p := range s.Points {
			row := table.Rows[k]
			for i, axis := range p.Axes {
				if row[axis] != p.Labels[i] || row["status"] == "missing" {
					t.Fatalf("point %d of %s is at %v, but its row is %v", k, m.name, p.Labels, row)
				}
			}
		}
	}
}

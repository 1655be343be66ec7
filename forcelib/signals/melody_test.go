package signals

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/data/melodies"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func TestOdeToJoy(t *testing.T) {
	m, err := ParseMelody(melodies.OdeToJoy)
	if err != nil || m.Period() != 4*time.Second || strings.Join(m.Names(), "") != "CDEFG" {
		t.Fatalf("period %v, notes %v, error %v", m.Period(), m.Names(), err)
	}
	for slot, note := range "EEFGGFEDCCDEEDDD" {
		want := make([]float64, 5)
		want[note-'C'] = 1
		if slot >= 14 { // one pulse over two slots
			want[note-'C'] = math.Sqrt(0.5)
		}
		if got := valueAt(m, 8+0.25*(float64(slot)+0.5)); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("slot %d: %v, want %v", slot, got, want)
		}
	}
	// Supplementary Table 2 of the paper has −1.1527 for networks that stayed silent.
	values := everyMillisecond(m, 4000).Values
	if got := math.Log(stat.MomentAbout(2, values, 0, nil)) / 2; math.Abs(got+1.1527) > 0.002 {
		t.Errorf("silence would score %v", got)
	}
}

func TestMelodyNotation(t *testing.T) {
	m, err := ParseMelody("\ufeffSlot: 100 ms\r\na5--|. C#  # F\r\nDb bb3")
	if err != nil || m.Period() != 700*time.Millisecond || !slices.Equal(m.Names(), []string{"Bb3", "C#", "A5"}) {
		t.Fatalf("period %v, notes %v, error %v", m.Period(), m.Names(), err)
	}
	if !floats.EqualApprox(m.Pitches(), []float64{233.082, 277.183, 880}, 1e-5) {
		t.Errorf("pitches %v", m.Pitches())
	}
	for at, want := range map[float64][]float64{0.15: {0, 0, 1}, 0.35: {0, 0, 0}, 0.55: {0, 1, 0}, -0.05: {1, 0, 0}} {
		if got := valueAt(m, at); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("at %v: %v, want %v", at, got, want)
		}
	}
}

func TestMelodyErrorsNameLineAndToken(t *testing.T) {
	path := filepath.Join(t.TempDir(), "tune.txt")
	for text, want := range map[string]string{
		"C D\nE H":      `tune.txt: line 2: "H" is not a note`,
		"C -":           `line 1: "-" is not a note`,
		"slot 250\nC":   `line 1: a slot lasts from 1ms to 60s, such as 250ms, not "250"`,
		"C\nslot 1s":    "line 2: the slot's length must come before",
		"# empty\n. .":  "no notes",
		"RIFF\x00\x00x": "not a text file",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadMelody(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q in it", text, err, want)
		}
	}
}

func TestShippedMelodiesParse(t *testing.T) {
	paths, _ := filepath.Glob("../../data/melodies/*.txt")
	if len(paths) == 0 {
		t.Fatal("no melodies found")
	}
	for _, path := range paths {
		if _, err := ReadMelody(path); err != nil {
			t.Error(err)
		}
	}
}

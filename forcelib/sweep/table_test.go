package sweep

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestTablesSurviveCSVAndHoldNoFormula(t *testing.T) {
	rng, path := rand.New(rand.NewPCG(5, 6)), filepath.Join(t.TempDir(), "results.csv")
	texts := []string{"=1+1", "+cmd", "-x", "@sum", "'quoted'", "a,b", `"`, "two\nlines", "τ", "", "-1.5"}
	want := Table{Columns: []string{"=name", "status", "x"}}
	for _, text := range texts {
		want.Rows = append(want.Rows, Row{"=name": text, "status": "ok", "x": label(rng.NormFloat64())})
	}
	must(0, want.Save(path))
	if got := must(Load(path)); !reflect.DeepEqual(got, want) {
		t.Errorf("loaded %v, want %v", got, want)
	}
	for line := range strings.Lines(string(must(os.ReadFile(path)))) {
		if strings.ContainsAny(line[:1], "=+-@") != strings.HasPrefix(line, "-1.5,") {
			t.Errorf("a spreadsheet would misread %q", line)
		}
	}
	for _, text := range []string{"", "g status\n1 ok\n", "g,status\n1\n", "g,status,e\n1,ok,\"0,5\"\n"} {
		must(0, os.WriteFile(path, []byte(text), 0o666))
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%q gave %v", text, err)
		}
	}
}

func TestTablesSurviveASpreadsheet(t *testing.T) {
	want := Row{"g": "0.02", "status": "ok", "e": "-1.5", "digest": "a1", "note": "good, 1"}
	for _, text := range []string{
		"g;status;e;digest;note\n0,02;ok;-1,5;a1;good, 1\n;;;;\n",
		"g\tstatus\te\tdigest\tnote\n  \n0.02\tok\t−1.5\ta1\tgood, 1\n",
	} {
		if got, err := parse(text); err != nil || !reflect.DeepEqual(got.Rows, []Row{want}) {
			t.Errorf("%q gave %v, %v", text, got, err)
		}
	}
}

func scores(values ...string) Table {
	t := Table{Columns: []string{"model", "g", "q", "seed", "status", "e"}}
	for k, value := range values {
		t.Rows = append(t.Rows, Row{"model": "lif", "g": label(10 - 8*(k/4)), "q": label(k / 2 % 2), "seed": label(k % 2), "status": "ok", "e": value})
	}
	return t
}

func TestQueries(t *testing.T) {
	table := scores("3", "1", "", "NaN", "-2", "5", "0", "0")
	if row, x, err := table.Lowest("e"); err != nil || x != -2 || row["g"] != "2" {
		t.Errorf("the lowest is %v in %v: %v", x, row, err)
	}
	if got := table.Where("g", "1.0e1").Numbers("e"); !slices.Equal(got, []float64{3, 1}) {
		t.Errorf("the numbers at g = 10 are %v", got)
	}
	if got := table.Axes(); !slices.Equal(got, []string{"g", "q"}) {
		t.Errorf("the axes are %v", got)
	}
	if _, _, err := table.Lowest("f"); err == nil || !strings.Contains(err.Error(), `no column "f"`) {
		t.Errorf("an unknown column gave %v", err)
	}
}

func TestHeatmapsAverageSeedsAndLeaveGaps(t *testing.T) {
	png := func(values ...string) []byte { return must(must(scores(values...).Heatmap("g", "q", "e")).PNG()) }
	means := png("2", "2", "", "", "1", "1", "0", "0")
	if !bytes.Equal(means, png("3", "1", "", "", "1", "", "-1", "1")) {
		t.Error("seeds with the same mean give another picture")
	}
	if bytes.Equal(means, png("2", "2", "0", "0", "1", "1", "0", "0")) {
		t.Error("a gap looks like the lowest value")
	}
	if _, err := scores("", "").Heatmap("g", "q", "e"); err == nil {
		t.Error("a map without values was drawn")
	}
}

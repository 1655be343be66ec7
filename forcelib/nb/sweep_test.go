package nb

import (
	"path/filepath"
	"testing"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/sweep"
)

func TestRecheckFindsAStaleOrEditedTable(t *testing.T) {
	t.Setenv("FORCE_CACHE", t.TempDir())
	rate := sweep.Measure{Name: "train_hz", Of: func(r *forcelib.Result) (float64, error) { return r.TrainRate, nil }}
	s := sweep.Sweep{Points: sweep.Grid(small(), sweep.Seeds(3)), Measures: []sweep.Measure{rate}}
	path := filepath.Join(t.TempDir(), "results.csv")
	Do(Must(s.Run(t.Context(), t.TempDir())).Save(path))
	disagreeing := func(s sweep.Sweep, table sweep.Table) (count float64) {
		_, failure := cell(func() { count = Recheck(s, table, 3).Ours })
		if failure != "" {
			t.Fatal(failure)
		}
		return count
	}

	t.Setenv("FORCE_SEED", "1000") // The points keep their own seeds.
	if got := disagreeing(s, Must(sweep.Load(path))); got != 0 {
		t.Errorf("%v points of a true table disagree", got)
	}
	for _, column := range []string{"log_l2", "rate_hz", "train_hz", "digest"} {
		for _, text := range []string{"-7", ""} {
			edited := Must(sweep.Load(path))
			edited.Rows[1][column] = text
			if got := disagreeing(s, edited); got != 1 {
				t.Errorf("with %q in %s, %v points disagree, want 1", text, column, got)
			}
		}
	}
	changed := s.With(func(e *forcelib.Experiment) { e.Network.Q *= 1.1 })
	if got := disagreeing(changed, Must(sweep.Load(path))); got != 3 {
		t.Errorf("%v points of a stale table disagree, want 3", got)
	}
	for _, n := range []int{0, 4} {
		if _, failure := cell(func() { Recheck(s, Must(sweep.Load(path)), n) }); failure == "" {
			t.Errorf("%d of 3 points were checked", n)
		}
	}
}

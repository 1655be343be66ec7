package sweep

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

const ms = time.Millisecond

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func small() forcelib.Experiment {
	return forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 40, G: 0.04, Q: 10},
		Target:  signals.Sine(20), Train: 100 * ms, Test: 60 * ms,
	}
}

// counted is a sweep of twelve points, and the number of times that its measure has been called.
func counted() (Sweep, *atomic.Int64) {
	calls := new(atomic.Int64)
	trainRate := Measure{"train_hz", func(r *forcelib.Result) (float64, error) {
		calls.Add(1)
		return r.TrainRate, nil
	}}
	return Sweep{Grid(small(), G(0.02, 0.04), Q(5, 10, 20), Seeds(2)), []Measure{trainRate}}, calls
}

// computed runs a sweep, and counts the points that it computes.
func computed(t *testing.T, s Sweep, dir string) (table Table, points int) {
	reports := 0 // There is one at the start, and one for each point.
	table = must(s.Run(t.Context(), dir, func(Progress) { reports++ }))
	return table, reports - 1
}

func TestEachRowIsItsExperiment(t *testing.T) {
	s, _ := counted()
	table := must(s.Run(t.Context(), t.TempDir()))
	if want := "g q seed status rate_hz log_l2 aligned_log_l2 correlation train_hz digest"; strings.Join(table.Columns, " ") != want || len(table.Rows) != 12 {
		t.Fatalf("%d rows of %v", len(table.Rows), table.Columns)
	}
	for _, row := range table.Rows {
		e := small()
		e.Network.G, _ = row.Number("g")
		e.Network.Q, _ = row.Number("q")
		seed, _ := row.Number("seed")
		e.Network.Seed = uint64(seed)
		if got := must(s.Experiment(row)); !reflect.DeepEqual(got, e) {
			t.Errorf("the row %v leads to %+v", row, got)
		}
		e.Record.Output.Every = 250 * time.Microsecond
		alone := must(e.Run(t.Context()))
		if score, _ := row.Number("log_l2"); row["digest"] != alone.Digest || score != must(analysis.LogL2(alone.TestOutput(), e.Target)) {
			t.Errorf("the row %v is not what its experiment gives", row)
		}
	}
	if _, err := s.Experiment(Row{"g": "7"}); err == nil {
		t.Error("a foreign row has an experiment")
	}
}

func TestResumingRepeatsNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	whole, _ := counted()
	want, rng := must(whole.Run(t.Context(), t.TempDir())), rand.New(rand.NewPCG(1, 2))
	runtime.GOMAXPROCS(3)
	for range 4 {
		s, _ := counted()
		dir, stopAt := t.TempDir(), 1+rng.IntN(6)
		ctx, kill := context.WithCancel(t.Context())
		_, err := s.Run(ctx, dir, func(p Progress) {
			if p.Done >= stopAt {
				kill()
			}
		})
		kill()
		missing := len(must(s.Collect(t.Context(), dir)).Where("status", "missing").Rows)
		if !errors.Is(err, context.Canceled) || missing == 0 || missing > 12-stopAt {
			t.Fatalf("stopping after %d points left %d, with the error %v", stopAt, missing, err)
		}
		got, runs := computed(t, s, dir)
		if !reflect.DeepEqual(got, want) || runs != missing {
			t.Errorf("after %d runs for %d missing points, the table is %v", runs, missing, got)
		}
	}
}

func TestOnlyWhatChangedIsComputedAgain(t *testing.T) {
	s, calls := counted()
	dir := t.TempDir()
	want := must(s.Run(t.Context(), dir))
	files := must(filepath.Glob(filepath.Join(dir, "points", "*.json")))
	results := must(filepath.Glob(filepath.Join(dir, "points", "*.entry")))
	must(0, errors.Join(os.Truncate(files[0], 30), os.WriteFile(files[1], []byte("{}"), 0o666), os.Truncate(results[2], 99)))
	got, runs := computed(t, s, dir)
	if runs != 3 || calls.Load() != 24 || !reflect.DeepEqual(got, want) {
		t.Errorf("three damaged points led to %d runs, and two tables to %d measurements", runs, calls.Load())
	}
	other := s.With(func(e *forcelib.Experiment) { e.Target = signals.Sine(21) })
	other.Points = append(other.Points[:2], other.Points[0])
	_, runs = computed(t, other, dir)
	if runs != 2 {
		t.Errorf("two points with another target, one of them twice, led to %d runs", runs)
	}
	_, runs = computed(t, Sweep{s.Points, []Measure{{"again", s.Measures[0].Of}}}, dir)
	if runs != 0 {
		t.Errorf("a new measure led to %d runs", runs)
	}
}

func TestDivergenceAndUndefinedScoresAreResults(t *testing.T) {
	s := Sweep{Grid(small(), Vary("max_rate", func(e *forcelib.Experiment, hz float64) { e.MaxRate = hz }, 0.01, 400)),
		[]Measure{{"nothing", func(*forcelib.Result) (float64, error) { return math.NaN(), nil }}}}
	rows := must(s.Run(t.Context(), t.TempDir())).Rows
	if rows[0]["status"] != "diverged" || rows[0]["log_l2"] != "" || rows[1]["status"] != "ok" || rows[1]["nothing"] != "" || rows[1]["log_l2"] == "" {
		t.Errorf("got %v", rows)
	}
}

func TestPointsFitTheMemory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	defer func(real func() (int64, bool)) { freeMemory = real }(freeMemory)
	var now, most atomic.Int64
	s := Sweep{Grid(small(), Seeds(8)), []Measure{{"slow", func(*forcelib.Result) (float64, error) {
		defer now.Add(-1)
		if n := now.Add(1); n > most.Load() {
			most.Store(n)
		}
		time.Sleep(10 * ms)
		return 0, nil
	}}}}
	need := folder{Sweep: s}.need(0)
	freeMemory = func() (int64, bool) { return need * 5 / 2, true }
	if must(s.Run(t.Context(), t.TempDir())); most.Load() > 2 {
		t.Errorf("%d points ran at once, in the memory for two", most.Load())
	}
	freeMemory = func() (int64, bool) { return need / 2, true }
	if _, err := s.Run(t.Context(), t.TempDir()); err == nil || !strings.Contains(err.Error(), "seed=0 needs") {
		t.Errorf("a point too large for the memory gave %v", err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	one, untested := Grid(small()), small()
	untested.Test = 0
	broken := func(*forcelib.Result) (float64, error) { return 0, errors.New("no ruler") }
	for want, s := range map[string]Sweep{
		"no points":               {Points: Grid(small(), G())},
		"g=-1, seed=0: Network.G": {Points: Grid(small(), G(1, -1), Seeds(1))},
		"each axis once":          {Points: Grid(small(), G(1), G(2))},
		"name of its own":         {one, []Measure{{"rate_hz", broken}}},
		"no function":             {one, []Measure{{Name: "length"}}},
		"length: no ruler":        {one, []Measure{{"length", broken}}},
		"Test phase":              {Points: Grid(untested)},
		"Synapse.Decay":           {Points: Grid(small(), Decay(0))},
	} {
		if _, err := s.Run(t.Context(), t.TempDir()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

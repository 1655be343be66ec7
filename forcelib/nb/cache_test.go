package nb

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// warnings is what f writes to standard error.
func warnings(t *testing.T, f func()) string {
	file := Must(os.Create(filepath.Join(t.TempDir(), "stderr")))
	defer file.Close()
	defer func(real *os.File) { os.Stderr = real }(os.Stderr)
	os.Stderr = file
	f()
	return string(Must(os.ReadFile(file.Name())))
}

func TestAnUnwritableCacheWarnsOnce(t *testing.T) {
	e := small()
	rate := sweep.Measure{Name: "train_hz", Of: func(r *forcelib.Result) (float64, error) { return r.TrainRate, nil }}
	s := sweep.Sweep{Points: sweep.Grid(e, sweep.Seeds(3)), Measures: []sweep.Measure{rate}}
	run, table := Must(e.Run(t.Context())), Must(s.Run(t.Context(), t.TempDir()))
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData"} {
		t.Setenv(name, "")
	}
	for folder, cause := range map[string]string{filepath.Join(os.DevNull, "cache"): "mkdir", "": "set FORCE_CACHE"} {
		t.Setenv("FORCE_CACHE", folder)
		for name, isRight := range map[string]func() bool{
			"Run":   func() bool { return reflect.DeepEqual(Run(e), run) },
			"Sweep": func() bool { return reflect.DeepEqual(Sweep(s), table) },
		} {
			var right bool
			var failure string
			said := warnings(t, func() { _, failure = cell(func() { right = isRight() }) })
			if !right || strings.Count(said, "\n") != 1 || strings.Count(said, cause) != 1 {
				t.Errorf("%s in %q: right is %v, with failure %q and warnings %q", name, folder, right, failure, said)
			}
		}
	}
}

func TestContinueTestsOnNewTrials(t *testing.T) {
	trials := func(height float64) []signals.Trial {
		pulse := signals.Box(0, 10*time.Millisecond, height)
		return []signals.Trial{{Duration: 20 * time.Millisecond, Input: signals.Func(1, pulse.At), Target: pulse}}
	}
	e := signals.Trials(small(), trials(1), nil)
	rewound := func() *forcelib.Simulation {
		sim := Must(e.Trained(t.Context()))
		sim.Rewind()
		return sim
	}
	emptyCache(t)
	for _, height := range []float64{20, -20, 20} {
		test, sim := signals.Trials(e, nil, trials(height)), rewound()
		got, want := Continue(sim, test), Must(rewound().Continue(t.Context(), test))
		same := reflect.DeepEqual(got.Recording, want.Recording)
		if !same || got.Experiment.Target == nil || sim.Digest() != want.Digest {
			t.Errorf("a pulse of %g gives another result than the library's", height)
		}
	}
}

func TestAdvanceCarriesWhatRoundingLeaves(t *testing.T) {
	emptyCache(t)
	for range 2 {
		sim := Must(small().Start())
		for range 10 {
			Advance(sim, forcelib.Phase{Duration: 100 * time.Microsecond})
		}
		if sim.Now() != time.Millisecond {
			t.Errorf("ten phases of 0.1 ms end at %v", sim.Now())
		}
	}
}

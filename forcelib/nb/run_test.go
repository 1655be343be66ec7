package nb

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache/key"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// emptyCache gives the test a cache, and returns a function that lists its files.
func emptyCache(t *testing.T) func() []string {
	dir := t.TempDir()
	t.Setenv("FORCE_CACHE", dir)
	t.Setenv("FORCE_CACHE_GB", "")
	return func() []string { return Must(filepath.Glob(filepath.Join(dir, "*"))) }
}

// loadsAgain checks that a second call of f gives want, and does not write the only entry anew.
func loadsAgain[T any](t *testing.T, want T, f func() T) {
	t.Helper()
	entries := emptyCache(t)
	first := f()
	stored := Must(os.Stat(entries()[0]))
	if second := f(); !reflect.DeepEqual(first, want) || !reflect.DeepEqual(second, want) {
		t.Error("the result is not the library's")
	}
	if len(entries()) != 1 || !os.SameFile(stored, Must(os.Stat(entries()[0]))) {
		t.Error("it was computed twice")
	}
	Do(os.Truncate(entries()[0], stored.Size()/2))
	if !reflect.DeepEqual(f(), want) || Must(os.Stat(entries()[0])).Size() != stored.Size() {
		t.Error("a damaged entry was not replaced")
	}
}

func TestRun(t *testing.T) {
	e := small()
	e.Record.Voltage.Neurons = forcelib.First(2)
	loadsAgain(t, Must(e.Run(t.Context())), func() *forcelib.Result { return Run(e) })
	e.Target, e.Train = nil, 0
	loadsAgain(t, Must(e.Run(t.Context())), func() *forcelib.Result { return Run(e) })
}

func TestTrained(t *testing.T) {
	e := small()
	loadsAgain(t, Must(Must(e.Trained(t.Context())).MarshalBinary()), func() []byte {
		e.Test += time.Second // It plays no part.
		return Must(Trained(e).MarshalBinary())
	})
}

func TestTry(t *testing.T) {
	sim, p := Must(small().Trained(t.Context())), forcelib.Phase{Duration: 50 * time.Millisecond}
	want := Must(sim.Clone().Advance(t.Context(), p))
	loadsAgain(t, want, func() *forcelib.Recording { return Try(sim, p) })
	if Try(sim, forcelib.Phase{Duration: time.Millisecond}).End == want.End {
		t.Error("another phase gave the stored recording")
	}
	if Do(sim.Lesion(want.Spikes[0].Neuron)); Try(sim, p).Digest == want.Digest {
		t.Error("a lesioned network gave the stored recording")
	}
}

func TestEigenvalues(t *testing.T) {
	sorted := func(m mat.Matrix) (reals []float64) {
		for _, z := range Eigenvalues(m) {
			reals = append(reals, real(z))
		}
		slices.Sort(reals)
		return reals
	}
	m := mat.NewDense(2, 2, []float64{1, 0, 0, 2})
	loadsAgain(t, []float64{1, 2}, func() []float64 { return sorted(m) })
	if m.Set(1, 1, 4); !slices.Equal(sorted(m), []float64{1, 4}) {
		t.Error("a changed matrix gave the stored eigenvalues")
	}
}

func small() forcelib.Experiment {
	return forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 40, G: 5e3, Q: 5e3, InputGain: 100},
		Target:  signals.Sine(5),
		Settle:  20 * time.Millisecond, Train: 30 * time.Millisecond, Test: 20 * time.Millisecond,
	}
}

func TestCellsThatAskAtOnceComputeOnce(t *testing.T) {
	entries := emptyCache(t)
	var computed atomic.Int32
	var cells sync.WaitGroup
	for range 3 {
		cells.Go(func() {
			got := cached(key.For("slow"), live{}, func(context.Context, forcelib.Checkpoint, func(forcelib.Progress)) (int32, error) {
				time.Sleep(20 * time.Millisecond) // so that the others arrive meanwhile
				return computed.Add(1), nil
			})
			if got != 1 {
				t.Errorf("a cell got the result of computation %d", got)
			}
		})
	}
	if cells.Wait(); len(entries()) != 1 {
		t.Errorf("the cache holds %v, want one entry and no lock", entries())
	}
}

func TestSweepKeepsItsPoints(t *testing.T) {
	emptyCache(t)
	points := func() []string {
		return Must(filepath.Glob(filepath.Join(os.Getenv("FORCE_CACHE"), "sweeps", "points", "*.json")))
	}
	Sweep(sweep.Sweep{Points: sweep.Grid(small(), sweep.Seeds(1))})
	name := points()[0]
	stored := Must(os.Stat(name))
	table := Sweep(sweep.Sweep{Points: sweep.Grid(small(), sweep.Seeds(3))})
	if len(table.Numbers("rate_hz")) != 3 || len(points()) != 3 || !os.SameFile(stored, Must(os.Stat(name))) {
		t.Errorf("three seeds gave %v, or the first was computed twice", table.Rows)
	}
}

func TestParametersSpellOutDefaults(t *testing.T) {
	if text := Parameters(small()).text(); !strings.Contains(text, "800µs") || !strings.Contains(text, "5000") {
		t.Errorf("the table lacks the default update interval, or G:\n%s", text)
	}
}

func TestFailuresAreNamedAndNotStored(t *testing.T) {
	entries := emptyCache(t)
	invalid, runaway := small(), small()
	invalid.Network.Size, runaway.MaxRate = -1, 1e-3
	sim := Must(small().Start())
	for want, f := range map[string]func(){
		"Network.Size":   func() { Run(invalid) },
		"Network.Neuron": func() { Trained(forcelib.Experiment{}) },
		"MaxRate":        func() { Run(runaway) },
		"Phase.Input":    func() { Try(sim, forcelib.Phase{Input: signals.Sine(1)}) },
		"is empty":       func() { Try(nil, forcelib.Phase{}) },
		"is nil":         func() { Eigenvalues(nil) },
		"FORCE_CACHE_GB": func() { t.Setenv("FORCE_CACHE_GB", "NaN"); defer t.Setenv("FORCE_CACHE_GB", ""); Run(small()) },
	} {
		if _, failure := cell(f); !strings.Contains(failure, want) || len(entries()) > 0 {
			t.Errorf("failure %q and %d entries: want %q, and none", failure, len(entries()), want)
		}
	}
}

func TestWhatCannotBeStoredStillRuns(t *testing.T) {
	entries := emptyCache(t)
	type ownNeuron struct{ forcelib.IzhikevichNeuron }
	e := small()
	want := Must(e.Run(t.Context())).Digest
	e.Network.Neuron = ownNeuron{forcelib.Izhikevich()}
	if Run(e).Digest != want || len(entries()) > 0 {
		t.Error("a neuron of a foreign type must run, and must not be stored")
	}
	t.Setenv("FORCE_CACHE", filepath.Join(os.DevNull, "cache"))
	if Run(small()).Digest != want {
		t.Error("an unusable folder changed the result")
	}
}

func TestInterruptNeedsNoCooperation(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot interrupt itself")
	}
	defer func(real time.Duration) { grace = real }(grace)
	grace = time.Millisecond
	_, err := watched(live{}, func(context.Context, func(forcelib.Progress)) (int, error) {
		Do(Must(os.FindProcess(os.Getpid())).Signal(os.Interrupt))
		<-t.Context().Done()
		return 0, nil
	})
	if err == nil || err.Error() != "interrupted" {
		t.Errorf("got %v", err)
	}
}

func TestAnInterruptedCellGoesOn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot interrupt itself")
	}
	entries, e := emptyCache(t), small()
	e.Test, e.Network.Q = 5*time.Second, 0
	want, starts := Must(e.Run(t.Context())), []time.Duration{}
	run := func() string {
		return cached(key.For("long"), live{}, func(ctx context.Context, c forcelib.Checkpoint, _ func(forcelib.Progress)) (string, error) {
			var once sync.Once
			_, result, err := perform(ctx, c, e, func(p forcelib.Progress) {
				if once.Do(func() { starts = append(starts, p.Done) }); len(starts) == 1 && p.Done > 2*time.Second {
					Do(Must(os.FindProcess(os.Getpid())).Signal(os.Interrupt))
					<-ctx.Done()
				}
			})
			got, err := value(result, err)
			return got.Digest, err
		})
	}
	if _, failure := cell(func() { run() }); failure != "interrupted" {
		t.Fatalf("the cell ended with %q", failure)
	}
	if got := run(); got != want.Digest || starts[1] < 2*time.Second || len(entries()) != 1 {
		t.Errorf("it went on from %v to %s, want %s, and left %v", starts[1], got, want.Digest, entries())
	}
}

func TestAnEditedNeuronIsRunAgain(t *testing.T) {
	emptyCache(t)
	e, digests := small(), map[string]bool{}
	e.Network.G, e.Network.Q, e.MaxRate = 0, 0, 1e4
	for _, leak := range []string{"v", "2*v", "v"} {
		e.Network.Neuron = forcelib.CustomNeuron{Equations: "dv/dt = I/100 - " + leak, Threshold: "v > 1", Reset: "v = 0", Bias: 300}
		got := Run(e).Digest
		if digests[got] = true; got != Must(e.Run(t.Context())).Digest {
			t.Errorf("with a leak of %s the cache gave another run", leak)
		}
	}
	if len(digests) != 2 {
		t.Errorf("%d different runs, want 2", len(digests))
	}
}

func TestTimeRemainingFollowsThePhase(t *testing.T) {
	b := bar{start: time.Unix(0, 0)}
	for _, frame := range []struct {
		wall, done time.Duration
		learning   bool
		want       string
	}{
		{1, 10, false, "simulating: 10.0 of 100 s"},
		{2, 20, false, "simulating: 20.0 of 100 s, 8s left at this pace"},
		{3, 21, true, "learning: 21.0 of 100 s"},
		{12, 30, true, `value="0.300"></progress> learning: 30.0 of 100 s, 1m10s left at this pace`},
	} {
		p := forcelib.Progress{Done: frame.done * time.Second, Total: 100 * time.Second, Learning: frame.learning}
		if got := b.markup(p, b.start.Add(frame.wall*time.Second)); !strings.HasSuffix(got, frame.want) {
			t.Errorf("got %q, want it to end in %q", got, frame.want)
		}
	}
}

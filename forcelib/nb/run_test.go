package nb

import (
	"context"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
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

func TestEigenvaluesUseOnlyStampedFiles(t *testing.T) {
	positions := token.NewFileSet()
	var files []*ast.File
	for _, name := range Must(fs.Glob(sources, "analysis/*.go")) {
		if !strings.HasSuffix(name, "_test.go") {
			files = append(files, Must(parser.ParseFile(positions, name, Must(fs.ReadFile(sources, name)), 0)))
		}
	}
	checker := types.Config{Error: func(err error) {
		if strings.Contains(err.Error(), "undefined: ") {
			t.Errorf("%v: move it into analysis/eigen*.go, or embed its file in stamp.go", err)
		}
	}}
	if pkg, _ := checker.Check("analysis", positions, files, nil); pkg.Scope().Lookup("Eigenvalues") == nil {
		t.Error("analysis.Eigenvalues is not embedded")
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
		"Phase.Input":    func() { Try(sim, forcelib.Phase{Input: spy(new([]float64))}) },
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
	_, err := watched(func(context.Context, func(forcelib.Progress)) (int, error) {
		Do(Must(os.FindProcess(os.Getpid())).Signal(os.Interrupt))
		<-t.Context().Done()
		return 0, nil
	})
	if err == nil || err.Error() != "interrupted" {
		t.Errorf("got %v", err)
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

package key

import (
	"bytes"
	"io/fs"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache/store"
	"example.org/spikeforce/forcelib/signals"
)

func small() forcelib.Experiment {
	return forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 40, G: 5e3, Q: 5e3, InputGain: 100},
		Target:  signals.Sine(5),
		Settle:  20 * time.Millisecond, Train: 30 * time.Millisecond, Test: 20 * time.Millisecond,
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func keyOf(t *testing.T, e forcelib.Experiment) store.Key {
	t.Helper()
	k := newKey()
	if k.Experiment(e); k.err != nil {
		t.Fatal(k.err)
	}
	return k.hash.Sum()
}

// scalar is a user's signal, with no data to tell one from another.
type scalar func(t float64) float64

func (scalar) Dim() int                      { return 1 }
func (f scalar) At(t float64, dst []float64) { dst[0] = f(t) }

func spy(times *[]float64) scalar {
	return func(t float64) float64 { *times = append(*times, t); return 0.5 }
}

func TestSignalsAreToldApart(t *testing.T) {
	constant := func(x float64) forcelib.Signal {
		return signals.Func(1, func(_ float64, dst []float64) { dst[0] = x })
	}
	data := func(last float64) forcelib.Signal {
		return signals.Repeated(forcelib.Series{Every: time.Millisecond, Dim: 1, Values: []float64{0, 1, last}})
	}
	all := func() []forcelib.Signal {
		sine := signals.Sine(5)
		return []forcelib.Signal{
			signals.Sine(6), signals.Triangle(6), signals.Sum(sine, sine), signals.Product(sine, sine), signals.Stack(sine, sine),
			signals.Noisy(sine, 1, 1), signals.Noisy(sine, 1, 2), signals.HDTS(4, time.Second), signals.OverlappingHDTS(4, time.Second),
			data(2), data(3), constant(0), constant(1), signals.Stack(constant(0), constant(1)), signals.Stack(constant(1), constant(0)),
			signals.Scale(signals.Sum(sine, constant(1)), 2), signals.Scale(signals.Sum(sine, constant(2)), 2),
			scalar(func(t float64) float64 { return t }), signals.Shift(scalar(func(t float64) float64 { return t }), time.Second),
		}
	}
	keys := func() (keys []store.Key) {
		for _, s := range all() {
			asTarget, asInput := small(), small()
			asTarget.Target, asInput.Input = s, s
			keys = append(keys, keyOf(t, asTarget), keyOf(t, asInput))
		}
		return keys
	}
	first := keys()
	if !slices.Equal(first, keys()) {
		t.Error("equal signals have different keys")
	}
	for i, key := range first {
		if j := slices.Index(first, key); j != i {
			t.Errorf("signals %d and %d share a key", j/2, i/2)
		}
	}
}

func TestOurSignalsNeedNoSampling(t *testing.T) {
	sine := signals.Sine(5)
	for _, s := range []forcelib.Signal{
		signals.Lorenz(), signals.VanDerPol(5), signals.Stack(signals.Noisy(sine, 1, 1), signals.Product(sine, sine)),
		signals.Speed(signals.HDTS(32, time.Second), -1), must(signals.ParseMelody("E E F G")),
	} {
		if k := newKey(); len(k.data(s)) > 0 || k.err != nil {
			t.Errorf("a %T is not plain data with stamped code: %v", s, k.err)
		}
	}
}

func TestKeysSampleWhereTheEngineReads(t *testing.T) {
	const µs = time.Microsecond
	for _, odd := range []time.Duration{0, 19 * µs, 20 * µs, 333 * µs} {
		var target, input []float64
		reads := func(f func()) [2][]float64 {
			target, input = nil, nil
			f()
			return [2][]float64{target, input}
		}
		e := small()
		e.Target, e.Input = spy(&target), spy(&input)
		e.Settle, e.Train, e.Test, e.RLS.Every = e.Settle+odd, e.Train+odd, e.Test+odd, 800*µs+odd
		engine := reads(func() { must(e.Run(t.Context())) })
		if key := reads(func() { keyOf(t, e) }); len(engine[0]) == 0 || !reflect.DeepEqual(key, engine) {
			t.Errorf("%v off the step: the key and the engine read an experiment at different times", odd)
		}

		sim := must(e.Trained(t.Context()))
		p := forcelib.Phase{Duration: e.Test, Target: e.Target, Input: e.Input}
		key := reads(func() { newKey().Phase(sim, p) })
		engine = reads(func() { must(sim.Advance(t.Context(), p)) })
		if !slices.Equal(key[1][:len(engine[1])], engine[1]) || slices.ContainsFunc(engine[0], func(at float64) bool { return !slices.Contains(key[0], at) }) {
			t.Errorf("%v off the step: the engine reads a phase where the key does not", odd)
		}
	}
}

// edited is the embedded source, with a line added to each file that matches a pattern.
func edited(t *testing.T, pattern, line string) fs.FS {
	t.Helper()
	files := fstest.MapFS{}
	must(0, fs.WalkDir(sources, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[path] = &fstest.MapFile{Data: must(fs.ReadFile(sources, path))}
		}
		return err
	}))
	matches := must(fs.Glob(files, pattern))
	if len(matches) == 0 {
		t.Fatalf("nothing embedded matches %s", pattern)
	}
	for _, path := range matches {
		files[path].Data = bytes.Join([][]byte{files[path].Data, []byte(line)}, []byte("\n"))
	}
	return files
}

func TestCodeCounts(t *testing.T) {
	keys := func(files fs.FS) (run, eigen store.Key) {
		defer func(real fs.FS) { sources = real; stamps.Clear() }(sources)
		sources = files
		stamps.Clear()
		k, e := For("run"), For("eigenvalues")
		e.Analysis("Eigenvalues")
		if k.Experiment(small()); k.err != nil || e.err != nil {
			t.Fatal(k.err, e.err)
		}
		return k.hash.Sum(), e.hash.Sum()
	}
	run, eigen := keys(sources)
	for _, edit := range []struct{ pattern, line, changes string }{
		{"step.go", "const more = 1", "run"},
		{"internal/arithmetic/kernel/*.s", "NOP", "run"},
		{"internal/arithmetic/matrix/*.go", "const more = 1", "run"},
		{"internal/cache/store/*.go", "const more = 1", "run eigen"},
		{"signals/*.go", "func (sine) more() {}", "run"},
		{"signals/*.go", "func (chain) more() {}", ""},
		{"internal/arithmetic/eigen/*.go", "const more = 1", "eigen"},
		{"analysis/eigen.go", "var _ = 1", "eigen"},
		{"*.go", "// a comment", ""},
	} {
		runNow, eigenNow := keys(edited(t, edit.pattern, edit.line))
		if (runNow != run) != strings.Contains(edit.changes, "run") || eigenNow == eigen && strings.Contains(edit.changes, "eigen") {
			t.Errorf("adding %q to %s: want it to change the keys %q", edit.line, edit.pattern, edit.changes)
		}
	}
}

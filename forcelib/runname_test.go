package forcelib_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"example.org/spikeforce/forcelib/signals"
)

// table is a sine of 20,000 samples within 100 ms, of which one may be edited.
func table(edited int) forcelib.Signal {
	s := forcelib.Series{Every: 5 * time.Microsecond, Dim: 1, Values: make([]float64, 20_000)}
	for k := range s.Values {
		s.Values[k] = scalar.Sin(float64(k) / 2000)
	}
	if edited >= 0 {
		s.Values[edited] = 3
	}
	return signals.Sampled(s)
}

// asCode hides a signal's data.
func asCode(s forcelib.Signal) forcelib.Signal { return signals.Func(s.Dim(), s.At) }

func refused(err error) bool { return err != nil && strings.Contains(err.Error(), "not this run's") }

func TestCheckpointsKnowTheSimulationTheyStartedFrom(t *testing.T) {
	trained, p := ok(tiny().Trained(t.Context())), forcelib.Phase{Duration: 50 * milli}
	c := forcelib.Checkpoint{Path: filepath.Join(t.TempDir(), "run"), Every: time.Nanosecond}
	ok(c.Advance(t.Context(), trained.Clone(), p))
	for name, change := range map[string]func(*forcelib.Simulation){
		"ScaleExcitation": func(s *forcelib.Simulation) { ok(0, s.ScaleExcitation(0.5)) },
		"Nudge":           func(s *forcelib.Simulation) { ok(0, s.Nudge(slices.Repeat([]float64{5}, 32))) },
		"Reset":           (*forcelib.Simulation).Reset,
		"EndTraining":     (*forcelib.Simulation).EndTraining,
	} {
		sim := trained.Clone()
		change(sim)
		_, err := c.Advance(t.Context(), sim, p)
		if !refused(err) {
			t.Errorf("after %s: got %v, want a refusal", name, err)
		}
	}
	p.MaxRate = 1
	_, err := c.Advance(t.Context(), trained, p)
	if !refused(err) {
		t.Errorf("with another MaxRate: got %v, want a refusal", err)
	}
}

// Each signal is changed at one step, for each step of an RLS interval in turn.
func TestCheckpointsKnowEveryValueThatWasRead(t *testing.T) {
	e := tiny()
	e.Input, e.Settle, e.Train = table(-1), 0, 10*milli+120*time.Microsecond // The next update is some steps away.
	start := ok(e.Trained(t.Context()))
	asData := func(s forcelib.Signal) forcelib.Signal { return s }
	for _, form := range []func(forcelib.Signal) forcelib.Signal{asCode, asData} {
		whole := form(table(-1))
		base := forcelib.Phase{Duration: 10 * milli, Target: whole, Input: whole, Mask: whole}
		c := forcelib.Checkpoint{Path: filepath.Join(t.TempDir(), "run"), Every: time.Nanosecond}
		ok(c.Advance(t.Context(), start.Clone(), base))
		for step := 400; step < 421; step++ {
			edited := form(table(8 * step))
			target, input, mask := base, base, base
			target.Target, input.Input = edited, edited
			mask.Mask = form(signals.Product(table(-1), signals.Sum(signals.Box(0, time.Hour, 1),
				signals.Box(time.Duration(step)*start.Step()-1, time.Duration(step)*start.Step(), -1))))
			for name, p := range map[string]forcelib.Phase{"target": target, "input": input, "mask": mask} {
				got, err := c.Advance(t.Context(), start.Clone(), p)
				if !refused(err) && !reflect.DeepEqual(ok(got, err), ok(start.Clone().Advance(t.Context(), p))) {
					t.Errorf("the %s was changed at step %d, but the old result was served", name, step)
				}
			}
		}
	}
}

// fixture is the experiment of a checkpoint in testdata, each of which was stopped at 60 ms.
// Those in v1 are the first release's. None of them may ever be written again.
func fixture(target forcelib.Signal) forcelib.Experiment {
	e := tiny()
	e.Target, e.Resets = target, []time.Duration{60 * milli, 80 * milli}
	return e
}

func TestOldCheckpointsResumeWhereThatIsSafe(t *testing.T) {
	for _, test := range []struct {
		file    string
		target  forcelib.Signal
		resumes bool
	}{
		{"v1/sine.checkpoint", signals.Sine(5), true},
		{"v1/table.checkpoint", table(-1), false},
		{"v1/table.checkpoint", table(4008), false},
		{"named/table.checkpoint", table(-1), true},
		{"named/code.checkpoint", asCode(table(-1)), true},
	} {
		e, data := fixture(test.target), ok(os.ReadFile(filepath.Join("testdata", test.file)))
		c := forcelib.Checkpoint{Path: filepath.Join(t.TempDir(), "run")}
		ok(0, os.WriteFile(c.Path, data, 0o666))
		if ok(forcelib.Load(c.Path)).Now() != 60*milli {
			t.Errorf("%s does not open at 60 ms", test.file)
		}
		resumed := true
		got := ok(c.Continue(context.Background(), ok(e.Start()), e, func(p forcelib.Progress) {
			resumed = resumed && p.Done > 60*milli
		}))
		if resumed != test.resumes || !reflect.DeepEqual(got.Recording, ok(e.Run(t.Context())).Recording) {
			t.Errorf("%s: resumed is %v, or the result is wrong", test.file, resumed)
		}
		if !test.resumes && !bytes.Equal(ok(os.ReadFile(c.Path+".old")), data) {
			t.Errorf("%s was not kept", test.file)
		}
	}
}

package forcelib

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

func TestInterruptedRunsGiveTheSameResult(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for _, name := range []string{"izhikevich", "wide", "trials", "tanh"} {
		e := featured()[name]
		e.Resets = nil
		for at := time.Duration(0); at < 260*ms; at += 23 * ms { // The engine looks up at each.
			e.Resets = append(e.Resets, at)
		}
		e.Record = Record{Activity: Probe{Every: 7 * ms, From: 40 * ms}, Voltage: Probe{Neurons: First(2), To: 100 * ms}, Decoders: Probe{Neurons: First(1), From: 200 * ms}}
		want := must(e.Run(t.Context()))
		c, reached, stops := Checkpoint{Path: filepath.Join(t.TempDir(), "run")}, time.Duration(0), 0
		for {
			ctx, stop := context.WithCancel(t.Context())
			until := reached + time.Duration(rng.Int64N(int64(60*ms)))
			got, err := c.Continue(ctx, must(e.Start()), e, func(p Progress) {
				if p.Done <= reached {
					t.Fatalf("%s was at %v, but went back to %v", name, reached, p.Done)
				}
				if reached = p.Done; reached > until {
					stop()
				}
			})
			stop()
			if errors.Is(err, context.Canceled) {
				stops++
				continue
			}
			if err != nil || stops < 3 || !reflect.DeepEqual(got, want) {
				t.Errorf("%s, after %d stops, has another result: %v", name, stops, err)
			}
			break
		}
	}
}

func TestCheckpointsAreKeptAtIntervalsAndNeverMistaken(t *testing.T) {
	e, c := small()["lif"], Checkpoint{Path: filepath.Join(t.TempDir(), "run"), Every: time.Nanosecond}
	phase := Phase{Duration: e.Train, Target: e.Target}
	want := must(c.Advance(t.Context(), must(e.Start()), phase))
	if sim := must(Load(c.Path)); sim.Digest() != want.Digest {
		t.Errorf("the last checkpoint is at %v", sim.Now())
	}

	kept := must(os.ReadFile(c.Path))
	phase.Target = sines{6}
	if _, err := c.Advance(t.Context(), must(e.Start()), phase); err == nil || !strings.Contains(err.Error(), "not this run's") || !reflect.DeepEqual(must(os.ReadFile(c.Path)), kept) {
		t.Errorf("another run's checkpoint gave %v, or was replaced", err)
	}
	want = must(must(e.Start()).Advance(t.Context(), phase))
	must(0, os.Truncate(c.Path, 999))
	for _, path := range []string{c.Path, filepath.Join(c.Path+".none", "run")} {
		c.Path, c.Warn = path, nil
		if _, err := c.Advance(t.Context(), must(e.Start()), phase); err == nil {
			t.Errorf("%s gave no error", path)
		}
		warnings := 0
		c.Warn = func(error) { warnings++ }
		if got := must(c.Advance(t.Context(), must(e.Start()), phase)); warnings == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gave %d warnings, or another result", path, warnings)
		}
	}
}

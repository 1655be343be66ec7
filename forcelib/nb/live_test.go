package nb

import (
	"math"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

func TestTheLivePlotScoresWhatCountsAndDrawsTheLiveliestComponent(t *testing.T) {
	const s = time.Second
	target := signals.Stack(signals.Box(0, 10*s, 3), signals.Sine(5))
	offBy := signals.Sum(signals.Box(0, 4*s, 1, 1), signals.Box(4*s, 10*s, 0.01, 0.01))
	times := forcelib.Series{Start: time.Millisecond, Every: time.Millisecond, Dim: 1, Values: make([]float64, 10_000)}
	output := signals.Sample(signals.Sum(target, offBy), times)

	plot := liveRun(forcelib.Experiment{Target: target, Mask: signals.Box(s, 10*s, 1), Settle: 4 * s, Train: 6 * s})
	plot.began = time.Now()
	var pictures []string
	for _, until := range []time.Duration{s / 20, 2 * s, 10 * s} {
		plot.due = time.Time{}
		pictures = append(pictures, plot.update(output.Between(0, until)))
		if !strings.Contains(plot.markup, "data:image/png") {
			t.Errorf("no picture at %v: %v", until, second(plot.figure(output.Between(0, until)).PNG()))
		}
	}
	if pictures[0] == pictures[1] || pictures[1] == pictures[2] || plot.component != 1 {
		t.Errorf("the picture stood still, or is of component %d", plot.component)
	}
	if len(plot.times) != 90 || plot.times[0] < 1 {
		t.Fatalf("errors at %v, want 90 after the mask comes on at 1 s", plot.times)
	}
	for k, at := range plot.times {
		if want := map[bool]float64{true: 1, false: 0.01}[at < 4]; math.Abs(plot.rms[k]/want-1) > 1e-9 {
			t.Errorf("the error at %g s is %g, want %g", at, plot.rms[k], want)
		}
	}
}

func TestTheLiveErrorOfALongRunShowsFromItsStart(t *testing.T) {
	plot := liveRun(forcelib.Experiment{Target: signals.Sine(5), Train: time.Hour})
	silence := forcelib.Series{Every: 10 * time.Millisecond, Dim: 1, Values: make([]float64, 360_000)}
	for _, done := range []time.Duration{15 * time.Second, time.Minute, 20 * time.Minute, time.Hour} {
		plot.score(silence.Between(0, done))
		if n := len(plot.rms); n < errorBins/2 || n > errorBins || plot.horizon < done {
			t.Errorf("after %v there are %d errors, on an axis of %v", done, n, plot.horizon)
		}
	}
}

func second[T any](_ T, err error) error { return err }

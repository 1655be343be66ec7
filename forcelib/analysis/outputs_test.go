package analysis

import (
	"errors"
	"math"
	"regexp"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

func TestEachOutputIsScoredInItsOwnUnit(t *testing.T) {
	sine := signals.Sine(5)
	constant := func(x float64) forcelib.Signal { return signals.Box(0, time.Hour, x) }
	target := signals.Stack(signals.Sum(signals.Scale(sine, 2), constant(1e6)), signals.Scale(sine, 1e-6),
		constant(0.1), constant(0))
	output := signals.Stack(constant(1e6), signals.Scale(sine, 0.9e-6), constant(0.12), constant(math.Sqrt2/2))
	got, err := OutputErrors(recordingOf(output, 1), target)
	if want := []float64{1, 0.1, 0.2, 0.5}; err != nil || !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	if _, err := OutputErrors(recordingOf(sine, 1), constant(0)); !errors.Is(err, ErrUndefined) {
		t.Errorf("a target of zeros gave %v", err)
	}
}

func TestOneShiftServesAllOutputs(t *testing.T) {
	// The two small outputs are half a period late, and outvote the large one.
	sine, late := signals.Sine(5), signals.Shift(signals.Sine(5), 100*time.Millisecond)
	large := signals.Scale(sine, 1000)
	output := recordingOf(signals.Stack(large, late, late), 1)
	got, err := AlignedOutputErrors(output, signals.Stack(large, sine, sine), sine.Period())
	if want := []float64{2, 0, 0}; err != nil || !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestScoresSeeWhatFallsBetweenTheSamples(t *testing.T) {
	slow := signals.Scale(signals.Sine(5), 0.3)
	output := recordingOf(signals.Scale(slow, 1.001), 1)
	for _, hz := range []float64{500, 1000, 3000, 25_000} {
		for _, size := range []float64{1, 0.1} {
			target := signals.Sum(slow, signals.Scale(signals.Sine(hz), size))
			plain, err1 := LogL2(output, target)
			aligned, err2 := AlignedLogL2(output, target, target.Period())
			masked, err3 := LogL2(Masked(output, target, signals.Box(0, 10500*time.Millisecond, 1)))
			r, err4 := Correlation(output, target)
			logL2 := math.Log(size / math.Sqrt2)
			got := []float64{plain, aligned, masked, r}
			want := []float64{logL2, logL2, logL2, 0.3 / math.Hypot(0.3, size)}
			err := errors.Join(err1, err2, err3, err4)
			if err != nil || floats.Distance(got, want, math.Inf(1)) > 0.02 {
				t.Errorf("a tone of %v at %v Hz: %.3f, want %.3f; error %v", size, hz, got, want, err)
			}
		}
	}
}

func TestTwoSeriesAreComparedSampleBySample(t *testing.T) {
	noise := func(seed uint64) forcelib.Series { return recordingOf(signals.Noisy(signals.Sine(5), 1, seed), 1) }
	a, b := noise(1), noise(2)
	got, err := LogL2(a, signals.Sampled(b))
	want := math.Log(floats.Distance(a.Values, b.Values, 2) / math.Sqrt(1000))
	if err != nil || math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

// TestVerdictsOfKnownOutputs judges outputs that are made up, as if an active network had given them.
func TestVerdictsOfKnownOutputs(t *testing.T) {
	sine, small := signals.Sine(5), signals.Scale(signals.Sine(10), 0.01)
	inverted, slow := signals.Scale(sine, -1), signals.Sine(0.1)
	always := signals.Box(0, time.Hour, 1)
	for name, c := range map[string]struct {
		output, target, input, mask forcelib.Signal
		resets                      []time.Duration
		want                        string
	}{
		"drift":            {output: inverted, target: sine, want: "learned"},
		"drift, masked":    {output: inverted, target: sine, mask: always, want: "learned"},
		"a constant input": {output: inverted, target: sine, input: always, want: "learned"},
		"a clock":          {output: inverted, target: sine, input: sine, want: "chaos untamed.*not its phase"},
		"a brief cue": {output: inverted, target: sine, want: "chaos untamed",
			input: signals.Box(10_000_100*time.Microsecond, 10_000_200*time.Microsecond, 1)},
		"a reset": {output: inverted, target: sine, resets: []time.Duration{10 * time.Second},
			want: "chaos untamed"},
		"long, with an input": {output: slow, target: slow, input: slow, want: "learned"},
		"long, and wrong":     {output: sine, target: slow, input: slow, want: "chaos untamed"},
		"long, with none":     {output: slow, target: slow, want: "unknown"},
		"a small error": {output: signals.Scale(sine, 1.01), target: sine,
			want: "learned: the error is 0.01% of"},
		"a small output": {output: signals.Stack(sine, signals.Scale(small, 0)), target: signals.Stack(sine, small),
			want: "chaos untamed: 1 of 2 .* the worst is output 1.*100 times smaller.*--scale"},
		"a hum": {output: sine, target: signals.Sum(signals.Scale(sine, 1.01), signals.Sine(1000)),
			want: "target too fast.*alias"},
		"a lower hum": {output: sine, target: signals.Sum(sine, signals.Sine(200)),
			want: "target too fast.*shorten the decay, or"},
	} {
		d := Diagnose(&forcelib.Result{
			Experiment: forcelib.Experiment{
				Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 1, G: 1, Q: 1, InputGain: 1},
				Target:  c.target, Input: c.input, Mask: c.mask, Resets: c.resets,
				Train: 10 * time.Second, Test: time.Second,
			},
			Recording: forcelib.Recording{End: 11 * time.Second, Output: recordingOf(c.output, 1)},
			TrainRate: 20, TestRate: 20,
		}, nil)
		if !regexp.MustCompile("^" + c.want).MatchString(d.String()) {
			t.Errorf("%s: got %q, want %q", name, d, c.want)
		}
	}
}

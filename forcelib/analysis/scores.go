// Package analysis measures what a network did: errors against a target, replays,
// spike statistics, spectra and the shape of an attractor.
//
// Scores compare a recorded series with a signal read at the series' own times. If the signal varies
// between them, [LogL2], [Correlation] and their kin join the samples by lines and look there too.
// To compare two series, make the second a signal with [signals.Sampled].
package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// ErrUndefined is wrapped by the error of a measure that has no value for sound data,
// such as the correlation of a constant output, or any score of an empty one.
var ErrUndefined = errors.New("undefined")

// LogL2 is the natural logarithm of the root-mean-square error over all times and components.
// Silence scores −0.3466 against a unit sine, and an exact copy −Inf.
func LogL2(output forcelib.Series, target forcelib.Signal) (float64, error) {
	output = resolved(output, target)
	want, err := targetLike(output, target)
	if err != nil {
		return 0, fmt.Errorf("log L2 error: %w", err)
	}
	return math.Log(squaredDistance(output.Values, want.Values)/float64(len(want.Values))) / 2, nil
}

// AlignedLogL2 is [LogL2] forgiving drift in phase. It cuts the output into whole periods,
// compares each with the target at the shift that suits it best, and pools the errors.
// Shifts are multiples of the sampling interval; the period need not be one.
// What is left after the last whole period is not scored.
func AlignedLogL2(output forcelib.Series, target forcelib.Signal, period time.Duration) (float64, error) {
	output = resolved(output, target)
	want, err := alignedTarget(output, target, period, slices.Repeat([]float64{1}, max(output.Dim, 0)))
	if err != nil {
		return 0, fmt.Errorf("aligned log L2 error: %w", err)
	}
	return math.Log(squaredDistance(want.Values, output.Values)/float64(len(want.Values))) / 2, nil
}

// Correlation is Pearson's r between output and target, over all times and components together.
func Correlation(output forcelib.Series, target forcelib.Signal) (float64, error) {
	output = resolved(output, target)
	want, err := targetLike(output, target)
	if err != nil {
		return 0, fmt.Errorf("correlation: %w", err)
	}
	if floats.Min(output.Values) == floats.Max(output.Values) {
		return 0, fmt.Errorf("correlation: %w: the output is constant", ErrUndefined)
	}
	if floats.Min(want.Values) == floats.Max(want.Values) {
		return 0, fmt.Errorf("correlation: %w: the target is constant", ErrUndefined)
	}
	return stat.Correlation(output.Values, want.Values, nil), nil
}

// targetLike reads the target at the output's times.
func targetLike(output forcelib.Series, target forcelib.Signal) (forcelib.Series, error) {
	if err := checkPair(output, target); err != nil {
		return forcelib.Series{}, err
	}
	return readTarget(target, output.Start, output.Every, output.Len())
}

func readTarget(target forcelib.Signal, start, every time.Duration, n int) (forcelib.Series, error) {
	s := signals.Sample(target, forcelib.Series{Start: start, Every: every, Dim: 1, Values: make([]float64, n)})
	return s, checkSamples("target", s)
}

// samplesInPeriod checks that the output can be compared with a whole period of the target.
func samplesInPeriod(output forcelib.Series, target forcelib.Signal, period time.Duration) (float64, error) {
	if err := checkPair(output, target); err != nil {
		return 0, err
	}
	n := float64(period) / float64(output.Every)
	switch {
	case period <= 0:
		return 0, fmt.Errorf("%w: the target has no period", ErrUndefined)
	case n < 2:
		return 0, fmt.Errorf("%w: samples %v apart cannot resolve a period of %v", ErrUndefined, output.Every, period)
	case math.Round(n) > float64(output.Len()):
		return 0, fmt.Errorf("%w: the output is shorter than the period of %v", ErrUndefined, period)
	}
	return n, nil
}

func checkPair(output forcelib.Series, target forcelib.Signal) error {
	if err := signals.Validate(target); err != nil {
		return fmt.Errorf("target: %w", err)
	}
	if err := checkSamples("output", output); err != nil {
		return err
	}
	if output.Dim != target.Dim() {
		return fmt.Errorf("the output has %d components, but the target has %d", output.Dim, target.Dim())
	}
	return nil
}

// checkSamples is [forcelib.Series.Validate], for which an empty series is undefined.
func checkSamples(name string, s forcelib.Series) error {
	if s.Len() == 0 {
		return fmt.Errorf("%w: the %s has no samples", ErrUndefined, name)
	}
	if err := s.Validate(); err != nil {
		return fmt.Errorf("the %s: %w", name, err)
	}
	return nil
}

// squaredDistance is Σ(a − b)² over the length of a.
func squaredDistance(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += (x - b[i]) * (x - b[i])
	}
	return sum
}

package analysis

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
)

// OutputErrors gives each component's root-mean-square error over the standard deviation of its target.
// An exact copy scores 0, and the target's mean scores 1, whatever the component's unit.
//
// A component whose target is constant is measured against that constant, or if that is 0 against the largest
// component. If the whole target is 0, the error wraps [ErrUndefined].
func OutputErrors(output forcelib.Series, target forcelib.Signal) ([]float64, error) {
	output = resolved(output, target)
	want, sizes, err := targetWithSizes(output, target)
	if err != nil {
		return nil, fmt.Errorf("errors of the outputs: %w", err)
	}
	return relativeErrors(output, want, sizes), nil
}

// AlignedOutputErrors is [OutputErrors] forgiving drift in phase, as [AlignedLogL2] does. In each period all
// components share one shift. It is chosen with each at unit variance, so that a large one does not decide it.
func AlignedOutputErrors(output forcelib.Series, target forcelib.Signal, period time.Duration) ([]float64, error) {
	output = resolved(output, target)
	_, sizes, err := targetWithSizes(output, target)
	if err != nil {
		return nil, fmt.Errorf("aligned errors of the outputs: %w", err)
	}
	want, err := alignedTarget(output, target, period, sizes)
	if err != nil {
		return nil, fmt.Errorf("aligned errors of the outputs: %w", err)
	}
	return relativeErrors(output, want, sizes), nil
}

// AlignedTarget is the target at the times of the output's whole periods, shifted in each to suit the output best.
// In choosing the shift, each component's error is divided by its size. An infinite size leaves a component out.
func AlignedTarget(
	output forcelib.Series, target forcelib.Signal, period time.Duration, sizes []float64,
) (forcelib.Series, error) {
	if len(sizes) != output.Dim || slices.ContainsFunc(sizes, func(size float64) bool { return !(size > 0) }) {
		return forcelib.Series{}, fmt.Errorf("aligning a target: want %d sizes above 0, not %v", output.Dim, sizes)
	}
	return alignedTarget(output, target, period, sizes)
}

// targetWithSizes is the target at the output's times, and what each component's error is measured against.
func targetWithSizes(output forcelib.Series, target forcelib.Signal) (forcelib.Series, []float64, error) {
	want, err := targetLike(output, target)
	if err != nil {
		return want, nil, err
	}
	sizes := make([]float64, want.Dim)
	for k := range sizes {
		mean, sd := stat.PopMeanStdDev(want.Column(k), nil)
		sizes[k] = math.Abs(mean)
		if sd > 1e-12*math.Abs(mean) { // Anything less is rounding.
			sizes[k] = sd
		}
	}
	largest := floats.Max(sizes)
	if largest == 0 {
		return want, nil, fmt.Errorf("%w: the target is zero throughout", ErrUndefined)
	}
	for k := range sizes {
		if sizes[k] == 0 {
			sizes[k] = largest
		}
	}
	return want, sizes, nil
}

// relativeErrors compares as many samples as want has.
func relativeErrors(output, want forcelib.Series, sizes []float64) []float64 {
	errs := make([]float64, want.Dim)
	for i := range want.Len() {
		got := output.Row(i)
		for k, x := range want.Row(i) {
			miss := (got[k] - x) / sizes[k]
			errs[k] += miss * miss
		}
	}
	for k := range errs {
		errs[k] = math.Sqrt(errs[k] / float64(want.Len()))
	}
	return errs
}

// alignedTarget is [AlignedTarget] for valid sizes.
func alignedTarget(
	output forcelib.Series, target forcelib.Signal, period time.Duration, sizes []float64,
) (forcelib.Series, error) {
	aligned := forcelib.Series{Start: output.Start, Every: output.Every, Dim: output.Dim}
	n, err := samplesInPeriod(output, target, period)
	if err != nil {
		return aligned, err
	}
	shifts := int(math.Ceil(n))
	slider := newSlider(2 * shifts)
	for k := 1.0; int(math.Round(k*n)) <= output.Len(); k++ {
		from, to := aligned.Len(), int(math.Round(k*n))
		piece := output.Values[from*output.Dim : to*output.Dim]
		want, err := readTarget(target, output.Time(from), output.Every, to-from+shifts-1)
		if err != nil {
			return aligned, err
		}
		origin := want.Row(0)
		distances := slider.distances(rescaled(want.Values, origin, sizes), rescaled(piece, origin, sizes), output.Dim)
		best := floats.MinIdx(distances)
		aligned.Values = append(aligned.Values, want.Values[best*output.Dim:][:len(piece)]...)
	}
	return aligned, nil
}

// rescaled is samples less an origin, over sizes. Near the origin, a large offset costs the slider no precision.
func rescaled(samples, origin, sizes []float64) []float64 {
	samples = slices.Clone(samples)
	for row := range slices.Chunk(samples, len(sizes)) {
		floats.Sub(row, origin)
		floats.Div(row, sizes)
	}
	return samples
}

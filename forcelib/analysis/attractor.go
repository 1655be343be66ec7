package analysis

import (
	"errors"
	"fmt"
	"math"

	"example.org/spikeforce/forcelib"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// StdDevs gives the standard deviation over time of each component.
func StdDevs(s forcelib.Series) ([]float64, error) {
	if err := checkSamples("series", s); err != nil {
		return nil, fmt.Errorf("standard deviations: %w", err)
	}
	sds := make([]float64, s.Dim)
	for k := range sds {
		sds[k] = stat.PopStdDev(s.Column(k), nil)
	}
	return sds, nil
}

// LobeChanges counts how often a Lorenz trajectory passes from one wing of the attractor to the
// other, which is when its first component changes sign. So that jitter around 0 does not count,
// a change is complete only once that component is half its root mean square beyond 0.
func LobeChanges(s forcelib.Series) (int, error) {
	if err := checkSamples("series", s); err != nil {
		return 0, fmt.Errorf("lobe changes: %w", err)
	}
	xs := s.Column(0)
	margin := math.Sqrt(floats.Dot(xs, xs)/float64(len(xs))) / 2
	changes, last := 0, 0.0
	for _, x := range xs {
		if math.Abs(x) > margin {
			if x*last < 0 {
				changes++
			}
			last = x
		}
	}
	return changes, nil
}

// DensityError compares the histograms p of some values and q of reference values, in bins
// that span the reference: it is ‖p − q‖/‖q‖. Values outside that span fall in no bin.
func DensityError(values, reference []float64, bins int) (float64, error) {
	switch sum := floats.Sum(values) + floats.Sum(reference); {
	case bins < 1 || bins > 1e6:
		return 0, fmt.Errorf("density error: there must be from 1 to a million bins, not %d", bins)
	case math.IsNaN(sum) || math.IsInf(sum, 0):
		return 0, errors.New("density error: a value is not finite")
	case len(values) == 0 || len(reference) == 0 || floats.Min(reference) == floats.Max(reference):
		return 0, fmt.Errorf("density error: %w: it takes values, and a reference that varies", ErrUndefined)
	}
	lo, hi := floats.Min(reference), floats.Max(reference)
	shares := func(xs []float64) []float64 {
		p := make([]float64, bins)
		for _, x := range xs {
			if lo <= x && x <= hi {
				p[min(int((x-lo)/(hi-lo)*float64(bins)), bins-1)] += 1 / float64(len(xs))
			}
		}
		return p
	}
	q := shares(reference)
	return floats.Distance(shares(values), q, 2) / floats.Norm(q, 2), nil
}

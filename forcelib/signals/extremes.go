package signals

import (
	"slices"

	"example.org/spikeforce/forcelib"
)

// Repeated data know their extremes, which [forcelib.Experiment.Rescaled] would otherwise have to search for.
// An Extremes method gives the least and the greatest value of each component, or nil if it does not know them.

func extremes(s forcelib.Signal) (lo, hi []float64) {
	if known, ok := s.(interface{ Extremes() (lo, hi []float64) }); ok {
		return known.Extremes()
	}
	return nil, nil
}

func (s *sampled) Extremes() (lo, hi []float64) {
	if !s.repeat {
		return nil, nil // Part of it may be kept for a test, which must choose no setting.
	}
	lo, hi = slices.Clone(s.series.Row(0)), slices.Clone(s.series.Row(0))
	for i := range s.series.Len() {
		for k, x := range s.series.Row(i) {
			lo[k], hi[k] = min(lo[k], x), max(hi[k], x)
		}
	}
	return lo, hi
}

func (s transformed) Extremes() (lo, hi []float64) {
	lo, hi = extremes(s.Signal)
	for k := range lo {
		a, b := s.gain*lo[k], s.gain*hi[k]
		lo[k], hi[k] = min(a, b), max(a, b)
	}
	return lo, hi
}

func (s stack) Extremes() (lo, hi []float64) {
	for _, part := range s.parts {
		partLo, partHi := extremes(part)
		if partLo == nil {
			return nil, nil
		}
		lo, hi = append(lo, partLo...), append(hi, partHi...)
	}
	return lo, hi
}

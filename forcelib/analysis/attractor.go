package analysis

import (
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

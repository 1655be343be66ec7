package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
)

// A Peak is a local maximum of one component.
type Peak struct {
	Time      time.Duration
	Component int
	Height    float64
}

// Peaks lists, in order of time, the maxima from which a component falls by more than
// margin on both sides before it rises higher. In a melody they are the notes.
func Peaks(s forcelib.Series, margin float64) ([]Peak, error) {
	if err := checkSamples("series", s); err != nil {
		return nil, fmt.Errorf("peaks: %w", err)
	}
	if !(margin >= 0) {
		return nil, fmt.Errorf("peaks: the margin must be at least 0, not %v", margin)
	}
	var peaks []Peak
	for k := range s.Dim {
		xs := s.Column(k)
		rising, extreme := false, 0
		for i, x := range xs {
			switch change := x - xs[extreme]; {
			case rising && change > 0, !rising && change < 0:
				extreme = i
			case rising && change < -margin:
				peaks = append(peaks, Peak{s.Time(extreme), k, xs[extreme]})
				rising, extreme = false, i
			case !rising && change > margin:
				rising, extreme = true, i
			}
		}
	}
	slices.SortStableFunc(peaks, func(a, b Peak) int { return cmp.Compare(a.Time, b.Time) })
	return peaks, nil
}

package signals

import (
	"math"
	"time"

	"example.org/spikeforce/forcelib"
)

// Sampled joins the samples of s by straight lines. It keeps the first sample's value
// before it, and the last one's after it. It shares its memory with s, which must not change.
func Sampled(s forcelib.Series) Waveform { return newSampled("Sampled", s, false) }

// Repeated is like [Sampled], but plays the samples end to end for ever: the first follows
// the last after one interval, so the period is s.Len()·s.Every.
func Repeated(s forcelib.Series) Waveform { return newSampled("Repeated", s, true) }

func newSampled(name string, s forcelib.Series, repeat bool) Waveform {
	if err := s.Validate(); err != nil {
		return refuse("%s: %v", name, err)
	}
	return &sampled{series: s, repeat: repeat}
}

type sampled struct {
	wellMade
	series forcelib.Series
	repeat bool
}

func (s *sampled) Dim() int { return s.series.Dim }

func (s *sampled) Period() time.Duration {
	if !s.repeat {
		return 0
	}
	return time.Duration(s.series.Len()) * s.series.Every
}

func (s *sampled) At(t float64, dst []float64) {
	n := s.series.Len()
	// Whole nanoseconds make the time of a sample give exactly that sample.
	at := (math.Round(t*1e9) - float64(s.series.Start)) / float64(s.series.Every)
	if !s.repeat {
		at = min(max(at, 0), float64(n-1))
	}
	i, part := math.Modf(wrapped(at, float64(n)))
	from := s.series.Row(int(i))
	to, dst := s.series.Row((int(i) + 1) % n)[:len(from)], dst[:len(from)]
	for k, x := range from {
		dst[k] = x + float64(part*(to[k]-x))
	}
}

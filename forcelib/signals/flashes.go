package signals

import (
	"math"
	"time"

	"example.org/spikeforce/forcelib"
)

// Flashes presents the samples of s one after another: each is held from its time
// for the duration on, and between them the signal is zero. It shares its memory with s.
func Flashes(s forcelib.Series, on time.Duration) Waveform {
	if err := s.Validate(); err != nil {
		return refuse("Flashes: %v", err)
	}
	if on <= 0 || on > s.Every {
		return refuse("Flashes: a flash must last more than 0 and at most the %v between samples, not %v", s.Every, on)
	}
	return flashes{series: s, on: on}
}

type flashes struct {
	wellMade
	series forcelib.Series
	on     time.Duration
}

func (f flashes) Dim() int            { return f.series.Dim }
func (flashes) Period() time.Duration { return 0 }

func (f flashes) At(t float64, dst []float64) {
	s := f.series
	clear(dst)
	if ns := math.Round(t*1e9) - float64(s.Start); ns >= 0 && ns < float64(s.Len())*float64(s.Every) {
		if since := time.Duration(ns); since%s.Every < f.on {
			copy(dst, s.Row(int(since/s.Every)))
		}
	}
}

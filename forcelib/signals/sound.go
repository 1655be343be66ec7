package signals

import (
	"errors"
	"fmt"
	"math"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"gonum.org/v1/gonum/floats"
)

// A Sound is sampled audio. It holds a rate where a [forcelib.Series] holds an
// interval, because 1/44,100 s is no whole number of nanoseconds.
type Sound struct {
	Rate     int       // samples per second, in each channel
	Channels int       // components in a sample
	Values   []float64 // the samples, one after another; full scale is ±1
}

// Len is the number of samples in each channel.
func (s Sound) Len() int {
	if s.Channels <= 0 {
		return 0
	}
	return len(s.Values) / s.Channels
}

// Duration is how long the sound plays.
func (s Sound) Duration() time.Duration {
	if s.Rate <= 0 {
		return 0
	}
	return time.Duration(s.Len()) * time.Second / time.Duration(s.Rate)
}

// Validate reports a sound that is empty, misshapen or not finite.
func (s Sound) Validate() error {
	switch {
	case s.Rate <= 0:
		return fmt.Errorf("the sample rate must be positive, got %d Hz", s.Rate)
	case s.Channels <= 0 || len(s.Values)%s.Channels != 0:
		return fmt.Errorf("%d values are no whole number of samples of %d channels", len(s.Values), s.Channels)
	case len(s.Values) == 0:
		return errors.New("the sound has no samples")
	}
	for i, v := range s.Values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("sample %d of the sound is %v", i/s.Channels, v)
		}
	}
	return nil
}

// Tones plays one sine tone for each component of envelopes: component k is
// the loudness of the pitch hz[k], and is silent where negative. The sound is
// mono at 8 kHz, and scaled to peak just under full scale.
func Tones(envelopes forcelib.Series, hz []float64) (Sound, error) {
	const rate = 8000
	if len(hz) != envelopes.Dim {
		return Sound{}, fmt.Errorf("tones: %d pitches for %d envelopes", len(hz), envelopes.Dim)
	}
	for _, f := range hz {
		if !(f > 0 && f < rate/2) {
			return Sound{}, fmt.Errorf("tones: a pitch must be between 0 and %d Hz, got %v", rate/2, f)
		}
	}
	sound, err := silenceFor(envelopes, rate)
	if err != nil {
		return Sound{}, fmt.Errorf("tones: %w", err)
	}
	loudness := make([]float64, len(hz))
	for i := range sound.Values {
		t := float64(i) / rate
		loudnessAt(envelopes, t, loudness)
		for k, f := range hz {
			sound.Values[i] += float64(loudness[k] * scalar.Sin(2*math.Pi*f*t))
		}
	}
	return sound.levelled(), nil
}

// silenceFor returns a silent mono sound as long as s, if s can be played.
func silenceFor(s forcelib.Series, rate int) (Sound, error) {
	seconds := float64(s.Len()) * s.Every.Seconds()
	if seconds < 1e-3 || seconds > 3600 {
		return Sound{}, fmt.Errorf("the series must last from 1 ms to an hour, got %d samples every %v", s.Len(), s.Every)
	}
	for i, v := range s.Values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return Sound{}, fmt.Errorf("the series is %v at %v", v, s.Time(i/s.Dim))
		}
	}
	return Sound{rate, 1, make([]float64, int(math.Round(seconds*float64(rate))))}, nil
}

// loudnessAt fills dst with the positive part of s, t seconds after its first sample.
func loudnessAt(s forcelib.Series, t float64, dst []float64) {
	whole, part := math.Modf(t / s.Every.Seconds())
	last := s.Len() - 1
	a, b := s.Row(min(int(whole), last)), s.Row(min(int(whole)+1, last))
	for k := range dst {
		dst[k] = max(0, float64((1-part)*a[k])+float64(part*b[k]))
	}
}

// levelled scales s in place to peak at 0.9, unless it is silent.
func (s Sound) levelled() Sound {
	if peak := floats.Norm(s.Values, math.Inf(1)); peak > 1e-100 {
		floats.Scale(0.9/peak, s.Values)
	}
	return s
}

package signals

import (
	"math"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// Scale is factor·s(t).
func Scale(s forcelib.Signal, factor float64) Waveform {
	if !isFinite(factor) {
		return refuse("Scale: the factor must be finite, not %v", factor)
	}
	return transform("Scale", transformed{Signal: s, gain: factor, speed: 1})
}

// Shift is s(t − delay): what s does at time 0 happens at delay.
func Shift(s forcelib.Signal, delay time.Duration) Waveform {
	return transform("Shift", transformed{Signal: s, gain: 1, speed: 1, delay: delay.Seconds()})
}

// Speed is s(factor·t). A factor above 1 compresses s in time, and a negative one
// plays it backwards. [Shift] the result to choose when it starts.
func Speed(s forcelib.Signal, factor float64) Waveform {
	if factor == 0 || !isFinite(factor) {
		return refuse("Speed: the factor must be finite and other than 0, not %v", factor)
	}
	return transform("Speed", transformed{Signal: s, gain: 1, speed: factor})
}

func transform(name string, s transformed) Waveform {
	if bad := refuseParts(name, s.Signal); bad != nil {
		return bad
	}
	return s
}

type transformed struct {
	wellMade
	forcelib.Signal
	gain, speed, delay float64
}

func (s transformed) Period() time.Duration {
	return periodOf(Period(s.Signal).Seconds() / math.Abs(s.speed))
}

func (s transformed) At(t float64, dst []float64) {
	s.Signal.At(s.speed*(t-s.delay), dst)
	if s.gain != 1 {
		for k := range dst {
			dst[k] *= s.gain
		}
	}
}

// Noisy adds Gaussian white noise of standard deviation sd to s. The noise is drawn anew
// for each component and microsecond, and is fixed by the seed. Period gives that of s.
func Noisy(s forcelib.Signal, sd float64, seed uint64) Waveform {
	if !(sd >= 0 && isFinite(sd)) {
		return refuse("Noisy: the standard deviation must be at least 0 and finite, not %v", sd)
	}
	if bad := refuseParts("Noisy", s); bad != nil {
		return bad
	}
	return noisy{Signal: s, sd: sd, seed: seed}
}

type noisy struct {
	wellMade
	forcelib.Signal
	sd   float64
	seed uint64
}

func (s noisy) Period() time.Duration { return Period(s.Signal) }

func (s noisy) At(t float64, dst []float64) {
	s.Signal.At(t, dst)
	bits := splitMix(splitMix(s.seed) + uint64(int64(math.Round(t*1e6))))
	for k := range dst {
		bits = splitMix(bits)
		uniform := float64((float64(bits>>12)+0.5)/(1<<51)) - 1 // between −1 and 1, ends excluded
		dst[k] += float64(s.sd * math.Sqrt2 * scalar.Erfinv(uniform))
	}
}

// splitMix is the SplitMix64 hash.
func splitMix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

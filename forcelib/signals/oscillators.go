package signals

import (
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// Sine is sin(2π·hz·t).
func Sine(hz float64) Waveform {
	if !(hz > 0 && isFinite(hz)) {
		return refuse("Sine: the frequency must be above 0 Hz and finite, not %v", hz)
	}
	return sine{hz: hz}
}

// Triangle is asin(sin(2π·hz·t)), a triangle wave of amplitude π/2.
// The paper calls it a sawtooth.
func Triangle(hz float64) Waveform {
	if !(hz > 0 && isFinite(hz)) {
		return refuse("Triangle: the frequency must be above 0 Hz and finite, not %v", hz)
	}
	return triangle{sine{hz: hz}}
}

type sine struct {
	wellMade
	hz float64
}

func (sine) Dim() int                      { return 1 }
func (s sine) At(t float64, dst []float64) { dst[0] = scalar.Sin(2 * math.Pi * s.hz * t) }
func (s sine) Period() time.Duration       { return periodOf(1 / s.hz) }

type triangle struct{ sine }

func (s triangle) At(t float64, dst []float64) {
	dst[0] = 2 * math.Pi * (0.25 - math.Abs(wrapped(float64(s.hz*t)+0.25, 1)-0.5))
}

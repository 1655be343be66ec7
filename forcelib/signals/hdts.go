package signals

import (
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// HDTS is the paper's clock, a high-dimensional temporal signal. It cuts its period into equal slots,
// with one component a slot: a half sine of height 1 that fills the slot, and exactly zero elsewhere.
func HDTS(pulses int, period time.Duration) Waveform {
	switch {
	case pulses < 1:
		return refuse("HDTS: a clock needs at least 1 pulse, not %d", pulses)
	case period <= 0:
		return refuse("HDTS: a clock needs a positive period, not %v", period)
	}
	return chain{count: pulses, period: period}
}

// OverlappingHDTS is a clock like [HDTS] whose pulses are half cosines two slots wide, the last wrapping
// round into the first. The squares of its components always sum to 1, so it
// never leaves a network without drive. It needs at least two pulses.
func OverlappingHDTS(pulses int, period time.Duration) Waveform {
	if pulses < 2 || period <= 0 {
		return refuse("OverlappingHDTS: want at least 2 pulses and a positive period, not %d and %v", pulses, period)
	}
	return chain{count: pulses, period: period, overlap: true}
}

type chain struct {
	wellMade
	count   int
	period  time.Duration
	overlap bool
}

func (c chain) Dim() int              { return c.count }
func (c chain) Period() time.Duration { return c.period }

func (c chain) At(t float64, dst []float64) {
	clear(dst)
	slots := t * float64(c.count) / c.period.Seconds()
	if c.overlap {
		slots -= 0.5 // count from the first pulse's peak
	}
	whole := math.Floor(slots)
	part := slots - whole
	if math.IsNaN(part) {
		return
	}
	n := (int(math.Mod(whole, float64(c.count))) + c.count) % c.count
	if c.overlap {
		angle := math.Pi / 2 * part
		dst[(n+1)%c.count], dst[n] = scalar.Sin(angle), scalar.Cos(angle)
	} else {
		dst[n] = scalar.Sin(math.Pi * part)
	}
}

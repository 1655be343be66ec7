package signals

import (
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// GaussianHDTS is a clock like [HDTS] whose pulses are exp(−(t − tₙ)²/σ²), around the middle
// tₙ of each slot. The chain wraps round, and a pulse is exactly zero beyond 6σ.
func GaussianHDTS(pulses int, period, sigma time.Duration) Waveform {
	if pulses < 1 || period <= 0 || sigma <= 0 {
		return refuse("GaussianHDTS: the pulses, the period and σ must be above 0, not %d, %v and %v", pulses, period, sigma)
	}
	return gaussians{count: pulses, period: period, sigma: sigma}
}

type gaussians struct {
	wellMade
	count         int
	period, sigma time.Duration
}

func (g gaussians) Dim() int              { return g.count }
func (g gaussians) Period() time.Duration { return g.period }

func (g gaussians) At(t float64, dst []float64) {
	period, sigma := g.period.Seconds(), g.sigma.Seconds()
	half := float64(period / 2)
	for n := range dst {
		middle := (float64(n) + 0.5) * period / float64(g.count)
		dst[n] = 0
		x := (wrapped(t-middle+half, period) - half) / sigma
		if math.Abs(x) < 6 {
			dst[n] = scalar.Exp(-x * x)
		}
	}
}

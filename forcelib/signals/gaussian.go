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
	first, count := g.near(t)
	clear(dst)
	for k := range count {
		n := (first + k) % g.count
		middle := (float64(n) + 0.5) * period / float64(g.count)
		x := (wrapped(t-middle+half, period) - half) / sigma
		if math.Abs(x) < 6 {
			dst[n] = scalar.Exp(-x * x)
		}
	}
}

// near is a run of pulses, round the chain, that has all those within 6σ of a time.
func (g gaussians) near(t float64) (first, count int) {
	period := g.period.Seconds()
	slot := period / float64(g.count)
	reach := int(min(6*g.sigma.Seconds()/slot, float64(g.count))) + 2
	if 2*reach >= g.count {
		return 0, g.count
	}
	return int(wrapped(t, period)/slot) - reach + g.count, 2*reach + 1
}

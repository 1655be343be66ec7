package fit

import (
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// A signal that lingers, or passes one value twice, does not tell a network where it is in time. So the network
// learns a clock as well: a ring of pulses, which it feeds back to itself. The user's channels are only read out.

const (
	leastPulses = 16
	pulseHeight = 0.75
)

// ring is the clock. Each pulse is a Gaussian whose standard deviation is one slot.
// Saved networks with an external clock rely on this shape.
func ring(pulses int, period time.Duration) signals.Waveform {
	sigma := scaled(period, 1.4142/float64(pulses))
	return signals.Scale(signals.GaussianHDTS(pulses, period, sigma), pulseHeight)
}

// A clocked task is one whose settings follow from how long its clock runs, and from how fast its target is.
type clocked struct {
	*problem
	span time.Duration // of one period, or of all the conditions together
}

// A network's grain is the time that it must tell apart, for each of its neurons. It sets the clock's slot and the
// synapse's decay, and how much the network blurs a signal. The factors were measured: see docs/fit.md.
func (c clocked) grain(size int) time.Duration { return c.span / time.Duration(size) }

func (c clocked) ownError(size int) float64 {
	return c.content.predict(3500*time.Microsecond + scaled(c.grain(size), 4.2))
}

func (c clocked) externalError(size int) float64 {
	return c.content.predict(3500*time.Microsecond + c.grain(size))
}

// sizes are those to try, from the smallest for which the predicted error is low, or nearly as low as it gets.
func (c clocked) sizes(predict func(size int) float64, largest int) []int {
	if c.Size > 0 {
		return []int{c.Size, c.Size}
	}
	sizes := []int{1000, 1500, 2000, 3000, 4000}
	wanted := max(0.85*goalError, 1.15*predict(largest))
	for predict(sizes[0]) > wanted {
		sizes = sizes[1:]
	}
	return []int{sizes[0], min(2*sizes[0], largest)}
}

// settings tries the network's own clock, unless that cannot serve, and then an external one.
func (c clocked) settings(k int, _ Settings) (Settings, bool) {
	var all []Settings
	largest := 4000
	if c.pooled() { // A song has so much detail that a large network would cost minutes, and seldom keep its time.
		largest = 2000
	}
	own, external := c.sizes(c.ownError, largest), c.sizes(c.externalError, largest)
	isMovie := c.Target.Height > 0 // Frames must come on time.
	tooFine := c.ownError(own[1]) > max(1.5*goodError, 1.5*c.externalError(external[1]))
	if !isMovie && !tooFine {
		// What spoils a first attempt is mostly a small error of tempo, which longer training mends more cheaply than size.
		longer := c.ownClock(own[0], 1)
		longer.Train = scaled(longer.Train, 2.5)
		all = append(all, c.ownClock(own[0], 1), longer, c.ownClock(own[1], 1.5))
	}
	all = append(all, c.externalClock(external[0], 1), c.externalClock(external[1], 1.5))
	if k >= len(all) {
		return Settings{}, false
	}
	return all[k], true
}

// ownClock is for a network that keeps time itself. With more care it trains for longer, and its synapse is slower.
func (c clocked) ownClock(size int, care float64) Settings {
	grain := max(c.grain(size), c.model.leastGrain)
	s := c.model.driven(size, c.synapse(scaled(grain, 7*care)), max(10*time.Millisecond, 11*grain))
	s.Q = c.model.drive
	s.Train = scaled(max(6*c.span, min(40*c.span, 16*time.Second)), care)
	return s
}

// externalClock is for a network that is told the time. It can have a finer clock, and needs less training.
func (c clocked) externalClock(size int, care float64) Settings {
	grain := c.grain(size)
	s := c.model.driven(size, c.synapse(2*grain), max(5*time.Millisecond, scaled(grain, 4/care)))
	s.InputGain, s.ExternalClock = c.model.drive, true
	s.Train = scaled(max(3*c.span, min(20*c.span, 8*time.Second)), care)
	return s
}

func (c clocked) synapse(decay time.Duration) forcelib.Synapse {
	decay = max(5*time.Millisecond, decay.Round(time.Millisecond))
	return forcelib.Synapse{Rise: min(2*time.Millisecond, decay/5), Decay: decay}
}

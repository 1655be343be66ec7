package fit

import (
	"fmt"
	"time"

	"example.org/spikeforce/forcelib"
)

// Settings are what [Run] chooses for an attempt.
type Settings struct {
	Size            int
	G, Q, InputGain float64
	Inhibition      float64 // what is taken from the neuron's bias
	Synapse         forcelib.Synapse

	Train       time.Duration // at least so long: it is rounded up to whole periods, rounds or passes
	UpdateEvery time.Duration // RLS.Every
	InitialP    float64       // RLS.InitialP

	Slot          time.Duration // about the time from one pulse of the clock to the next; 0 without a clock
	ExternalClock bool          // the clock is an input, and not made by the network
}

func (s Settings) String() string {
	clock := fmt.Sprintf("G = %.3g, Q = %.3g", s.G, s.Q)
	switch {
	case s.ExternalClock:
		clock = fmt.Sprintf("an external clock with a pulse every %v", s.Slot.Round(time.Millisecond))
	case s.Slot > 0:
		clock = fmt.Sprintf("their own clock with a pulse every %v", s.Slot.Round(time.Millisecond))
	}
	return fmt.Sprintf("%d neurons, %s, a decay of %v, %v of training",
		s.Size, clock, s.Synapse.Decay.Round(time.Millisecond), s.Train.Round(100*time.Millisecond))
}

// work is what a training costs, in simulated seconds of 1,000 neurons. Larger networks count by the square.
func (s Settings) work() float64 {
	thousands := float64(s.Size) / 1000
	return s.Train.Seconds() * thousands * max(1, thousands)
}

func scaled(d time.Duration, factor float64) time.Duration { return time.Duration(factor * float64(d)) }

// times is how many stretches of a length it takes to fill a total, and at least one.
func times(total, length time.Duration) int { return max(1, int((total+length-1)/length)) }

// roundUp is the first multiple of unit from d on.
func roundUp(d, unit time.Duration) time.Duration { return time.Duration(times(d, unit)) * unit }

// Package recipe holds the arguments of each constructor in package signals, as an experiment's JSON has them.
// A signal gives its own through a method Recipe() any. The names of the fields are part of that format.
package recipe

import (
	"time"

	"example.org/spikeforce/forcelib"
)

type (
	Sine      struct{ Hz float64 }
	Triangle  struct{ Hz float64 }
	VanDerPol struct{ Mu float64 }
	Lorenz    struct{}
	Melody    struct{ Notes string }

	HDTS struct {
		Pulses  int
		Period  time.Duration
		Overlap bool
	}
	GaussianHDTS struct {
		Pulses        int
		Period, Sigma time.Duration
	}

	Sampled  forcelib.Series
	Repeated forcelib.Series
	Flashes  struct {
		Samples forcelib.Series
		On      time.Duration
	}

	Sum      struct{ Of []forcelib.Signal }
	Product  struct{ Of []forcelib.Signal }
	Stack    struct{ Of []forcelib.Signal }
	Sequence struct {
		Of     []forcelib.Signal
		Starts []time.Duration
	}
	Scale struct {
		Of     forcelib.Signal
		Factor float64
	}
	Speed Scale
	Shift struct {
		Of    forcelib.Signal
		Delay time.Duration
	}
	Noisy struct {
		Of   forcelib.Signal
		SD   float64
		Seed uint64
	}
	Box struct {
		From, To time.Duration
		Values   []float64
	}
)

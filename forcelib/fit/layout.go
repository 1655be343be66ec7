package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

const layoutVersion = 1

// The kinds of network.
const (
	repeatedKind = "signal"
	cuedKind     = "conditions"
	responseKind = "response"
	neuronsKind  = "neurons"
	plainKind    = "simulation" // It was saved by other means than this package, and has no layout in its file.
)

// A layout is all that it takes to play a simulation in the user's terms. It is saved as JSON,
// so its fields are a file format: docs/fit.md lists them.
type layout struct {
	Version int
	Kind    string
	Format  string // of the target, as in [media.Data]

	Channels      int // the first so many outputs are the user's
	Names         []string
	Height, Width int
	Black, White  float64 // the darkest and the brightest pixel of a movie

	Length time.Duration // of a period or a condition
	Every  time.Duration // between samples of the output
	Lead   time.Duration // from the saved state to the output's time 0; a multiple of Every
	Start  time.Duration // of the first bin of recorded neurons, on their own clock

	Pulses        int
	ClockPeriod   time.Duration
	ExternalClock bool

	Conditions     int
	ConditionNames []string

	InputNames                  []string
	InputMeans, InputDeviations []float64
}

func (l layout) clock() signals.Waveform { return ring(l.Pulses, l.ClockPeriod) }

// stretch is the clock from where the part of condition c starts.
func (l layout) stretch(c int) signals.Waveform {
	return signals.Shift(l.clock(), -l.ClockPeriod/time.Duration(l.Conditions)*time.Duration(c))
}

// cue is the input in a trial of condition c: a step on a line of its own, or else its stretch of the external clock.
func (l layout) cue(c int) signals.Waveform {
	if l.ExternalClock {
		return l.stretch(c)
	}
	lines := make([]float64, l.Conditions)
	lines[c] = 1
	return signals.Box(0, l.Lead/2, lines...)
}

// drive is a user's input as the network gets it: standardised, and with a constant
// after its channels, which gives each neuron a bias of its own.
func (l layout) drive(input media.Data) signals.Waveform {
	scales := slices.Clone(l.InputDeviations)
	for k, sd := range scales {
		if sd == 0 { // The network has never seen this channel move, so it must not now.
			scales[k] = math.Inf(1)
		}
	}
	input.Series = standardised(input.Series, l.InputMeans, scales)
	constant := forcelib.Series{Every: time.Second, Dim: 1, Values: []float64{math.Sqrt(2 * float64(len(scales)))}}
	return signals.Stack(input.Sampled(), signals.Sampled(constant))
}

// dims are the numbers of outputs and inputs that the simulation must have.
func (l layout) dims() (outputs, inputs int) {
	switch {
	case l.Kind == responseKind:
		return l.Channels, len(l.InputMeans) + 1
	case l.ExternalClock:
		return l.Channels, l.Pulses
	}
	return l.Channels + l.Pulses, l.Conditions
}

// validate checks a layout that has come from a file.
func (l layout) validate(sim *forcelib.Simulation) error {
	if l.Version != layoutVersion {
		return fmt.Errorf("its fit has version %d, and this forcelib reads version %d", l.Version, layoutVersion)
	}
	outputs, inputs := sim.Dims()
	wantOutputs, wantInputs := l.dims()
	named := func(names []string, count int) bool { return len(names) == 0 || len(names) == count }
	within := func(d time.Duration) bool { return 0 < d && d <= time.Hour }
	clocked := l.Pulses > 0 && within(l.Length) && within(l.ClockPeriod)
	kinds := map[string]bool{
		repeatedKind: clocked && l.Conditions == 0,
		cuedKind:     clocked && 0 < l.Conditions && l.Conditions <= l.Pulses,
		responseKind: len(l.InputMeans) == len(l.InputDeviations) && l.Conditions == 0,
	}
	fits := kinds[l.Kind] && l.Channels > 0 && outputs == wantOutputs && inputs == wantInputs &&
		named(l.Names, l.Channels) && named(l.InputNames, len(l.InputMeans)) && named(l.ConditionNames, l.Conditions) &&
		within(l.Every) && l.Every%sim.Step() == 0 && within(l.Lead) && l.Lead%l.Every == 0 &&
		(l.Height == 0 || l.Height > 0 && l.Height*l.Width == l.Channels)
	if l.Kind == neuronsKind {
		fits = l.fitsNeurons(sim)
	}
	if !fits {
		return errors.New("the description of its fit does not match its network")
	}
	return nil
}

// Package paper holds the experiments of Nicola and Clopath (2017) as plain values,
// to run as they are or to change first. Where the paper's text and its authors'
// scripts disagree, docs/departures.md says which is followed.
package paper

import (
	"fmt"
	"strings"
	"time"

	"example.org/spikeforce/data/melodies"
	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// An Entry is an experiment with its name and a line about it.
type Entry struct {
	Name, About string
	Experiment  forcelib.Experiment
}

// Named is the experiment that [Entries] lists under name.
func Named(name string) (forcelib.Experiment, error) {
	var names []string
	for _, e := range Entries() {
		if e.Name == name {
			return e.Experiment, nil
		}
		names = append(names, e.Name)
	}
	return forcelib.Experiment{}, fmt.Errorf("no experiment is named %q; there are %s", name, strings.Join(names, ", "))
}

// Entries lists the experiments of Figures 1 to 3. Those of Figures 4 and 5 are made from a recording.
func Entries() []Entry {
	resonant := forcelib.Izhikevich()
	resonant.B, resonant.VThreshold = -2, -19.2
	var (
		rate       = forcelib.Network{Neuron: forcelib.SqrtRate(), Size: 1000, G: 1, Q: 1.5}
		izhikevich = forcelib.Network{Neuron: resonant, Size: 2000, G: 5e3, Q: 5e3}
		lif        = forcelib.Network{Neuron: forcelib.LIF(), Size: 2000, G: 0.04, Q: 10}
		sine       = signals.Sine(5)
		product    = signals.Product(signals.Sine(4), signals.Sine(6))
	)
	theta := func(size int, g float64) forcelib.Network {
		return forcelib.Network{Neuron: forcelib.Theta(), Size: size, G: g, Q: 1e4}
	}
	return []Entry{
		{"rate-sine", "Figure 1: rate neurons learn a 5 Hz sine", inSeconds(rate, sine, 1, 4, 5)},
		{"izhikevich-sine", "Figure 2C: Izhikevich neurons learn a 5 Hz sine", inSeconds(izhikevich, sine, 5, 5, 5)},
		{"lif-sine", "Figure 2C: leaky integrate-and-fire neurons learn it", inSeconds(lif, sine, 5, 5, 5)},
		{"theta-sine", "Figure 2B and C: theta neurons learn it", inSeconds(theta(2000, 10), sine, 5, 5, 5)},
		{"theta-sawtooth", "Figure 2B: a 5 Hz triangle wave", inSeconds(theta(2000, 10), signals.Triangle(5), 5, 5, 5)},
		{"theta-vanderpol-harmonic", "Figure 2B: Van der Pol's oscillator, μ = 0.5", inSeconds(theta(2000, 10), signals.VanDerPol(0.5), 5, 5, 5)},
		{"theta-vanderpol-relaxation", "Figure 2B: Van der Pol's oscillator, μ = 5", inSeconds(theta(2000, 15), signals.VanDerPol(5), 5, 5, 5)},
		{"theta-product", "Figure 2B: the product of 4 and 6 Hz sines", inSeconds(theta(2000, 25), product, 5, 50, 25)},
		{"theta-noisy-product", "Figure 2B: the same with white noise", inSeconds(theta(2000, 15), signals.Noisy(product, 0.05, 0), 5, 50, 25)},
		{"theta-lorenz", "Figure 2D: the Lorenz attractor", inSeconds(theta(5000, 15), signals.Lorenz(), 5, 45, 50)},
		{"ode-to-joy", "Figure 3: Izhikevich neurons learn a tune", odeToJoy()},
	}
}

func odeToJoy() forcelib.Experiment {
	e := inSeconds(forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 5000, G: 1e4, Q: 4e3}, odeTune(), 1, 900, 1000)
	e.RLS = forcelib.RLS{Every: 4 * time.Millisecond, Undivided: true}
	return e
}

func odeTune() signals.Melody {
	tune, _ := signals.ParseMelody(melodies.OdeToJoy) // A melody that failed would fail Validate too.
	return tune
}

// TuneRecord is what Figures 3 and S14 to S16 keep of a network that learns a tune, so
// that one run serves them all. Spikes and voltages are those of the first five neurons, in the test.
// Voltages need fine samples, so they stop after 50 times the tune's length.
func TuneRecord(e forcelib.Experiment) forcelib.Record {
	const ms = time.Millisecond
	from, five := e.Settle+e.Train, forcelib.First(5)
	return forcelib.Record{
		Output:   forcelib.Probe{Every: 2 * ms},
		Activity: forcelib.Probe{Every: time.Second},
		Spikes:   forcelib.Probe{Neurons: five, From: from},
		Voltage:  forcelib.Probe{Neurons: five, Every: 80 * time.Microsecond, From: from, To: from + 50*signals.Period(e.Target)},
		Decoders: forcelib.Probe{Neurons: five[:4], Every: 200 * ms},
	}
}

func inSeconds(n forcelib.Network, target forcelib.Signal, settle, train, test int) forcelib.Experiment {
	seconds := func(n int) time.Duration { return time.Duration(n) * time.Second }
	return forcelib.Experiment{Network: n, Target: target, Settle: seconds(settle), Train: seconds(train), Test: seconds(test)}
}

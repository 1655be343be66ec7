package forcelib

import (
	"cmp"
	"time"
)

// maxSize keeps RLS's N×N matrix within 20 GB.
const maxSize = 50_000

// A Network describes a recurrent network. The weight from neuron j to neuron i is
//
//	G ω⁰ᵢⱼ + Q ηᵢ·φⱼ
//
// where the sparse ω⁰ and the encoders η are random and fixed, and the decoders φ are learned.
type Network struct {
	Neuron    Neuron
	Size      int           // number of neurons, N
	G         float64       // strength of the static weights, which cause chaos
	Q         float64       // strength of the learned feedback, which tames it
	Density   float64       // probability p of each static weight; 0 means 0.1
	Synapse   Synapse       // the zero value rises in 2 ms and decays in 20 ms
	InputGain float64       // input weights are uniform between ±InputGain
	Step      time.Duration // Euler step dt; 0 means the neuron model's
	Seed      uint64        // fixes the weights, the initial voltages and the noise

	// Noise gives each neuron a white-noise current of its own, drawn from the seed. It is the
	// standard deviation of that current's mean over a millisecond, so it does not depend on the step.
	Noise float64
	// InputSphere gives each neuron input weights of length InputGain, in a random direction.
	InputSphere bool
	// Excitatory, if above 0, makes the network obey Dale's law: the first so many neurons only
	// excite, and the rest only inhibit. Static weights then have one size for each sign and receiver,
	// and sum to zero. Each output's term of ηᵢ·φⱼ counts only while it has the sender's sign.
	Excitatory int
}

// A Synapse filters each spike into a pulse of unit area. It is a double exponential,
// a single exponential if Rise is 0, or an alpha function if Rise equals Decay.
type Synapse struct {
	Rise, Decay time.Duration
}

func (n Network) withDefaults() Network {
	n.Density = cmp.Or(n.Density, 0.1)
	n.Synapse = cmp.Or(n.Synapse, Synapse{2 * time.Millisecond, 20 * time.Millisecond})
	n.Step = cmp.Or(n.Step, n.Neuron.traits().step)
	return n
}

func (n Network) validate() error {
	return cmp.Or(n.Neuron.validate(),
		atLeast("Network.G", n.G, 0),
		atLeast("Network.Q", n.Q, 0),
		between("Network.Density", n.Density, 0, 1),
		atLeast("Network.InputGain", n.InputGain, 0),
		atLeast("Network.Noise", n.Noise, 0),
		between("Network.Excitatory", n.Excitatory, 0, n.Size-1),
		between("Network.Step", n.Step, time.Nanosecond, time.Second),
		atLeast("Network.Synapse.Rise", n.Synapse.Rise, 0),
		positive("Network.Synapse.Decay", n.Synapse.Decay))
}

// dale reports whether n obeys Dale's law.
func (n Network) dale() bool { return n.Excitatory > 0 }

// spiking reports whether the neurons send spikes, and not rates.
func (n Network) spiking() bool { return n.Neuron.traits().rateScale == 0 }

// stepsIn is d in whole steps, to the nearest.
func stepsIn(d, step time.Duration) int64 { return int64(d.Round(step) / step) }

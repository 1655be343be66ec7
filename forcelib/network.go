package forcelib

import (
	"cmp"
	"time"
)

// mostNeurons is as many as the digest can tell apart. A learning rule may have a lower limit of its own.
const mostNeurons = 1 << 20

// A Network describes a recurrent network. The weight from neuron j to neuron i is
//
//	G ω⁰ᵢⱼ + Q ηᵢ·φⱼ
//
// where the sparse ω⁰ and the encoders η are fixed, and random unless you give your own, and
// the decoders φ are learned.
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
	// and sum to zero: a neuron that draws no inhibitory sender is given one.
	// Each output's term of ηᵢ·φⱼ counts only while it has the sender's sign.
	Excitatory int

	// LearnedSynapse filters the rates r, and so the output and all that is learned. The zero value means Synapse.
	LearnedSynapse Synapse
	// Feedback has a strength for each output, which multiplies its encoders. If it is not given, all are 1.
	// An output of strength 0 is a pure read-out: it is learned, but costs no time between updates and samples.
	Feedback Matrix
	// Bias has a constant current for each neuron, in place of the model's Bias.
	Bias Matrix

	// These replace the random weights, and are used as given. So the gain that would have scaled them,
	// which is G, Q or InputGain, must be 0. Each has a row for each neuron that receives.
	StaticWeights Matrix // Gω⁰, as [Simulation.Weights] gives it: element (i, j) is from neuron j to neuron i
	Encoders      Matrix // Qη, with a column for each output
	InputWeights  Matrix // with a column for each input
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
		n.Synapse.validate("Network.Synapse"),
		n.learnedSynapse().validate("Network.LearnedSynapse"))
}

func (s Synapse) validate(field string) error {
	return cmp.Or(atLeast(field+".Rise", s.Rise, 0), positive(field+".Decay", s.Decay))
}

func (n Network) learnedSynapse() Synapse { return cmp.Or(n.LearnedSynapse, n.Synapse) }

// dale reports whether n obeys Dale's law.
func (n Network) dale() bool { return n.Excitatory > 0 }

// spiking reports whether the neurons send spikes, and not rates.
func (n Network) spiking() bool { return n.Neuron.traits().rateScale == 0 }

// stepsIn is d in whole steps, to the nearest.
func stepsIn(d, step time.Duration) int64 { return int64(d.Round(step) / step) }

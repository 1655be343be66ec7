package forcelib

import (
	"cmp"
	"math"
	"math/rand/v2"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

// maxSize keeps RLS's N×N matrix within 20 GB, and a neuron's number within 16 bits.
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

// stepsIn is d in whole steps, to the nearest.
func stepsIn(d, step time.Duration) int64 { return int64(d.Round(step) / step) }

// Each use of chance has a stream of its own, so that changing one leaves the others alone.
const (
	staticStream = iota + 1
	voltageStream
	encoderStream
	inputStream
	noiseStream
	resetStream
)

func (n Network) random(stream uint64) *rand.Rand {
	mix := rand.NewPCG(n.Seed, stream) // neighbouring seeds must not give related streams
	return rand.New(rand.NewPCG(mix.Uint64(), mix.Uint64()))
}

// uniform fills the first Size elements of each row with numbers from lo to hi.
func (n Network) uniform(stream uint64, lo, hi float64, rows ...[]float64) {
	rng := n.random(stream)
	for _, row := range rows {
		for i := range n.Size {
			row[i] = math.FMA(hi-lo, rng.Float64(), lo)
		}
	}
}

// sphere gives each neuron a column of the given length, in a random direction.
func (n Network) sphere(stream uint64, length float64, rows ...[]float64) {
	rng := n.random(stream)
	for i := range n.Size {
		squares := 0.0
		for _, row := range rows {
			row[i] = rng.NormFloat64()
			squares = math.FMA(row[i], row[i], squares)
		}
		for _, row := range rows {
			row[i] *= length / math.Sqrt(squares)
		}
	}
}

// sparse holds weights by sender: neuron j sends weight[k] to neuron to[k],
// for k from first[j] up to first[j+1], with to in rising order.
type sparse struct {
	first  []int64
	to     []uint16
	weight []float64
}

func newSparse(neurons, length, capacity int) sparse {
	w := sparse{make([]int64, neurons+1), make([]uint16, length, capacity), make([]float64, length, capacity)}
	matrix.HugePages(w.to[:capacity])
	matrix.HugePages(w.weight[:capacity])
	return w
}

// static draws Gω⁰. It jumps from one present weight to the next, so it takes N²p steps.
func (n Network) static() sparse {
	model, size := n.Neuron.traits(), float64(n.Size)
	scale := n.G / (n.Density * math.Sqrt(size))
	if model.rateScale != 0 {
		scale = n.G / (model.rateScale * math.Sqrt(size*n.Density))
	}
	expected := size * size * n.Density
	w := newSparse(n.Size, 0, int(expected+8*math.Sqrt(expected)))
	sum, count := make([]float64, n.Size), make([]float64, n.Size)
	rng, meanGap := n.random(staticStream), -1/math.Log1p(-n.Density)
	gap := func() int { return int(min(rng.ExpFloat64()*meanGap, size)) }
	for j := range n.Size {
		for i := gap(); i < n.Size; i += 1 + gap() {
			weight := float64(scale * rng.NormFloat64())
			w.to, w.weight = append(w.to, uint16(i)), append(w.weight, weight)
			sum[i] += weight
			count[i]++
		}
		w.first[j+1] = int64(len(w.to))
	}
	if n.dale() {
		w.signed(n.Excitatory, scale)
	} else if model.balanced {
		for k, i := range w.to {
			w.weight[k] -= sum[i] / count[i]
		}
	}
	return w
}

// each visits every weight.
func (w sparse) each(visit func(from, to int, weight float64)) {
	for j := range len(w.first) - 1 {
		for k := w.first[j]; k < w.first[j+1]; k++ {
			visit(j, int(w.to[k]), w.weight[k])
		}
	}
}

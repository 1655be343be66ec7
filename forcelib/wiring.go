package forcelib

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"example.org/spikeforce/forcelib/internal/engine/synapses"
)

// wiring is the weights of a network that learning leaves alone.
type wiring struct {
	static   *synapses.Sparse // Gω⁰
	encoders matrix.Matrix    // Qη, a row for each output that is fed back
	input    matrix.Matrix    // a row for each input
}

// emptyWiring has no static weights, and zeros for the rest.
func (d design) emptyWiring() wiring {
	size := d.network.Size
	return wiring{synapses.Empty(size), matrix.New(len(d.fedBack()), size), matrix.New(d.inputs, size)}
}

// wiring takes the weights that the user has given, and draws the others from the seed.
func (d design) wiring() wiring {
	w, n := d.emptyWiring(), d.network
	if n.StaticWeights.given() {
		w.static = n.givenStatic()
	} else if d.drawsStatic() {
		w.static = n.drawStatic()
	}
	n.setEncoders(w.encoders.Rows, d.fedBack())
	switch {
	case n.InputWeights.given():
		n.InputWeights.DoNonZero(func(i, k int, weight float64) { w.input.Rows[k][i] = weight })
	case n.InputSphere:
		n.sphere(inputStream, n.InputGain, w.input.Rows...)
	default:
		n.uniform(inputStream, -n.InputGain, n.InputGain, w.input.Rows...)
	}
	return w
}

// drawsStatic reports whether there are random static weights. With the paper's rule
// they are drawn even if G is 0, because files of version 1 have them.
func (d design) drawsStatic() bool {
	return !d.network.StaticWeights.given() && (d.network.G > 0 || d.rule == nil)
}

// givenStatic is the user's static weights. Those of rate neurons are given as they act on r/F, and kept as on r.
func (n Network) givenStatic() *synapses.Sparse {
	scale := cmp.Or(n.Neuron.traits().rateScale, 1)
	return synapses.NewSparse(n.Size, n.StaticWeights.count(), func(add func(int, int, float64)) {
		n.StaticWeights.DoNonZero(func(to, from int, weight float64) { add(from, to, weight/scale) })
	})
}

// setEncoders fills a row for each of the outputs that are fed back, and applies their strengths.
func (n Network) setEncoders(rows [][]float64, fedBack []int) {
	if len(rows) == 0 {
		return
	}
	if n.Encoders.given() {
		for index, k := range fedBack {
			copy(rows[index], n.Encoders.column(k))
		}
	} else {
		// The other outputs draw too, so that an output's encoders do not depend on which others are fed back.
		all := slices.Repeat([][]float64{make([]float64, n.Size)}, fedBack[len(rows)-1]+1)
		for index, k := range fedBack {
			all[k] = rows[index]
		}
		n.uniform(encoderStream, -n.Q, n.Q, all...)
	}
	for index, k := range fedBack {
		floats.Scale(n.strength(k), rows[index])
	}
}

// strength is an output's factor in Feedback.
func (n Network) strength(output int) float64 {
	if n.Feedback.given() {
		return n.Feedback.At(output, 0)
	}
	return 1
}

// Each use of chance has a stream of its own, so that changing one leaves the others alone.
const (
	staticStream = iota + 1
	voltageStream
	encoderStream
	inputStream
	senderStream
	resetStream
	inhibitorStream
)

func (n Network) random(stream uint64) *rand.Rand {
	mix := rand.NewPCG(n.Seed, stream) // Neighbouring seeds must not give related streams.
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
			row[i] = scalar.Normal(rng)
			squares = math.FMA(row[i], row[i], squares)
		}
		for _, row := range rows {
			row[i] *= length / math.Sqrt(squares)
		}
	}
}

// drawStatic draws Gω⁰. It jumps from one present weight to the next, so it takes N²p steps.
func (n Network) drawStatic() *synapses.Sparse {
	model, size := n.Neuron.traits(), float64(n.Size)
	scale := n.G / (n.Density * math.Sqrt(size))
	if !n.spiking() {
		scale = n.G / (model.rateScale * math.Sqrt(size*n.Density))
	}
	rng := n.random(staticStream)
	meanGap := -1 / scalar.Log1p(-n.Density)
	gap := func() int { return int(min(scalar.Exponential(rng)*meanGap, size)) }
	expected := float64(size * size * n.Density)
	w := synapses.NewSparse(n.Size, int(expected+float64(8*math.Sqrt(expected))), func(add func(int, int, float64)) {
		for from := range n.Size {
			for to := gap(); to < n.Size; to += 1 + gap() {
				add(from, to, float64(scale*scalar.Normal(rng)))
			}
		}
	})
	switch {
	case n.dale():
		w = n.withInhibitors(w)
		n.giveSigns(w, scale)
	case model.balanced:
		n.balance(w)
	}
	return w
}

// balance shifts the weights into each neuron so that they sum to zero.
func (n Network) balance(w *synapses.Sparse) {
	sum, count := make([]float64, n.Size), make([]float64, n.Size)
	w.Each(func(_, to int, weight *float64) {
		sum[to] += *weight
		count[to]++
	})
	w.Each(func(_, to int, weight *float64) { *weight -= sum[to] / count[to] })
}

// withInhibitors gives one inhibitory sender to each neuron that has drawn only excitatory ones,
// as its inputs could not sum to zero otherwise. That is rare, unless the network is small or sparse.
func (n Network) withInhibitors(w *synapses.Sparse) *synapses.Sparse {
	excitatory, inhibitory := n.countInputs(w)
	rng := n.random(inhibitorStream)
	var entries []entry
	for to := range n.Size {
		if excitatory[to] > 0 && inhibitory[to] == 0 {
			entries = append(entries, entry{row: to, column: n.Excitatory + rng.IntN(n.Size-n.Excitatory)})
		}
	}
	if len(entries) == 0 {
		return w
	}
	w.Each(func(from, to int, _ *float64) { entries = append(entries, entry{row: to, column: from}) })
	slices.SortFunc(entries, entry.compare)
	return synapses.NewSparse(n.Size, len(entries), func(add func(int, int, float64)) {
		for _, e := range entries {
			add(e.column, e.row, 0)
		}
	})
}

// giveSigns replaces the weights by two values: an excitatory one, and for each
// receiver the inhibitory one that makes its inputs sum to zero.
func (n Network) giveSigns(w *synapses.Sparse, excitation float64) {
	excitatory, inhibitory := n.countInputs(w)
	w.Each(func(from, to int, weight *float64) {
		if from < n.Excitatory {
			*weight = excitation
		} else {
			*weight = -excitation * excitatory[to] / inhibitory[to]
		}
	})
}

// countInputs counts each neuron's senders of either kind.
func (n Network) countInputs(w *synapses.Sparse) (excitatory, inhibitory []float64) {
	excitatory, inhibitory = make([]float64, n.Size), make([]float64, n.Size)
	w.Each(func(from, to int, _ *float64) {
		if from < n.Excitatory {
			excitatory[to]++
		} else {
			inhibitory[to]++
		}
	})
	return excitatory, inhibitory
}

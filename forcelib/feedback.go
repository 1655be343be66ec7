package forcelib

import (
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

// The learned weights Qηφᵀ reach the neurons in one of two ways. With few outputs
// they are a loop: decode z = φᵀr, and encode it at every step. With many they are
// folded into a dense matrix that delivers a row per spike, and the loop carries
// only the last few RLS updates, each of rank one, until those are folded in too.

// A loop feeds back the current Σ out[k]·(in[k]·r).
type loop struct {
	in, out matrix.Matrix
	rank    int64     // rows in use
	z       trace     // in·r
	value   []float64 // z as the last step left it: an RLS update is felt only a step later
}

func newLoop(out matrix.Matrix, neurons int) loop {
	rank := len(out.Rows)
	return loop{matrix.New(rank, neurons), out, int64(rank), newTrace(rank), make([]float64, kernel.Pad(rank))}
}

// foldEvery updates, the loop is folded in. It balances a pass over the loop at each step against one over the matrices.
const foldEvery = 16

// folded holds the weights densely. The decoders are φ₀ + Σ loop.in[k]·errors[k]ᵀ.
type folded struct {
	weights  matrix.Matrix // a row per sender
	decoders matrix.Matrix // φ₀, a row per neuron
	errors   matrix.Matrix
	z        trace // φ₀ᵀr, without the recent spikes
}

// allocateFolded switches to dense weights that are all zero, and an empty loop.
func (s *Simulation) allocateFolded() {
	n := len(s.v)
	s.folded = &folded{matrix.New(n, n), matrix.New(n, s.outputs), matrix.New(foldEvery, s.outputs), newTrace(s.outputs)}
	s.loop = newLoop(matrix.New(foldEvery, n), n)
	s.loop.rank = 0
}

// densify moves the static weights and the whole loop into dense weights.
func (s *Simulation) densify() {
	s.deliverAll()
	s.catchUp()
	old := s.loop
	s.allocateFolded()
	f := s.folded
	s.static.each(func(from, to int, weight float64) { f.weights.Rows[from][to] = weight })
	f.z = old.z
	if s.age() == 0 { // Nothing has been learned.
		return
	}
	s.absorb(old)
	for k, row := range old.in.Rows {
		for j, phi := range row {
			f.decoders.Rows[j][k] = phi
		}
	}
}

// absorb adds a loop to the dense weights, and what it feeds back to the current.
func (s *Simulation) absorb(l loop) {
	s.ops.AddOuter(s.folded.weights, 1, l.in.Rows[:l.rank], l.out.Rows[:l.rank])
	s.ops.AddRows2(s.current.x, s.current.h, l.out.Rows[:l.rank], l.z.x, l.z.h)
}

// fold empties the loop into the dense weights and decoders.
func (s *Simulation) fold() {
	s.deliverAll()
	s.catchUp()
	f, l := s.folded, &s.loop
	s.absorb(*l)
	s.ops.AddOuter(f.decoders, 1, l.in.Rows[:l.rank], f.errors.Rows[:l.rank])
	s.ops.AddRows2(f.z.x, f.z.h, f.errors.Rows[:l.rank], l.z.x, l.z.h)
	l.rank = 0
}

// changeDecoders adds c·eᵀ to φ.
func (s *Simulation) changeDecoders(c, e []float64) {
	l, cx, ch := &s.loop, kernel.Dot(c, s.rates.x), kernel.Dot(c, s.rates.h)
	if s.folded == nil {
		s.reader.rows[0] = c
		for k, decoder := range l.in.Rows[:s.outputs] {
			kernel.AddRows(decoder, s.reader.rows[:1], e[k:], 0)
			l.z.x[k], l.z.h[k] = math.FMA(e[k], cx, l.z.x[k]), math.FMA(e[k], ch, l.z.h[k])
		}
		if s.network.dale() {
			s.splitDecoders()
		}
		return
	}
	if l.rank == foldEvery {
		s.fold()
	}
	k := l.rank
	l.rank++
	copy(l.in.Rows[k], c)
	copy(s.folded.errors.Rows[k], e)
	clear(l.out.Rows[k])
	s.ops.AddRows(l.out.Rows[k], s.encoder.Rows, e)
	l.z.x[k], l.z.h[k], l.value[k] = cx, ch, 0
}

// caughtUpOutput sets z to this step's output, just after catchUp.
func (s *Simulation) caughtUpOutput(z []float64) {
	if s.folded == nil {
		copy(z, s.loop.value)
		return
	}
	s.values(z, s.folded.z, s.moments[s.Moment])
	s.ops.AddRows(z, s.folded.errors.Rows[:s.loop.rank], s.loop.value)
}

// output is this step's output. It changes no state, so that recording changes no result.
func (s *Simulation) output() []float64 {
	if s.folded == nil {
		return s.loop.value[:s.outputs]
	}
	clear(s.x)
	s.values(s.r, s.rates, s.moments[s.Moment])
	s.ops.AddRows(s.x, s.folded.decoders.Rows, s.r)
	s.ops.AddRows(s.x, s.folded.errors.Rows[:s.loop.rank], s.loop.value)
	return s.x[:s.outputs]
}

// decoder sets dst to neuron j's decoders.
func (s *Simulation) decoder(dst []float64, j int) {
	if s.folded == nil {
		for k, row := range s.loop.in.Rows[:s.outputs] {
			dst[k] = row[j]
		}
		return
	}
	copy(dst, s.folded.decoders.Rows[j])
	for k, c := range s.loop.in.Rows[:s.loop.rank] {
		kernel.AddRows(dst, s.folded.errors.Rows[k:k+1], c[j:], 0)
	}
}

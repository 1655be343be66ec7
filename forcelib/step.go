package forcelib

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

// An event is a spike, or the output of a rate neuron. Its fields are exported for encoding/binary.
type event struct {
	Neuron int64
	Size   float64
}

// A shard is a range of neurons that one core steps.
type shard struct {
	lo, hi int
	reach  [][2]int64  // per sender, the static weights that end here
	u      [][]float64 // its part of each row
	flags  []uint32
	rows   [][]float64 // scratch for dense delivery
	kicks  trace
	dice   *rand.PCG // for noise
	normal *rand.Rand
	_      [64]byte

	events []event // of the step just taken
	_      [64]byte
}

// broadcast is what the shards need for a step.
type broadcast struct {
	now    float64
	kick   [2]float64  // what a spike among them adds to a trace; zero once they are delivered
	events []event     // of the last step
	rows   [][]float64 // the current is the bias plus Σ coef[k]·rows[k]
	coef   []float64
}

func newBroadcast(neurons, rows int) broadcast {
	return broadcast{events: make([]event, 0, neurons), rows: make([][]float64, 0, rows), coef: make([]float64, 0, rows)}
}

func (b *broadcast) add(coef float64, row []float64) {
	b.rows, b.coef = append(b.rows, row), append(b.coef, coef)
}

// divide cuts the network into shards, of enough neurons to outweigh meeting at every step.
func (s *Simulation) divide() {
	size := len(s.v)
	s.shards = make([]shard, max(1, min(size/448, runtime.GOMAXPROCS(0), 8)))
	for k := range s.shards {
		lo, hi := matrix.Span(size, k, len(s.shards))
		reach := make([][2]int64, s.network.Size)
		for j := range reach {
			first := s.static.first[j]
			for side, bound := range [2]int{lo, hi} {
				n, _ := slices.BinarySearch(s.static.to[first:s.static.first[j+1]], uint16(bound))
				reach[j][side] = first + int64(n)
			}
		}
		s.shards[k] = shard{lo: lo, hi: hi, reach: reach, flags: make([]uint32, (hi-lo)/kernel.Block, (hi-lo)/kernel.Block+32),
			rows: make([][]float64, size), kicks: newTrace(size), events: make([]event, 0, hi-lo), dice: &new([16]rand.PCG)[8]} // on a cache line of its own
		d := &s.shards[k]
		d.normal = rand.New(d.dice)
		for _, row := range s.u.Rows {
			d.u = append(d.u, row[lo:hi])
		}
	}
}

// step takes one step of the model in docs/concepts.md.
func (s *Simulation) step(p *Phase) error {
	// The current: recurrent, fed back, and from the input.
	b, m := &s.broadcast, s.moments[s.Moment]
	b.now, b.rows, b.coef = float64(s.age()+1), b.rows[:0], b.coef[:0]
	b.add(m.xx, s.current.x)
	b.add(m.xh, s.current.h)
	for k, z := range s.loop.value[:s.loop.rank] {
		b.add(z, s.loop.out.Rows[k])
	}
	if p.Input != nil {
		if err := s.read("Input", p.Input, s.Steps+1, s.in); err != nil {
			return err
		}
		for k, x := range s.in {
			if x != 0 {
				b.add(x, s.input.Rows[k])
			}
		}
	}

	// The neurons.
	s.ops.Often(&s.habit, len(s.shards), s.stepJob)
	s.Steps++
	b.events = b.events[:0]

	// The filter, and the new spikes.
	if s.Moment++; int(s.Moment) == len(s.moments)-1 {
		s.moveAnchor()
		if p.Target == nil && s.folded != nil && s.loop.rank > 0 {
			s.fold()
		}
	}
	m = s.moments[s.Moment]
	b.kick = [2]float64{m.x, m.h}
	for k := range s.shards {
		for _, e := range s.shards[k].events {
			if !finite(e.Size) {
				return s.notFinite(p)
			}
			s.emit(e)
		}
	}
	for k := range int(s.loop.rank) {
		s.loop.value[k] = m.value(s.loop.z, k)
	}

	// Learning.
	if p.Target == nil {
		return nil
	}
	if s.UntilUpdate--; s.UntilUpdate >= 0 {
		return nil
	}
	s.UntilUpdate = stepsIn(s.rls.Every, s.Step()) - 1
	if p.Mask != nil {
		if err := s.read("Mask", p.Mask, s.Steps, s.mask[:]); err != nil || s.mask[0] == 0 {
			return err
		}
	}
	return s.learn(p)
}

// stepShards delivers the last step's events to its share of the neurons, and steps them.
func (s *Simulation) stepShards(part, parts int) {
	for k := len(s.shards) * part / parts; k < len(s.shards)*(part+1)/parts; k++ {
		d := &s.shards[k]
		s.deliver(d)
		v, u, sum := s.v[d.lo:d.hi], d.u[0], s.sum[d.lo:d.hi]
		kernel.Combine(sum, s.model.bias, s.broadcast.rows, s.broadcast.coef, d.lo)
		if s.network.Noise > 0 {
			s.addNoise(d, sum)
		}
		s.dynamics.advance(s.now, v, d.u, sum, d.flags)
		events := d.events[:0]
		for block, flags := range d.flags {
			for ; flags != 0; flags &= flags - 1 {
				i := block*kernel.Block + bits.TrailingZeros32(flags)
				size := math.NaN()
				if finite(v[i]) {
					size = s.dynamics.fire(s.now, &v[i], &u[i])
				}
				if size != 0 && d.lo+i < s.network.Size { // the rest is padding
					events = append(events, event{int64(d.lo + i), size})
				}
			}
		}
		if len(events) != len(d.events) { // a needless write would cost the other core a cache miss
			d.events = events
		}
	}
}

// deliver adds the waiting events to a shard's current.
func (s *Simulation) deliver(d *shard) {
	if len(s.events) == 0 {
		return
	}
	if s.folded != nil {
		for k, e := range s.events {
			d.rows[k], d.kicks.x[k], d.kicks.h[k] = s.folded.weights.Rows[e.Neuron], e.Size*s.kick[0], e.Size*s.kick[1]
		}
		kernel.AddRows2(s.current.x[d.lo:d.hi], s.current.h[d.lo:d.hi], d.rows[:len(s.events)], d.kicks.x, d.kicks.h, d.lo)
		return
	}
	for _, e := range s.events {
		lo, hi := d.reach[e.Neuron][0], d.reach[e.Neuron][1]
		kernel.Scatter(s.current.x, s.current.h, s.static.to[lo:hi], s.static.weight[lo:hi], e.Size*s.kick[0], e.Size*s.kick[1])
	}
}

// deliverAll brings the current up to date, which must be done before the weights change.
func (s *Simulation) deliverAll() {
	for k := range s.shards {
		s.deliver(&s.shards[k])
	}
	s.kick = [2]float64{}
}

// emit sends and counts an event, unless its neuron is muted.
func (s *Simulation) emit(e event) {
	j := e.Neuron
	if s.muted[j] != 0 {
		s.muted[j] &^= muteOnce
		return
	}
	s.send(e)
	if s.model.rateScale != 0 {
		s.Spikes = math.FMA(math.Abs(e.Size), s.Step().Seconds(), s.Spikes)
	} else {
		s.Spikes++
	}
	s.Hash = bits.RotateLeft64((s.Hash^uint64(s.Steps<<20^j)^math.Float64bits(e.Size))*0x9e3779b97f4a7c15, 29)
}

// send adds an event to every trace but the current, which the shards see to at the next step.
func (s *Simulation) send(e event) {
	s.events = append(s.events, e)
	j, x, h := e.Neuron, float64(e.Size*s.kick[0]), float64(e.Size*s.kick[1])
	s.rates.x[j] += x
	s.rates.h[j] += h
	s.recent.add(j, x, h)
	for k, decoder := range s.loop.in.Rows[:s.loop.rank] {
		s.loop.z.x[k] = math.FMA(x, decoder[j], s.loop.z.x[k])
		s.loop.z.h[k] = math.FMA(h, decoder[j], s.loop.z.h[k])
	}
}

// traces appends all that follows the spikes.
func (s *Simulation) traces(all []trace) []trace {
	all = append(all, s.current, s.rates, s.recent.trace, s.loop.z)
	if s.learner != nil {
		all = append(all, s.learner.y)
	}
	if s.folded != nil {
		all = append(all, s.folded.z)
	}
	return all
}

// moveAnchor moves the filter's anchor to this step.
func (s *Simulation) moveAnchor() {
	sweep := s.Steps/s.Moment%16 == 0
	for _, t := range s.traces(make([]trace, 0, 6)) {
		s.reanchor(t, s.moments[s.Moment])
		if sweep {
			dropTiny(t.x)
			dropTiny(t.h)
		}
	}
	if sweep {
		dropTiny(s.v)
		dropTiny(s.u.Data)
	}
	s.Moment = 0
}

// read sets dst to a signal's value at a step.
func (s *Simulation) read(name string, signal Signal, step int64, dst []float64) error {
	t := s.timeOf(step)
	signal.At(t.Seconds(), dst)
	if finite(kernel.Dot(dst, dst)) {
		return nil
	}
	k := max(0, slices.IndexFunc(dst, func(x float64) bool { return !(math.Abs(x) < 1e150) }))
	return &ParameterError{fmt.Sprintf("component %d of the %s at %v", k, name, t), "finite and of moderate size", dst[k]}
}

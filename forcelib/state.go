package forcelib

import (
	"slices"

	"example.org/spikeforce/forcelib/internal/format/archive"
)

// A shape is what sets the size of a simulation's state, besides its design.
type shape struct {
	synapses, events, recent int
	folded, learning         bool
}

func (s *Simulation) shape() shape {
	return shape{len(s.static.to), len(s.events), len(s.recent.neurons), s.folded != nil, s.learner != nil}
}

// blank is a simulation of this shape, whose parts are still to be filled.
func (d design) blank(p shape) *Simulation {
	s := d.allocate(newSparse(d.network.Size, p.synapses, p.synapses))
	s.events, s.recent.neurons = s.events[:p.events], s.recent.neurons[:p.recent]
	if p.folded {
		s.allocateFolded()
	}
	if p.learning {
		s.learner = s.newLearner()
	}
	return s
}

// Types of arrays, as NumPy writes them.
const (
	f8           = "<f8"
	i8           = "<i8"
	countersType = "<i8,<i8,<i8,<f8,<i8,<f8,<u8"
)

// parts lists the whole state, without padding. Saved files hold exactly these, so a change here needs a new format version.
func (s *Simulation) parts() []archive.Array {
	n, rank := s.network.Size, len(s.loop.in.Rows)
	traced := func(name string, t trace, length int) archive.Array {
		return archive.Matrix(name, f8, [][]float64{t.x, t.h}, length)
	}
	parts := []archive.Array{
		archive.One("counters", countersType, &s.counters),
		archive.Vector("static_first", i8, s.static.first),
		archive.Vector("static_to", "<u2", s.static.to),
		archive.Vector("static_weight", f8, s.static.weight),
		archive.Matrix("encoders", f8, s.encoder.Rows, n),
		archive.Matrix("input_weights", f8, s.input.Rows, n),
		archive.Vector("v", f8, s.v[:n]),
		archive.Matrix("u", f8, s.u.Rows, n),
		archive.Vector("muted", "|u1", s.muted),
		archive.Vector("events", "<i8,<f8", s.events),
		archive.Vector("kick", f8, s.kick[:]),
		traced("current", s.current, n),
		traced("rates", s.rates, n),
		archive.Vector("recent_neurons", "<i4", s.recent.neurons),
		traced("recent_rates", s.recent.trace, len(s.recent.neurons)),
		archive.One("loop_rank", i8, &s.loop.rank),
		archive.Matrix("loop_in", f8, s.loop.in.Rows, n),
		traced("loop_z", s.loop.z, rank),
		archive.Vector("loop_value", f8, s.loop.value[:rank]),
	}
	if f := s.folded; f != nil {
		parts = append(parts,
			archive.Matrix("loop_out", f8, s.loop.out.Rows, n),
			archive.Matrix("folded_weights", f8, f.weights.Rows[:n], n),
			archive.Matrix("folded_decoders", f8, f.decoders.Rows[:n], s.outputs),
			archive.Matrix("folded_errors", f8, f.errors.Rows, s.outputs),
			traced("folded_z", f.z, s.outputs))
	}
	if l := s.learner; l != nil {
		parts = append(parts,
			archive.One("rls_pending", i8, &l.pending),
			archive.Matrix("rls_p", f8, l.p.Rows[:n], n),
			archive.Matrix("rls_c", f8, l.c.Rows, n),
			traced("rls_y", l.y, n))
	}
	return parts
}

// derive rebuilds what follows from the parts.
func (s *Simulation) derive() {
	for k, j := range s.recent.neurons {
		s.recent.place[j] = int32(k + 1)
	}
	if s.network.dale() {
		s.splitEncoders()
	}
	s.divide()
}

// Clone is an independent copy, which left alone will fire the same spikes.
func (s *Simulation) Clone() *Simulation {
	c := s.blank(s.shape())
	from := s.parts()
	for k, part := range c.parts() {
		part.CopyFrom(from[k])
	}
	c.clock, c.noTrials = s.clock, s.noTrials
	c.derive()
	return c
}

// become makes s the simulation that other is. Nothing may use other afterwards.
func (s *Simulation) become(other *Simulation) {
	*s = *other
	s.stepJob = s.stepShards
}

// inBounds checks every index in a decoded state, as the kernels do not.
func (s *Simulation) inBounds() bool {
	n, w := int64(s.network.Size), s.static
	below := func(i, end int64) bool { return 0 <= i && i < end }
	ranks := below(s.loop.rank, foldEvery+1)
	if s.folded == nil {
		ranks = s.loop.rank == int64(s.loopRank())
	}
	ok := ranks && s.clock.inBounds(s.Step()) &&
		below(s.Steps, stepsIn(10*maxDuration, s.Step())) && below(s.Moment, int64(len(s.moments)-1)) &&
		(s.learner == nil || below(s.learner.pending, downdateEvery)) &&
		w.first[0] == 0 && slices.IsSorted(w.first) && w.first[n] == int64(len(w.to)) &&
		!slices.ContainsFunc(w.to, func(i uint16) bool { return int64(i) >= n }) &&
		!slices.ContainsFunc(s.events, func(e event) bool { return !below(e.Neuron, n) }) &&
		!slices.ContainsFunc(s.recent.neurons, func(j int32) bool { return !below(int64(j), n) }) &&
		len(slices.Compact(slices.Sorted(slices.Values(s.recent.neurons)))) == len(s.recent.neurons)
	for j := int64(0); j < n && ok; j++ {
		ok = slices.IsSorted(w.to[w.first[j]:w.first[j+1]])
	}
	return ok
}

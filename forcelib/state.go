package forcelib

import (
	"cmp"
	"slices"

	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Types of arrays, as NumPy writes them.
const (
	f8           = archive.Float
	i8           = archive.Int
	countersType = "<i8,<i8,<i8,<f8,<i8,<f8,<u8"
)

// version1Arrays are the arrays that format version 1 may have, in its order.
var version1Arrays = []string{
	"counters", "static_first", "static_to", "static_weight", "encoders", "input_weights", "v", "u", "muted",
	"events", "kick", "current", "rates", "recent_neurons", "recent_rates",
	"loop_rank", "loop_in", "loop_z", "loop_value", "loop_out",
	"folded_weights", "folded_decoders", "folded_errors", "folded_z", "rls_pending", "rls_p", "rls_c", "rls_y",
}

// arrays lists the whole state as a file has it: the arrays of version 1 in their order, and then any others.
func (s *Simulation) arrays() []archive.Array {
	arrays := []archive.Array{archive.One("counters", countersType, &s.counters)}
	if s.clock != (clock{}) {
		arrays = append(arrays, s.clock.part())
	}
	for _, p := range s.saved {
		arrays = append(arrays, p.Arrays()...)
	}
	place := func(a archive.Array) int {
		k := slices.Index(version1Arrays, a.Name)
		if k < 0 {
			return len(version1Arrays)
		}
		return k
	}
	slices.SortStableFunc(arrays, func(a, b archive.Array) int { return cmp.Compare(place(a), place(b)) })
	return arrays
}

// formatVersion is the earliest version that has these parameters and arrays.
func (d design) formatVersion(arrays []archive.Array) int {
	neuron, _ := d.network.custom()
	if d.rule != nil || d.network.LearnedSynapse != (Synapse{}) || neuron.PerNeuron != "" {
		return 2
	}
	for _, a := range arrays {
		if !slices.Contains(version1Arrays, a.Name) {
			return 2
		}
	}
	return 1
}

// restore makes a simulation from saved arrays of the given lengths, which fill copies into its own.
func (d design) restore(lengths archive.Lengths, fill func([]archive.Array) error) (*Simulation, error) {
	s := d.assemble(d.emptyWiring())
	for _, p := range s.saved {
		err := p.MakeRoom(lengths)
		if err != nil {
			return nil, err
		}
	}
	if lengths("clock") >= 0 {
		s.clock.Earlier = -1 // A clock is listed only if it is not zero.
	}
	err := fill(s.arrays())
	if err != nil {
		return nil, err
	}
	if !s.clock.inBounds(s.Step()) || s.Steps < 0 || s.Steps >= stepsIn(10*maxDuration, s.Step()) {
		return nil, part.ErrMisfit
	}
	s.filters.SetSteps(s.age())
	if s.Moment != int64(s.static.Filter().Age()) {
		return nil, part.ErrMisfit
	}
	for _, p := range s.saved {
		err := p.Restore()
		if err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Clone is an independent copy, which left alone will fire the same spikes.
func (s *Simulation) Clone() *Simulation {
	from := s.arrays()
	clone, err := s.restore(archive.LengthsOf(from), func(to []archive.Array) error {
		for k := range to {
			to[k].CopyFrom(from[k])
		}
		return nil
	})
	if err != nil {
		panic("forcelib: a part refuses its own state: " + err.Error())
	}
	clone.noTrials = s.noTrials
	return clone
}

// become makes s the simulation that other is. Nothing may use other afterwards.
func (s *Simulation) become(other *Simulation) {
	*s = *other
	s.orders = part.Orders{} // They point into other.
	s.stepJob = s.stepShards
}

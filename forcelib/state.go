package forcelib

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"reflect"
	"slices"
)

// A shape is all that sets the size of a simulation's state.
type shape struct {
	Synapses, Events, Recent int
	Folded, Learning         bool
}

func (s *Simulation) shape() shape {
	return shape{len(s.static.to), len(s.events), len(s.recent.neurons), s.folded != nil, s.learner != nil}
}

// blank is a simulation of this shape, whose parts are still to be filled.
func (d design) blank(p shape) *Simulation {
	s := d.allocate(newSparse(d.network.Size, p.Synapses, p.Synapses))
	s.events, s.recent.neurons = s.events[:p.Events], s.recent.neurons[:p.Recent]
	if p.Folded {
		s.allocateFolded()
	}
	if p.Learning {
		s.learner = s.newLearner()
	}
	return s
}

// parts lists the whole state, as slices and pointers.
func (s *Simulation) parts() []any {
	parts := []any{
		&s.counters, s.static.first, s.static.to, s.static.weight, s.encoder.Data, s.input.Data,
		s.v, s.u, s.muted, s.events, s.kick[:], s.current.x, s.current.h, s.rates.x, s.rates.h,
		s.recent.neurons, s.recent.x, s.recent.h,
		&s.loop.rank, s.loop.in.Data, s.loop.z.x, s.loop.z.h, s.loop.value,
	}
	if f := s.folded; f != nil {
		parts = append(parts, s.loop.out.Data, f.weights.Data, f.decoders.Data, f.errors.Data, f.z.x, f.z.h)
	}
	if l := s.learner; l != nil {
		parts = append(parts, &l.pending, l.p.Data, l.c.Data, l.y.x, l.y.h)
	}
	return parts
}

// derive rebuilds what follows from the parts.
func (s *Simulation) derive() {
	for k, j := range s.recent.neurons {
		s.recent.place[j] = int32(k + 1)
	}
	s.divide()
}

// Clone is an independent copy, which left alone will fire the same spikes.
func (s *Simulation) Clone() *Simulation {
	c := s.blank(s.shape())
	from := s.parts()
	for k, part := range c.parts() {
		if to, from := reflect.ValueOf(part), reflect.ValueOf(from[k]); to.Kind() == reflect.Slice {
			reflect.Copy(to, from)
		} else {
			to.Elem().Set(from.Elem())
		}
	}
	c.derive()
	return c
}

// A header opens a marshalled simulation.
type header struct {
	Model           string
	Neuron          json.RawMessage
	Network         Network
	RLS             RLS
	Outputs, Inputs int
	Shape           shape
}

func (h header) design() design {
	d := Experiment{Network: h.Network, RLS: h.RLS}.design()
	d.outputs, d.inputs = h.Outputs, h.Inputs
	return d
}

// validate checks the header of a state of so many bytes.
func (h header) validate(bytes int) error {
	if err := (Experiment{Network: h.Network, RLS: h.RLS}).Validate(); err != nil {
		return err
	}
	n := h.Network.Size
	return cmp.Or(h.design().validate(), between("Synapses", h.Shape.Synapses, 0, bytes/10),
		between("Events", h.Shape.Events, 0, n), between("Recent", h.Shape.Recent, 0, n),
		require(!(h.Shape.Folded || h.Shape.Learning) || 8*n*n < bytes, "Network.Size", "small enough for the state that follows", n))
}

// inBounds checks every index in a decoded state, as the kernels do not.
func (s *Simulation) inBounds() bool {
	n, w := int64(s.network.Size), s.static
	below := func(i, end int64) bool { return 0 <= i && i < end }
	ranks := below(s.loop.rank, foldEvery+1)
	if s.folded == nil {
		ranks = s.loop.rank == int64(s.outputs)
	}
	return ranks && s.Steps >= 0 && below(s.Moment, int64(len(s.moments)-1)) &&
		(s.learner == nil || below(s.learner.pending, downdateEvery)) &&
		w.first[0] == 0 && slices.IsSorted(w.first) && w.first[n] == int64(len(w.to)) &&
		!slices.ContainsFunc(w.to, func(i uint16) bool { return int64(i) >= n }) &&
		!slices.ContainsFunc(s.events, func(e event) bool { return !below(e.Neuron, n) }) &&
		!slices.ContainsFunc(s.recent.neurons, func(j int32) bool { return !below(int64(j), n) })
}

// MarshalBinary encodes the whole state, as the notebooks' cache keeps it. Equal states give equal bytes.
// The layout follows the engine's, so only the same version of forcelib can decode it.
func (s *Simulation) MarshalBinary() ([]byte, error) {
	neuron, err := json.Marshal(s.network.Neuron)
	if err != nil {
		return nil, err
	}
	h := header{s.model.name, neuron, s.network, s.rls, s.outputs, s.inputs, s.shape()}
	h.Network.Neuron = nil
	data, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}
	size := 5
	for _, part := range s.parts() {
		size += binary.Size(part)
	}
	data = append(slices.Grow(data, size), '\n')
	for _, part := range s.parts() {
		if data, err = binary.Append(data, binary.LittleEndian, part); err != nil {
			return nil, err
		}
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), nil
}

// UnmarshalBinary replaces s with what [Simulation.MarshalBinary] encoded.
func (s *Simulation) UnmarshalBinary(data []byte) error {
	end := len(data) - 4
	if end < 0 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return errors.New("the saved simulation is damaged: its checksum is wrong")
	}
	line, data, _ := bytes.Cut(data[:end], []byte{'\n'})
	var h header
	if err := json.Unmarshal(line, &h); err != nil {
		return fmt.Errorf("the saved simulation's header: %w", err)
	}
	for _, model := range []Neuron{Izhikevich(), LIF(), Theta(), SqrtRate(), TanhRate()} {
		if neuron := reflect.New(reflect.TypeOf(model)); model.traits().name == h.Model && json.Unmarshal(h.Neuron, neuron.Interface()) == nil {
			h.Network.Neuron = neuron.Elem().Interface().(Neuron)
		}
	}
	if err := h.validate(len(data)); err != nil {
		return fmt.Errorf("the saved simulation's parameters: %w", err)
	}
	loaded := h.design().blank(h.Shape)
	for _, part := range loaded.parts() {
		n, err := binary.Decode(data, binary.LittleEndian, part)
		if err != nil {
			return fmt.Errorf("the saved simulation's state: %w", err)
		}
		data = data[n:]
	}
	if len(data) > 0 || !loaded.inBounds() {
		return errors.New("the saved simulation's state does not fit its parameters")
	}
	loaded.derive()
	*s = *loaded
	s.stepJob = s.stepShards
	return nil
}

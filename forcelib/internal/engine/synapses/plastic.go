package synapses

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Plastic synapses are a [part.Pathway] whose weights are kept by receiver, so that each receiver can change its own.
// All receivers have the same number of senders. As in [Synapses], spikes wait for the next step.
type Plastic struct {
	// Senders and Weights are laid out as [kernel.Place] says, for whole teams of receivers.
	// Whoever changes a weight must call Change first, and then set Current to match.
	Senders []int32
	Weights []float64
	Current *filter.Trace

	size      int
	receivers []int
	each      int // senders
	filter    *filter.Filter
	shards    []part.Shard
	fans      []fan // for each shard
	changed   bool  // whether the weights have changed since the fans were made

	_       [64]byte // What follows changes at every step, and so has its own cache lines.
	waiting []part.Spike
	kick    [2]float64   // what each adds to the current's trace
	due     []part.Spike // what Deliver is to deliver
}

// A fan lists the synapses that end in one shard. Those of sender j are from first[j] up to first[j+1].
type fan struct {
	first    []int32
	synapses []synapse
}

type synapse struct {
	to, place int32
	weight    float64 // A copy, which spares a network that does not learn a jump in memory.
}

// NewPlastic gives each receiver so many synapses, which draw fills with their senders and weights.
func NewPlastic(size int, receivers []int, each int, draw func(receiver int, senders []int, weights []float64),
	f *filter.Filter, shards []part.Shard) *Plastic {
	teams := (len(receivers) + kernel.Team - 1) / kernel.Team
	s := &Plastic{
		Senders: make([]int32, teams*kernel.Team*each), Weights: make([]float64, teams*kernel.Team*each),
		Current: f.NewTrace(size), size: size, receivers: receivers, each: each, filter: f, shards: shards,
		waiting: make([]part.Spike, 0, size),
	}
	matrix.HugePages(s.Weights)
	senders, weights := make([]int, each), make([]float64, each)
	for k, receiver := range receivers {
		draw(receiver, senders, weights)
		for i, sender := range senders {
			place := kernel.Place(k, i, each)
			s.Senders[place], s.Weights[place] = int32(sender), weights[i]
		}
	}
	return s
}

// visit goes through the synapses that end in a shard.
func (s *Plastic) visit(shard part.Shard, f func(from int32, one synapse)) {
	for k, to := range s.receivers {
		if to < shard.Lo || to >= shard.Hi {
			continue
		}
		for i := range s.each {
			place := kernel.Place(k, i, s.each)
			f(s.Senders[place], synapse{int32(to), int32(place), s.Weights[place]})
		}
	}
}

// makeFans sorts the synapses by sender, if that has yet to be done.
func (s *Plastic) makeFans() {
	if s.fans != nil {
		return
	}
	for _, shard := range s.shards {
		first := make([]int32, s.size+1)
		s.visit(shard, func(from int32, _ synapse) { first[from]++ })
		for j := range s.size {
			first[j+1] += first[j]
		}
		// Each sender's part is filled from its end, which leaves first at its start.
		synapses := make([]synapse, first[s.size])
		matrix.HugePages(synapses)
		s.visit(shard, func(from int32, one synapse) {
			first[from]--
			synapses[first[from]] = one
		})
		s.fans = append(s.fans, fan{first, synapses})
	}
}

// Take is as in [part.Pathway].
func (s *Plastic) Take(v part.Volley) {
	if len(s.waiting) > 0 {
		s.DeliverAll()
	}
	s.waiting = append(s.waiting[:0], v.Spikes...)
	kick := s.filter.Kick(v)
	s.kick = [2]float64{kick.X, kick.H}
}

// Prepare is as in [part.Pathway].
func (s *Plastic) Prepare(current *part.Current) {
	s.makeFans()
	s.filter.AddTo(current, s.Current)
	s.due = s.waiting
	s.waiting = s.waiting[:0]
}

// Deliver is as in [part.Pathway].
func (s *Plastic) Deliver(to part.Shard) {
	fan, unit := &s.fans[to.Index], filter.Kick{X: s.kick[0], H: s.kick[1]}
	for _, spike := range s.due {
		synapses, kick := fan.synapses[fan.first[spike.Neuron]:fan.first[spike.Neuron+1]], unit.Times(spike.Size)
		s.add(s.Current.X, kick.X, synapses)
		s.add(s.Current.H, kick.H, synapses)
	}
}

// add adds a multiple of each synapse's weight to its receiver. The conversions keep the sums from being fused.
func (s *Plastic) add(current []float64, factor float64, synapses []synapse) {
	switch {
	case factor == 0:
	case s.changed:
		weights := s.Weights
		for _, one := range synapses {
			current[one.to] += float64(factor * weights[one.place])
		}
	default:
		for _, one := range synapses {
			current[one.to] += float64(factor * one.weight)
		}
	}
}

// Change readies the synapses for a change of their weights.
func (s *Plastic) Change() {
	s.DeliverAll()
	s.changed = true
}

// DeliverAll delivers the waiting spikes now.
func (s *Plastic) DeliverAll() {
	s.makeFans()
	s.due = s.waiting
	for _, shard := range s.shards {
		s.Deliver(shard)
	}
	s.waiting = s.waiting[:0]
}

// Reset is as in [part.Pathway].
func (s *Plastic) Reset() { s.waiting = s.waiting[:0] }

// AddWeights is as in [part.Pathway].
func (s *Plastic) AddWeights(w matrix.Matrix) {
	s.visit(part.Shard{Hi: s.size}, func(from int32, one synapse) { w.Rows[one.to][from] += one.weight })
}

// Arrays is as in [part.Saved].
func (s *Plastic) Arrays() []archive.Array {
	return []archive.Array{
		archive.Vector("plastic_senders", "<i4", s.Senders),
		archive.Vector("plastic_weights", archive.Float, s.Weights),
		archive.Vector("plastic_events", "<i8,<f8", s.waiting),
		archive.Vector("plastic_kick", archive.Float, s.kick[:]),
		s.Current.Array("plastic_current", s.size),
	}
}

// MakeRoom is as in [part.Saved].
func (s *Plastic) MakeRoom(saved archive.Lengths) error {
	spikes := saved("plastic_events")
	if spikes < 0 || spikes > s.size {
		return part.ErrMisfit
	}
	s.waiting = s.waiting[:spikes]
	return nil
}

// Restore is as in [part.Saved].
func (s *Plastic) Restore() error {
	for _, sender := range s.Senders {
		if sender < 0 || int(sender) >= s.size {
			return part.ErrMisfit
		}
	}
	for _, spike := range s.waiting {
		if spike.Neuron < 0 || spike.Neuron >= int64(s.size) {
			return part.ErrMisfit
		}
	}
	return nil
}

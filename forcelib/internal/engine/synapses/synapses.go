// Package synapses turns spikes into a current, through weights and a filter.
package synapses

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Synapses are a [part.Pathway] whose weights are sparse, until they are made dense.
// Spikes wait for the next step, when each core delivers those that reach its own shard.
type Synapses struct {
	prefix  string // of the names of its arrays
	size    int
	ops     *matrix.Ops
	filter  *filter.Filter
	sparse  *Sparse
	dense   *matrix.Matrix // a row for each sender; if not nil, it takes the place of sparse
	current *filter.Trace
	shards  []shard

	_       [64]byte // What follows changes at every step, and so has its own cache lines.
	due     delivery
	_       [64]byte
	waiting []part.Spike // of the last step
	kick    [2]float64   // what each adds to the current's trace; zero once they are in the queue
	queue   []arrival    // earlier spikes that have yet to be delivered
}

// A delivery is what Deliver is to deliver. The usual few spikes pass to the other cores in one go.
type delivery struct {
	arrivals []arrival
	few      [15]arrival
}

// dispatch makes the queue due.
func (s *Synapses) dispatch() {
	due := &s.due
	if len(s.queue) <= len(due.few) {
		due.arrivals = append(due.few[:0], s.queue...)
	} else {
		due.arrivals = s.queue
	}
	s.queue = s.queue[:0]
}

// An arrival is a spike, as what it adds to the current's trace for each unit of weight.
type arrival struct {
	neuron int
	kick   filter.Kick
}

type shard struct {
	part.Shard
	reaches []reach
	lists   []list      // scratch for deliverLists
	rows    [][]float64 // scratch for deliverRows: each spike's row, and its kick
	x, h    []float64
	_       [64]byte // Another core writes the next shard.
}

// New is synapses that no spike has reached. The prefix sets their arrays apart from those of other synapses.
func New(prefix string, weights *Sparse, f *filter.Filter, shards []part.Shard, ops *matrix.Ops) *Synapses {
	s := &Synapses{prefix: prefix, size: weights.size, ops: ops, filter: f, sparse: weights}
	s.current = f.NewTrace(s.size)
	s.waiting = make([]part.Spike, 0, s.size)
	s.queue = make([]arrival, 0, 2*s.size)
	for _, d := range shards {
		s.shards = append(s.shards, shard{Shard: d, reaches: weights.reaches(d), lists: make([]list, 0, 256)})
	}
	return s
}

// Filter is the filter of these synapses.
func (s *Synapses) Filter() *filter.Filter { return s.filter }

// Take is as in [part.Pathway].
func (s *Synapses) Take(v part.Volley) {
	if v.Nudge != 0 { // It comes between two phases, where no spike may be left in the queue.
		s.DeliverAll()
	}
	s.enqueue()
	s.waiting = append(s.waiting[:0], v.Spikes...)
	kick := s.filter.Kick(v)
	s.kick = [2]float64{kick.X, kick.H}
}

// enqueue adds the waiting spikes to the queue, unless that has been done.
func (s *Synapses) enqueue() {
	unit := filter.Kick{X: s.kick[0], H: s.kick[1]}
	if unit == (filter.Kick{}) {
		return
	}
	for _, spike := range s.waiting {
		s.queue = append(s.queue, arrival{int(spike.Neuron), unit.Times(spike.Size)})
	}
	s.kick = [2]float64{}
}

// Prepare is as in [part.Pathway].
func (s *Synapses) Prepare(current *part.Current) {
	if s.hasWeights() {
		s.filter.AddTo(current, s.current)
	}
	nudged := s.kick[1] == 0 // A nudge has no rise, and so cannot wait.
	if !current.Second || nudged {
		s.enqueue()
	}
	s.dispatch()
}

// PrepareNext is as in [part.Paired].
func (s *Synapses) PrepareNext(current *part.Current) {
	if s.hasWeights() {
		s.filter.AddNextTo(current, s.current)
	}
}

func (s *Synapses) hasWeights() bool { return len(s.sparse.to) > 0 || s.dense != nil }

// Deliver is as in [part.Pathway].
func (s *Synapses) Deliver(to part.Shard) {
	if to.Index > 0 {
		kernel.PrefetchAll(&s.due)
	}
	switch {
	case len(s.due.arrivals) == 0:
	case s.dense != nil || s.sparse.full():
		s.deliverRows(&s.shards[to.Index])
	default:
		s.deliverLists(&s.shards[to.Index])
	}
}

// A list is the weights from lo up to hi, by which one spike reaches neurons from number base on.
type list struct {
	lo, hi, base int
	kick         filter.Kick
}

// deliverLists is Deliver for sparse weights. Waiting for memory takes longer than the arithmetic,
// so it looks all the lists up first, and fetches each one during the one before.
func (s *Synapses) deliverLists(d *shard) {
	d.lists = d.lists[:0]
	for _, r := range d.reaches {
		for _, a := range s.due.arrivals {
			bounds := r.bounds[a.neuron]
			d.lists = append(d.lists, list{int(bounds[0]), int(bounds[1]), r.base, a.kick})
		}
	}
	x, h, to, weight := s.current.X, s.current.H, s.sparse.to, s.sparse.weight
	first, last := d.lists[0], len(d.lists)-1
	kernel.Prefetch(to[first.lo:first.hi])
	kernel.Prefetch(weight[first.lo:first.hi])
	for k, l := range d.lists {
		next := d.lists[min(k+1, last)].lo - l.lo
		kernel.Scatter(x[l.base:], h[l.base:], to[l.lo:l.hi], weight[l.lo:l.hi], l.kick.X, l.kick.H, next)
	}
}

// Settle is as in [part.Paired].
func (s *Synapses) Settle() {
	s.dispatch()
	for k := range s.shards {
		s.Deliver(s.shards[k].Shard)
	}
}

// DeliverAll delivers the waiting spikes now. That must be done before the weights change.
func (s *Synapses) DeliverAll() {
	s.enqueue()
	s.Settle()
}

// Values sets dst to the present current into each neuron.
func (s *Synapses) Values(dst []float64) {
	s.DeliverAll()
	s.filter.Values(dst, s.current)
}

// Reset is as in [part.Pathway].
func (s *Synapses) Reset() { s.waiting = s.waiting[:0] }

// AddWeights is as in [part.Pathway].
func (s *Synapses) AddWeights(w matrix.Matrix) {
	if s.dense == nil {
		s.sparse.Each(func(from, to int, weight *float64) { w.Rows[to][from] += *weight })
		return
	}
	for from, row := range s.dense.Rows {
		for to, weight := range row {
			w.Rows[to][from] += weight
		}
	}
}

// Arrays is as in [part.Saved].
func (s *Synapses) Arrays() []archive.Array {
	arrays := []archive.Array{
		archive.Vector(s.prefix+"static_first", archive.Int, s.sparse.first),
		archive.Vector(s.prefix+"static_to", "<u2", s.sparse.to),
		archive.Vector(s.prefix+"static_weight", archive.Float, s.sparse.weight),
		archive.Vector(s.prefix+"events", "<i8,<f8", s.waiting),
		archive.Vector(s.prefix+"kick", archive.Float, s.kick[:]),
		s.current.Array(s.prefix+"current", s.size),
	}
	if s.dense != nil {
		arrays = append(arrays, archive.Matrix(s.prefix+"folded_weights", archive.Float, s.dense.Rows[:s.size], s.size))
	}
	return arrays
}

// MakeRoom is as in [part.Saved]. Whoever made the weights dense does so again.
func (s *Synapses) MakeRoom(saved archive.Lengths) error {
	weights, spikes := saved(s.prefix+"static_to"), saved(s.prefix+"events")
	if weights < 0 || spikes < 0 || spikes > s.size {
		return part.ErrMisfit
	}
	s.sparse.allocate(weights, weights)
	s.waiting = s.waiting[:spikes]
	return nil
}

// Restore is as in [part.Saved].
func (s *Synapses) Restore() error {
	if !s.sparse.valid() {
		return part.ErrMisfit
	}
	for _, spike := range s.waiting {
		if spike.Neuron < 0 || spike.Neuron >= int64(s.size) {
			return part.ErrMisfit
		}
	}
	for k, d := range s.shards {
		s.shards[k].reaches = s.sparse.reaches(d.Shard)
	}
	return nil
}

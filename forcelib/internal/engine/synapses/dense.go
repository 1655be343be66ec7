package synapses

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
)

// MakeDense moves the weights into an N×N matrix, which AddOuter and ScalePositive need.
func (s *Synapses) MakeDense() {
	s.DeliverAll()
	dense := matrix.New(kernel.Pad(s.size), s.size)
	s.sparse.Each(func(from, to int, weight *float64) { dense.Rows[from][to] = *weight })
	s.dense = &dense
}

// deliverRows is Deliver for when each sender has a whole row of weights, which needs no indices.
func (s *Synapses) deliverRows(d *shard) {
	if d.rows == nil {
		d.rows = make([][]float64, cap(s.queue))
		d.x = make([]float64, cap(s.queue))
		d.h = make([]float64, cap(s.queue))
	}
	end := d.Hi
	if s.dense == nil {
		end = min(end, s.size) // These rows have no padding.
	}
	for k, a := range s.due.arrivals {
		if s.dense != nil {
			d.rows[k] = s.dense.Row(a.neuron)
		} else {
			d.rows[k] = s.sparse.weight[a.neuron*s.size:][:s.size]
		}
		d.x[k], d.h[k] = a.kick.X, a.kick.H
	}
	kernel.AddRows2(s.current.X[d.Lo:end], s.current.H[d.Lo:end], d.rows[:len(s.due.arrivals)], d.x, d.h, d.Lo)
}

// AddOuter adds Σ in[k][j]·out[k][i] to the weight from j to i, as if it had always been there.
// Element k of z is in[k]·r, for the rates r of this filter.
func (s *Synapses) AddOuter(in, out [][]float64, z *filter.Trace) {
	s.DeliverAll()
	s.ops.AddOuter(*s.dense, 1, in, out)
	s.ops.AddRows2(s.current.X, s.current.H, out, z.X, z.H)
}

// ScalePositive multiplies the positive weights by alpha, as if they had always been so. It needs the rates r.
func (s *Synapses) ScalePositive(alpha float64, r *filter.Trace) {
	s.DeliverAll()
	for k, weight := range s.dense.Data {
		if weight > 0 {
			s.dense.Data[k] *= alpha
		}
	}
	s.current.Clear()
	s.ops.AddRows2(s.current.X, s.current.H, s.dense.Rows, r.X, r.H)
}

// Package rates holds r, each neuron's own filtered spike train, and its products with large matrices.
//
// A product Mᵀr obeys the same filter as r, and a spike of neuron j adds a multiple of row j of M to it.
// That is put off until the product is needed, so a neuron's row is read once however often it has fired.
package rates

import (
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Rates are the filtered spike trains of all neurons.
type Rates struct {
	size     int
	ops      *matrix.Ops
	filter   *filter.Filter
	trace    *filter.Trace
	products []product

	// The products have yet to take in the spikes of these neurons.
	recent      []int32
	recentRates *filter.Trace // what those spikes add to r, by place in the list
	place       []int32       // each neuron's place in the list, from 1; or 0
	rows        [][]float64   // scratch
}

type product struct {
	matrix matrix.Matrix
	trace  *filter.Trace
}

// New is the rates of neurons that have not yet fired.
func New(size int, f *filter.Filter, ops *matrix.Ops) *Rates {
	return &Rates{
		size: size, ops: ops, filter: f, trace: f.NewTrace(size),
		recent: make([]int32, 0, size), recentRates: f.NewTrace(size),
		place: make([]int32, size), rows: make([][]float64, size),
	}
}

// Filter is the filter of r, and so of all that is linear in r.
func (r *Rates) Filter() *filter.Filter { return r.filter }

// Trace is r. It shares its memory, and is only to be read.
func (r *Rates) Trace() *filter.Trace { return r.trace }

// Of is the present rate of one neuron.
func (r *Rates) Of(neuron int) float64 { return r.filter.Value(r.trace, neuron) }

// Values sets dst to the present rates.
func (r *Rates) Values(dst []float64) { r.filter.Values(dst, r.trace) }

// Dot is the inner product of x and r, as a trace would hold it.
func (r *Rates) Dot(x []float64) (float64, float64) {
	return kernel.Dot(x, r.trace.X), kernel.Dot(x, r.trace.H)
}

// Take adds spikes to the rates.
func (r *Rates) Take(v part.Volley) {
	if len(v.Spikes) == 0 {
		return
	}
	unit := r.filter.Kick(v)
	for _, spike := range v.Spikes {
		j, kick := spike.Neuron, unit.Times(spike.Size)
		r.trace.X[j] += kick.X
		r.trace.H[j] += kick.H
		if r.place[j] == 0 {
			r.recent = append(r.recent, int32(j))
			r.place[j] = int32(len(r.recent))
		}
		k := r.place[j] - 1
		r.recentRates.X[k] += kick.X
		r.recentRates.H[k] += kick.H
	}
}

// NewProduct is a trace of n zeros, to which [Rates.CatchUp] adds the rows of m as their neurons fire.
// Whoever changes m must catch up first, and then change the trace to match.
func (r *Rates) NewProduct(m matrix.Matrix, n int) *filter.Trace {
	t := r.filter.NewTrace(n)
	r.products = append(r.products, product{m, t})
	return t
}

// DropProduct lets go of a product, and of its matrix.
func (r *Rates) DropProduct(t *filter.Trace) {
	r.filter.Drop(t)
	r.products = slices.DeleteFunc(r.products, func(p product) bool { return p.trace == t })
	clear(r.rows)
}

// CatchUp brings every product up to date.
func (r *Rates) CatchUp() {
	rows := r.rows[:len(r.recent)]
	for _, p := range r.products {
		for k, j := range r.recent {
			rows[k] = p.matrix.Rows[j]
		}
		r.ops.AddRows2(p.trace.X, p.trace.H, rows, r.recentRates.X, r.recentRates.H)
	}
	for k, j := range r.recent {
		r.place[j] = 0
		r.recentRates.X[k], r.recentRates.H[k] = 0, 0
	}
	r.recent = r.recent[:0]
}

// Arrays is as in [part.Saved].
func (r *Rates) Arrays() []archive.Array {
	return []archive.Array{
		r.trace.Array("rates", r.size),
		archive.Vector("recent_neurons", "<i4", r.recent),
		r.recentRates.Array("recent_rates", len(r.recent)),
	}
}

// MakeRoom is as in [part.Saved].
func (r *Rates) MakeRoom(saved archive.Lengths) error {
	n := saved("recent_neurons")
	if n < 0 || n > r.size {
		return part.ErrMisfit
	}
	r.recent = r.recent[:n]
	return nil
}

// Restore is as in [part.Saved].
func (r *Rates) Restore() error {
	for k, j := range r.recent {
		if j < 0 || int(j) >= r.size || r.place[j] != 0 {
			return part.ErrMisfit
		}
		r.place[j] = int32(k + 1)
	}
	return nil
}

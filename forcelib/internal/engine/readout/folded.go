package readout

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// folded decoders feed back through dense synapses, which hold Qηφ₀ᵀ.
// Each pending change c·eᵀ is a row of the loop, with c going in and Qηe coming out.
type folded struct {
	wide
	loop *loop
}

// Folded reports whether the weights are folded into the synapses.
func (r *Readout) Folded() bool {
	_, isFolded := r.fedBack().decoders.(*folded)
	return isFolded
}

// StartFolded switches to folded weights, with decoders that are all zero. It is not for Dale's law.
func (r *Readout) StartFolded() {
	c := r.config
	c.Rates.Filter().Drop(r.loop.z)
	c.Synapses.MakeDense()
	r.loop = newLoop(c, matrix.New(maxPending, c.Size))
	r.loop.rank = 0
	r.fedBack().decoders = &folded{newWide(c, len(c.Encoders.Rows)), r.loop}
}

// Fold moves all the learned weights into the synapses. It is not for Dale's law.
func (r *Readout) Fold() {
	if r.Folded() {
		r.fedBack().decoders.(*folded).fold()
		return
	}
	old := r.loop
	r.config.Rates.CatchUp()
	r.StartFolded()
	r.config.Synapses.AddOuter(old.inRows(), old.outRows(), old.z)
	f := r.fedBack().decoders.(*folded)
	f.replace(old.inRows())
	copy(f.z.X, old.z.X) // The output goes on from the same bits.
	copy(f.z.H, old.z.H)
}

// Rest is for steps without learning. It folds in what is pending, at the next anchor of the filter.
func (r *Readout) Rest() {
	if r.loop.filter.Age() == 0 && r.loop.rank > 0 && r.Folded() {
		r.Fold()
	}
}

// fold empties the loop into the synapses and φ₀.
func (f *folded) fold() {
	l := f.loop
	f.Synapses.AddOuter(l.inRows(), l.outRows(), l.z)
	f.addPending(l.inRows(), l.z)
	l.rank = 0
}

func (f *folded) change(c, e []float64) {
	l := f.loop
	if l.rank == maxPending {
		f.fold()
	}
	k := l.rank
	l.rank++
	copy(l.in.Rows[k], c)
	copy(f.errors.Rows[k], e)
	clear(l.out.Rows[k])
	f.Ops.AddRows(l.out.Rows[k], f.Encoders.Rows, e)
	l.z.X[k], l.z.H[k] = f.Rates.Dot(c)
	l.value[k], l.fed[k] = 0, 0
}

func (f *folded) output(z []float64, wanted []int) { f.decode(z, wanted, f.loop.value[:f.loop.rank]) }

func (f *folded) caughtUpOutput(z []float64) { f.decodeCaughtUp(z, f.loop.value[:f.loop.rank]) }

func (f *folded) of(dst []float64, neuron int) { f.row(dst, neuron, f.loop.inRows()) }

// set passes the difference from the old φ to the synapses, as they hold the static weights too.
func (f *folded) set(phi [][]float64) {
	f.fold()
	difference := newLoop(f.Config, f.Encoders)
	defer difference.filter.Drop(difference.z)
	for k, row := range difference.in.Rows {
		for j := range row {
			row[j] = phi[k][j] - f.phi.Rows[j][k]
		}
		difference.z.X[k], difference.z.H[k] = f.Rates.Dot(row)
	}
	f.Synapses.AddOuter(difference.inRows(), difference.outRows(), difference.z)
	f.replace(phi)
}

func (f *folded) arrays() []archive.Array {
	return append(f.namedArrays("folded_"), archive.Matrix("loop_out", archive.Float, f.loop.out.Rows, f.Size))
}

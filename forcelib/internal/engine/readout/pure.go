package readout

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// pure decoders are those of outputs that are not fed back. They do no work until they are asked for an output.
type pure struct {
	wide
	c        matrix.Matrix
	pending  int64        // rows of c in use
	felt     int64        // those of them that came before this step's output
	products filter.Trace // scratch for each c·r
}

func newPure(c Config, outputs int) *pure {
	products := filter.Trace{X: make([]float64, maxPending), H: make([]float64, maxPending)}
	return &pure{wide: newWide(c, outputs), c: matrix.New(maxPending, c.Size), products: products}
}

func (p *pure) change(c, e []float64) {
	if p.pending == maxPending {
		for k, row := range p.c.Rows {
			p.products.X[k], p.products.H[k] = p.Rates.Dot(row)
		}
		p.addPending(p.c.Rows, &p.products)
		p.pending, p.felt = 0, 0
	}
	copy(p.c.Rows[p.pending], c)
	copy(p.errors.Rows[p.pending], e)
	p.pending++
}

// feltProducts is the present c·r for each change that this step's output has felt.
func (p *pure) feltProducts() []float64 {
	p.Rates.Values(p.r)
	p.Ops.Dots(p.products.X, 1, p.c.Rows[:p.felt], p.r)
	return p.products.X[:p.felt]
}

func (p *pure) output(z []float64, wanted []int) { p.decode(z, wanted, p.feltProducts()) }

func (p *pure) caughtUpOutput(z []float64) { p.decodeCaughtUp(z, p.feltProducts()) }

func (p *pure) of(dst []float64, neuron int) { p.row(dst, neuron, p.c.Rows[:p.pending]) }

func (p *pure) set(phi [][]float64) {
	p.pending, p.felt = 0, 0
	p.replace(phi)
}

func (p *pure) arrays() []archive.Array {
	return append(p.namedArrays("pure_"),
		archive.One("pure_pending", archive.Int, &p.pending),
		archive.Matrix("pure_c", archive.Float, p.c.Rows, p.Size))
}

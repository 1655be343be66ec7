package readout

import (
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// maxPending changes of φ are kept apart before they are added in.
// It balances a pass over them at each step against one over the matrices.
const maxPending = 16

// wide keeps the decoders of many outputs as φ₀ + Σ c[k]·e[k]ᵀ. No step reads φ₀.
// Its user keeps the pending vectors c, and their products with r.
type wide struct {
	Config
	outputs int
	phi     matrix.Matrix // φ₀, a row for each neuron
	columns [][]float64   // copies of those columns of φ₀ that have been decoded alone
	errors  matrix.Matrix // the vectors e
	z       *filter.Trace // φ₀ᵀr, as of the last catching up
	r       []float64     // scratch
}

func newWide(c Config, outputs int) wide {
	padded := kernel.Pad(c.Size)
	phi := matrix.New(padded, outputs)
	return wide{
		Config: c, outputs: outputs, phi: phi, columns: make([][]float64, outputs),
		errors: matrix.New(maxPending, outputs), z: c.Rates.NewProduct(phi, outputs), r: make([]float64, padded),
	}
}

// decode sets the wanted elements of z to the output, given the present value of each c·r.
func (w *wide) decode(z []float64, wanted []int, pending []float64) {
	clear(z)
	w.Rates.Values(w.r)
	if len(wanted)*columnCost < len(z) {
		for _, k := range wanted {
			z[k] = w.decodeOne(k)
		}
	} else {
		w.Ops.AddRows(z, w.phi.Rows, w.r)
	}
	w.Ops.AddRows(z, w.errors.Rows[:len(pending)], pending)
}

// columnCost is how many outputs can be decoded together in the time that one takes alone.
const columnCost = 12

// decodeOne is element k of φ₀ᵀr, with the bits that it has when all are decoded together.
func (w *wide) decodeOne(k int) float64 {
	if len(w.columns[k]) == 0 {
		for _, row := range w.phi.Rows {
			w.columns[k] = append(w.columns[k], row[k])
		}
	}
	sum := 0.0
	for j, phi := range w.columns[k] {
		sum = math.FMA(w.r[j], phi, sum)
	}
	return sum
}

// dropColumns must follow every change of φ₀.
func (w *wide) dropColumns() {
	for k := range w.columns {
		w.columns[k] = w.columns[k][:0]
	}
}

// decodeCaughtUp is decode without a pass over φ₀, for when the rates' products have just caught up.
func (w *wide) decodeCaughtUp(z, pending []float64) {
	w.Rates.Filter().Values(z, w.z)
	w.Ops.AddRows(z, w.errors.Rows[:len(pending)], pending)
}

// row sets dst to the decoders of one neuron.
func (w *wide) row(dst []float64, neuron int, c [][]float64) {
	copy(dst, w.phi.Rows[neuron])
	for k := range c {
		w.Ops.AddRow(dst, w.errors.Rows[k], c[k][neuron])
	}
}

// addPending adds the pending changes to φ₀. Element k of products is c[k]·r.
func (w *wide) addPending(c [][]float64, products *filter.Trace) {
	w.Rates.CatchUp()
	errors := w.errors.Rows[:len(c)]
	w.Ops.AddOuter(w.phi, 1, c, errors)
	w.dropColumns()
	w.Ops.AddRows2(w.z.X, w.z.H, errors, products.X, products.H)
}

// replace sets φ₀ from a row for each output.
func (w *wide) replace(phi [][]float64) {
	w.Rates.CatchUp()
	w.dropColumns()
	for k, row := range phi {
		for j, x := range row {
			w.phi.Rows[j][k] = x
		}
		w.z.X[k], w.z.H[k] = w.Rates.Dot(row)
	}
}

func (w *wide) namedArrays(prefix string) []archive.Array {
	return []archive.Array{
		archive.Matrix(prefix+"decoders", archive.Float, w.phi.Rows[:w.Size], w.outputs),
		archive.Matrix(prefix+"errors", archive.Float, w.errors.Rows, w.outputs),
		w.z.Array(prefix+"z", w.outputs),
	}
}

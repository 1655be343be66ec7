package matrix

import (
	"slices"
	"sync/atomic"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/engine/workerpool"
)

const (
	grain = 1 << 12          // multiply-adds that are worth a core of their own
	band  = 4 * kernel.Block // rows of an outer product that a core takes at a time
)

// Ops does matrix operations on a pool of workers. It allocates only to grow its scratch space:
// that is why the arguments of the operation under way are fields, not a closure.
type Ops struct {
	workerpool.Pool
	_ [64]byte

	x, h, a, b  []float64
	rows, right [][]float64
	m           Matrix
	scale       float64
	symmetric   bool
	packed      [2][]float64
	nextBand    atomic.Int64
	row         [1][]float64
	factor      [1]float64

	addRows, dots, pack, outer func(part, parts int)
}

// NewOps returns operations that work alone until Acquire is called.
func NewOps() *Ops {
	o := new(Ops)
	o.addRows, o.dots, o.pack, o.outer = o.addRowsPart, o.dotsPart, o.packPart, o.outerPart
	return o
}

func (o *Ops) share(work, most int, job func(part, parts int)) {
	if work > 1<<21 {
		o.Long(most, job)
	} else {
		o.Short(min(most, work/grain), job)
	}
}

// Scale multiplies x by a factor.
func (o *Ops) Scale(x []float64, factor float64) {
	o.row[0], o.factor[0] = x, factor
	kernel.Combine(x, 0, o.row[:], o.factor[:], 0)
}

// AddRow adds factor·row to x.
func (o *Ops) AddRow(x, row []float64, factor float64) {
	o.row[0], o.factor[0] = row, factor
	kernel.AddRows(x, o.row[:], o.factor[:], 0)
}

// AddRows adds Σ a[k]·rows[k] to x.
func (o *Ops) AddRows(x []float64, rows [][]float64, a []float64) { o.AddRows2(x, nil, rows, a, nil) }

// AddRows2 adds Σ a[k]·rows[k] to x and Σ b[k]·rows[k] to h.
func (o *Ops) AddRows2(x, h []float64, rows [][]float64, a, b []float64) {
	o.x, o.h, o.rows, o.a, o.b = x, h, rows, a, b
	o.share(len(x)*len(rows), len(x)/128, o.addRows)
}

func (o *Ops) addRowsPart(part, parts int) {
	if lo, hi := Span(len(o.x), part, parts); o.h == nil {
		kernel.AddRows(o.x[lo:hi], o.rows, o.a, lo)
	} else {
		kernel.AddRows2(o.x[lo:hi], o.h[lo:hi], o.rows, o.a, o.b, lo)
	}
}

// Dots sets dst[k] to scale·(x·rows[k]).
func (o *Ops) Dots(dst []float64, scale float64, rows [][]float64, x []float64) {
	o.a, o.scale, o.rows, o.x = dst, scale, rows, x
	o.share(len(x)*len(rows), len(rows)/4, o.dots)
}

func (o *Ops) dotsPart(part, parts int) {
	for k := len(o.rows) * part / parts; k < len(o.rows)*(part+1)/parts; k++ {
		o.a[k] = o.scale * kernel.Dot(o.x, o.rows[k])
	}
}

// AddOuter adds scale·Σ left[k]·right[k]ᵀ to m. The vectors are padded, and m has a row for each element of left[k].
func (o *Ops) AddOuter(m Matrix, scale float64, left, right [][]float64) {
	o.addOuter(m, scale, left, right, false)
}

// AddSquares adds scale·Σ c[k]·c[k]ᵀ to a symmetric m: it computes one triangle and mirrors it.
func (o *Ops) AddSquares(m Matrix, scale float64, c [][]float64) { o.addOuter(m, scale, c, c, true) }

func (o *Ops) addOuter(m Matrix, scale float64, left, right [][]float64, symmetric bool) {
	if len(left) == 0 {
		return
	}
	o.m, o.scale, o.rows, o.right, o.symmetric = m, scale, left, right, symmetric
	for side, vectors := range [2][][]float64{left, right} {
		n := len(vectors) * len(vectors[0])
		o.packed[side] = slices.Grow(o.packed[side][:0], n)[:n]
	}
	o.share(len(o.packed[0]), len(left[0])/band, o.pack)
	o.nextBand.Store(0)
	o.share(len(o.packed[0])*len(right[0]), len(left[0])/band, o.outer)
}

func (o *Ops) packPart(part, parts int) {
	for side, vectors := range [2][][]float64{o.rows, o.right} {
		if side == 1 && o.symmetric {
			break
		}
		lo, hi := Span(len(vectors[0]), part, parts)
		to := o.packed[side][lo*len(vectors):]
		for i := lo; i < hi; i += kernel.Strip {
			for _, v := range vectors {
				strip := [kernel.Strip]float64(v[i:])
				*(*[kernel.Strip]float64)(to) = strip
				to = to[kernel.Strip:]
			}
		}
	}
}

// outerPart takes bands of rows until none is left, so a core that is held up takes fewer.
func (o *Ops) outerPart(_, _ int) {
	const block = kernel.Block
	terms, height, width := len(o.rows), len(o.rows[0]), len(o.right[0])
	left, right, m, stride := o.packed[0], o.packed[1], o.m.Data, o.m.Stride
	if o.symmetric {
		right = left
	}
	for {
		top := int(o.nextBand.Add(band)) - band
		if top >= height {
			return
		}
		bottom := min(top+band, height)
		for j := 0; j < width; j += block {
			if o.symmetric {
				bottom = min(top+band, height, j+block)
			}
			for i := top; i < bottom; i += block {
				here, next := m[i*stride+j:], m[top*stride+min(j+block, width-block):]
				if i+block < bottom {
					next = here[block*stride:]
				}
				mirror := here
				if o.symmetric {
					mirror = m[j*stride+i:]
				}
				kernel.Tile(here, stride, left[i*terms:][:block*terms], right[j*terms:], o.scale, next, mirror)
				if o.symmetric && j > i {
					kernel.Transpose(mirror, here, stride)
				}
			}
		}
	}
}

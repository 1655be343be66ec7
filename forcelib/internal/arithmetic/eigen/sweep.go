package eigen

import (
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

const (
	chain  = 32        // bulges chased together, three rows apart
	window = 6 * chain // rows that they cross before the rest of the matrix is updated
)

// A bulge is a pair of shifts.
type bulge struct{ sum, product float64 }

// pairUp joins conjugate shifts, and real ones two by two.
func pairUp(re, im []float64) (bulges []bulge) {
	var reals []float64
	for i := range re {
		if im[i] < 0 {
			bulges = append(bulges, bulge{2 * re[i], re[i]*re[i] + im[i]*im[i]})
		} else if im[i] == 0 {
			reals = append(reals, re[i])
		}
	}
	for pair := range slices.Chunk(reals, 2) {
		a, b := pair[0], pair[len(pair)-1]
		bulges = append(bulges, bulge{a + b, a * b})
	}
	return bulges
}

// sweep chases bulges down the n×n block of h at start. Reflectors act at once only within a
// window on the diagonal. Their product u is then applied to the right of it and above it.
func (s *solver) sweep(start, n int, bulges []bulge) {
	h := make([][]float64, n)
	for i := range h {
		h[i] = s.h.Rows[start+i][start:]
	}
	u, transposed, slab := matrix.New(window, window), matrix.New(window, window), make([][]float64, window)
	for bulges := range slices.Chunk(bulges, chain) {
		length := 3 * (len(bulges) - 1)
		for lead, steps := 0, window-length-2; lead-length < n-1; lead += steps {
			lo, hi := max(0, lead-length), min(n, lead+steps+2)
			clear(transposed.Data)
			for i := range hi - lo {
				transposed.Rows[i][i] = 1
			}
			for k, b := range bulges {
				for at := max(0, lead-3*k); at < min(n-1, lead-3*k+steps); at++ {
					b.chase(h, transposed.Rows, at, lo, hi)
				}
			}
			for i := range hi - lo {
				for j := range hi - lo {
					u.Rows[i][j] = transposed.Rows[j][i]
				}
				slab[i] = h[lo+i][hi:][:kernel.Pad(n-hi)]
			}
			s.multiply(h[lo:hi], hi, n-hi, u.Rows[:hi-lo], slab[:hi-lo])
			for i, row := range h[:lo] {
				for k, x := range row[lo:hi] {
					s.left.Rows[k][i] = x
				}
			}
			for k := range slab {
				slab[k] = s.left.Rows[k][:kernel.Pad(lo)]
			}
			s.multiply(h[:lo], lo, hi-lo, slab[:hi-lo], u.Rows[:hi-lo])
		}
	}
}

// multiply sets so many columns of dst, from the given one, to Σ left[k]·right[k]ᵀ.
func (s *solver) multiply(dst [][]float64, from, columns int, left, right [][]float64) {
	if len(dst) == 0 || columns == 0 {
		return
	}
	for _, row := range s.product.Rows[:len(dst)] {
		clear(row[:columns])
	}
	s.AddOuter(s.product, 1, left, right)
	for i, row := range dst {
		copy(row[from:from+columns], s.product.Rows[i])
	}
}

// chase moves b to row at, with a reflector applied to h within lo and hi, and to the rows of uᵀ.
func (b bulge) chase(h, transposed [][]float64, at, lo, hi int) {
	var v [3]float64
	size := min(3, len(h)-at)
	if at == 0 { // the first column of (h − shift₁)(h − shift₂)
		v = [3]float64{h[0][0]*(h[0][0]-b.sum) + b.product + h[0][1]*h[1][0], h[1][0] * (h[0][0] + h[1][1] - b.sum), h[1][0] * h[2][1]}
	} else {
		for i := range size {
			v[i] = h[at+i][at-1]
		}
	}
	turn := newTurn(v)
	last, from := at+size-1, max(0, at-1) // at the bottom there are two rows: the second stands in, with v[2] = 0
	turn.rows(h[at][from:hi], h[at+1][from:hi], h[last][from:hi])
	turn.rows(transposed[at-lo][:hi-lo], transposed[at+1-lo], transposed[last-lo])
	if at > 0 {
		h[at+1][at-1], h[last][at-1] = 0, 0
	}
	for _, row := range h[lo:min(at+4, len(h))] {
		row[last], row[at+1], row[at] = turn.apply(row[at], row[at+1], row[last])
	}
}

// A turn is the reflector I − vvᵀ in three dimensions.
type turn struct{ a, b, c float64 }

func newTurn(x [3]float64) turn {
	v := x[:]
	reflector(v)
	return turn{v[0], v[1], v[2]}
}

// apply returns its results last first, the order in which they must be stored.
func (t turn) apply(x, y, z float64) (float64, float64, float64) {
	dot := t.a*x + t.b*y + t.c*z
	return z - t.c*dot, y - t.b*dot, x - t.a*dot
}

func (t turn) rows(x, y, z []float64) {
	y, z = y[:len(x)], z[:len(x)]
	for i := range x {
		z[i], y[i], x[i] = t.apply(x[i], y[i], z[i])
	}
}

package eigen

import (
	"context"
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

// reflector turns x into v, so that I − vvᵀ takes the old x to a multiple of the first axis.
func reflector(x []float64) {
	norm := math.Sqrt(kernel.Dot(x, x))
	if norm < 1e-140 {
		clear(x)
		return
	}
	x[0] += math.Copysign(norm, x[0])
	scale := 1 / math.Sqrt(norm*math.Abs(x[0]))
	for i := range x {
		x[i] *= scale
	}
}

// hessenberg zeroes h below its subdiagonal. It finds a panel of reflectors Q = Π(I − vvᵀ)
// with hQ held as h − Σ yvᵀ, and only then applies them to the rest.
func (s *solver) hessenberg(ctx context.Context, n int) error {
	const panel = kernel.Block
	size := len(s.h.Rows)
	dots := make([]float64, panel)
	for first := 0; first < n-2; first += panel {
		if err := ctx.Err(); err != nil {
			return err
		}
		right, corner := s.h.From(0, first), s.h.From(first, first)
		v, y := matrix.New(panel, size-first).Rows, matrix.New(panel, size).Rows
		for k := range min(panel, n-2-first) {
			column := v[k]
			for i, row := range corner.Rows {
				column[i] = row[k]
			}
			for i := range k {
				dots[i] = -v[i][k]
			}
			kernel.AddRows(column, y[:k], dots, first)
			for i := range k {
				dots[0] = -kernel.Dot(v[i], column)
				kernel.AddRows(column, v[i:i+1], dots, 0)
			}
			clear(column[:k+1])
			reflector(column[k+1:])
			s.Dots(y[k], 1, right.Rows, v[k])
			s.Dots(dots, -1, v[:k], v[k])
			s.AddRows(y[k], y[:k], dots)
		}
		s.AddOuter(right, -1, y, v)

		// Qᵀh = h − Σ vwᵀ, where each w is vᵀh after the reflectors before it.
		w, across := matrix.New(panel, size-first), matrix.New(size-first, panel).Rows
		for k := range v {
			for i, x := range v[k] {
				across[i][k] = x
			}
		}
		for i := 0; i < len(across); i += panel {
			s.AddOuter(w, 1, across[i:i+panel], corner.Rows[i:i+panel])
		}
		for k := range v {
			s.Dots(dots, -1, v[:k], v[k])
			s.AddRows(w.Rows[k], w.Rows[:k], dots)
		}
		s.AddOuter(corner, -1, v, w.Rows)
	}
	for i := 2; i < n; i++ {
		clear(s.h.Rows[i][:i-1])
	}
	return nil
}

package matrix

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func random(rng *rand.Rand, rows, columns int) Matrix {
	m := New(rows, columns)
	for _, row := range m.Rows {
		for j := range row {
			row[j] = rng.NormFloat64()
		}
	}
	return m
}

func view(m Matrix) mat.Matrix {
	return mat.NewDense(len(m.Rows), m.Stride, m.Data).Slice(0, len(m.Rows), 0, len(m.Rows[0]))
}

func TestOuterProducts(t *testing.T) {
	rng, ops := rand.New(rand.NewPCG(1, 2)), NewOps()
	ops.Acquire()
	defer ops.Release()
	for range 12 {
		terms, height, width := 1+rng.IntN(40), 32*(1+rng.IntN(12)), 32*(1+rng.IntN(12))
		left, right, m := random(rng, terms, height), random(rng, terms, width), random(rng, height, width)
		var want mat.Dense
		want.Mul(view(left).T(), view(right))
		want.Sub(view(m), &want)
		if ops.AddOuter(m, -1, left.Rows, right.Rows); !mat.EqualApprox(view(m), &want, 1e-12) {
			t.Errorf("%d terms of %d×%d: AddOuter differs from gonum", terms, height, width)
		}

		mirrored, full := New(height, height), New(height, height)
		ops.AddSquares(mirrored, 2, left.Rows)
		ops.AddOuter(full, 2, left.Rows, left.Rows)
		if !mat.Equal(view(mirrored), view(full)) {
			t.Errorf("%d terms of %d: the mirrored triangle differs from the full product", terms, height)
		}
	}
}

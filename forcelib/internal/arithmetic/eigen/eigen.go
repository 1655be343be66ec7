// Package eigen finds the eigenvalues of large real matrices.
//
// It is the usual method: reduction to Hessenberg form, then multishift QR with
// aggressive early deflation. Gonum does the deflation and all small blocks. The two
// stages that take N³ operations are written here, so that they run on the vector kernels.
package eigen

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

const (
	smallBlock = 128 // gonum is fast enough up to this size
	maxWindow  = 192 // of early deflation
	maxStalls  = 5   // sweeps without a deflation, before gonum and its exceptional shifts take over
)

type solver struct {
	*matrix.Ops
	h             matrix.Matrix
	re, im        []float64
	left, product matrix.Matrix // scratch for multiply
}

// Values is the eigenvalues of a square matrix, in no particular order.
func Values(ctx context.Context, a mat.Matrix) ([]complex128, error) {
	n, columns := a.Dims()
	if n != columns {
		return nil, fmt.Errorf("eigenvalues need a square matrix, not %d×%d", n, columns)
	}
	size := kernel.Pad(n) + kernel.Block // a block that starts at any column stays inside
	s := solver{matrix.NewOps(), matrix.New(size, size), make([]float64, n), make([]float64, n),
		matrix.New(window, size), matrix.New(max(size, window), max(size, window))}
	var largest float64
	for i := range n {
		for _, x := range mat.Row(s.h.Rows[i][:n], i, a) {
			largest = max(largest, math.Abs(x))
		}
	}
	if math.IsNaN(largest) || math.IsInf(largest, 0) {
		return nil, errors.New("eigenvalues need a finite matrix, but it holds NaN or Inf")
	}
	_, exponent := math.Frexp(largest) // scaling by a power of two is exact, and keeps squares in range
	for k, x := range s.h.Data {
		s.h.Data[k] = math.Ldexp(x, -exponent)
	}
	s.Acquire()
	defer s.Release()
	if err := s.hessenberg(ctx, n); err != nil {
		return nil, err
	}
	if err := s.iterate(ctx, n); err != nil {
		return nil, err
	}
	values := make([]complex128, n)
	for i := range values {
		values[i] = complex(math.Ldexp(s.re[i], exponent), math.Ldexp(s.im[i], exponent))
	}
	return values, nil
}

// iterate peels eigenvalues off the bottom of the Hessenberg matrix.
func (s *solver) iterate(ctx context.Context, end int) error {
	var impl gonum.Implementation
	const w = maxWindow
	v, t, wv, work := make([]float64, w*w), make([]float64, w*w), make([]float64, w*w), make([]float64, w*w+11*end)
	for stalls := 0; end > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		start := end - 1
		for h := s.h.Rows; start > 0 && math.Abs(h[start][start-1]) > 0x1p-52*(math.Abs(h[start][start])+math.Abs(h[start-1][start-1])); {
			start--
		}
		if start > 0 {
			s.h.Rows[start][start-1] = 0
		}
		n, h, re, im := end-start, s.h.Data[start*s.h.Stride+start:], s.re[start:end], s.im[start:end]
		if n <= smallBlock || stalls > maxStalls {
			if impl.Dhseqr(lapack.EigenvaluesOnly, lapack.SchurNone, n, 0, n-1, h, s.h.Stride, re, im, nil, 1, work, len(work)) != 0 {
				return errors.New("the eigenvalues did not converge")
			}
			end, stalls = start, 0
			continue
		}
		width := min(w, 32+n/20)
		shifts, found := impl.Dlaqr23(false, false, n, 0, n-1, width, h, s.h.Stride, 0, 0, nil, 1, re, im, v, w, w, t, w, w, wv, w, work, len(work), 1)
		end, n = end-found, n-found
		if stalls++; found > 0 {
			stalls = 0
		}
		if found < width/7 { // otherwise deflation is going well enough by itself
			shifts = min(shifts, 2*width/3)
			s.sweep(start, n, pairUp(re[n-shifts:n], im[n-shifts:n]))
		}
	}
	return nil
}

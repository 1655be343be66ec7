package analysis

import (
	"context"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/arithmetic/eigen"
)

// Eigenvalues is the eigenvalues of a square matrix, such as a network's weights,
// in no particular order. The time it takes grows as N³.
func Eigenvalues(ctx context.Context, m mat.Matrix) ([]complex128, error) {
	return eigen.Values(ctx, m)
}

// SpectralRadius is the largest modulus among eigenvalues, or 0 if there are none.
func SpectralRadius(eigenvalues []complex128) (radius float64) {
	for _, value := range eigenvalues {
		radius = max(radius, cmplx.Abs(value))
	}
	return radius
}

package analysis

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/eigen"
)

// Eigenvalues is the eigenvalues of a square matrix, such as a network's weights,
// in no particular order. The time it takes grows as N³.
func Eigenvalues(ctx context.Context, m mat.Matrix) ([]complex128, error) {
	return eigen.Values(ctx, m)
}

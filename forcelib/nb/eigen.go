package nb

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
)

// Eigenvalues is [analysis.Eigenvalues], cached like [Run].
func Eigenvalues(m mat.Matrix) []complex128 {
	if dense, ok := m.(*mat.Dense); m == nil || ok && dense == nil {
		fail(errors.New("nb.Eigenvalues: the matrix is nil"))
	}
	k := keyFor("eigenvalues", analysisPackage)
	rows, columns := m.Dims()
	k.number(uint64(rows))
	row := make([]float64, columns)
	for i := range rows {
		for _, x := range mat.Row(row, i, m) {
			k.float(x)
		}
	}
	return cached(k, func(ctx context.Context, _ func(forcelib.Progress)) ([]complex128, error) {
		return analysis.Eigenvalues(ctx, m)
	})
}

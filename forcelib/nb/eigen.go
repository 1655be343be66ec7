package nb

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

// Eigenvalues is [analysis.Eigenvalues], cached like [Run].
func Eigenvalues(m mat.Matrix) []complex128 {
	if dense, ok := m.(*mat.Dense); m == nil || ok && dense == nil {
		fail(errors.New("nb.Eigenvalues: the matrix is nil"))
	}
	k := key.For("eigenvalues")
	k.Analysis("Eigenvalues")
	k.Matrix(m)
	return cached(k, live{}, func(ctx context.Context, _ forcelib.Checkpoint, _ func(forcelib.Progress)) ([]complex128, error) {
		return analysis.Eigenvalues(ctx, m)
	})
}

// Spectra is the [Eigenvalues] of a run's weights before learning and after it.
func Spectra(run *forcelib.Result) (before, after []complex128) {
	static, learned, err := run.Weights()
	Do(err)
	return Eigenvalues(static), Eigenvalues(learned)
}

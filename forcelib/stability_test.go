package forcelib_test

import (
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/paper"
)

// TestPStaysPositiveDefinite does Ode to Joy's 225,000 updates: on a small network
// and closer together, or with FORCE_PAPER=1 as in the paper, which needs -timeout 0.
func TestPStaysPositiveDefinite(t *testing.T) {
	e, err := paper.Named("ode-to-joy")
	if err != nil {
		t.Fatal(err)
	}
	if os.Getenv("FORCE_PAPER") == "" {
		e.Network.Size, e.RLS.Every, e.Train = 128, e.RLS.Every/20, e.Train/20
	}
	s, err := e.Trained(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	var factor mat.Cholesky
	if !factor.Factorize(forcelib.InverseCorrelation(s)) {
		t.Fatal("P has no Cholesky factor")
	}
	t.Logf("P's condition number is about %.2g", factor.Cond())
}

package paper

import (
	"math"
	"testing"
	"time"

	"example.org/spikeforce/forcelib/analysis"
)

func TestDominanceAgreesWithTheEigenvalues(t *testing.T) {
	s := Balance([]float64{3e3, 12e3}, []float64{0, 5e3})
	for _, p := range s.Points {
		e := p.Experiment
		e.Network.Size, e.Train, e.Test = 200, time.Second, 0
		run, err := e.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		_, weights, _ := run.Weights()
		eigenvalues, _ := analysis.Eigenvalues(t.Context(), weights)
		want := analysis.SpectralRadius(eigenvalues) / (e.Network.G / math.Sqrt(0.1))
		got, err := s.Measures[0].Of(run)
		if err != nil || math.Abs(got/want-1) > 0.03 {
			t.Errorf("at %v the dominance is %v, want %v: %v", p.Labels, got, want, err)
		}
	}
}

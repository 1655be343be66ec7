package forcelib

import (
	"fmt"
	"math"
	"time"
)

// A Signal is a target or an input: a vector that varies in time.
type Signal interface {
	// Dim is the number of components.
	Dim() int
	// At fills dst, of length Dim, with the value at t seconds on the clock of [Simulation.Now].
	// It must depend on t alone.
	At(t float64, dst []float64)
}

func validSignal(field string, s Signal) error {
	if s == nil {
		return nil
	}
	if v, ok := s.(interface{ Validate() error }); ok {
		if err := v.Validate(); err != nil {
			return fmt.Errorf("%s: %w", field, err)
		}
	}
	return between(field+".Dim()", s.Dim(), 1, maxDim)
}

// fits checks a signal's dimension against the one that a simulation was made for.
func fits(field string, s Signal, want int) error {
	return require(s == nil || s.Dim() == want, field+".Dim()", fmt.Sprintf("%d, as in the simulation's Experiment", want), dim(s))
}

func dim(s Signal) int {
	if s == nil {
		return 0
	}
	return s.Dim()
}

// survey calls visit with n samples of s from a span of time.
// They fall at irregular times, so that they keep step with no oscillation.
func survey(s Signal, from, span time.Duration, n int, visit func(x []float64)) {
	x := make([]float64, s.Dim())
	for k := range n {
		_, share := math.Modf(float64(float64(k) * math.Phi))
		s.At(from.Seconds()+float64(share*span.Seconds()), x)
		visit(x)
	}
}

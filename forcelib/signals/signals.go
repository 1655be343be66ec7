// Package signals makes targets and inputs: oscillators, the Lorenz system, melodies,
// clocks of pulses and sampled data, and ways to combine them.
//
// Signals do not change once made, and several goroutines may read one at a time.
// So that calls can be nested, a constructor does not return an error. A signal made
// from bad arguments says so through its Validate method, which an experiment calls
// before it starts.
package signals

import (
	"errors"
	"fmt"
	"math"
	"time"

	"example.org/spikeforce/forcelib"
)

// A Waveform is a signal that knows its period, and whether it was made correctly.
type Waveform interface {
	forcelib.Signal
	// Period is the time after which the signal repeats, or 0 if it does not.
	Period() time.Duration
	// Validate reports what was wrong with the arguments that made the signal.
	Validate() error
}

// Period is the period of any signal that has a Period method, and otherwise 0.
func Period(s forcelib.Signal) time.Duration {
	if p, ok := s.(interface{ Period() time.Duration }); ok {
		return p.Period()
	}
	return 0
}

// Validate reports whether s can be read: it is not nil, it has components,
// and its Validate method, if it has one, finds no fault.
func Validate(s forcelib.Signal) error {
	if s == nil {
		return errors.New("the signal is nil")
	}
	if v, ok := s.(interface{ Validate() error }); ok {
		if err := v.Validate(); err != nil {
			return err
		}
	}
	if s.Dim() < 1 {
		return fmt.Errorf("the signal has %d components, and needs at least 1", s.Dim())
	}
	return nil
}

// Sample reads s at the times of like's samples.
// If s fails [Validate], the result has no samples.
func Sample(s forcelib.Signal, like forcelib.Series) forcelib.Series {
	out := forcelib.Series{Start: like.Start, Every: like.Every}
	if Validate(s) != nil {
		return out
	}
	out.Dim = s.Dim()
	out.Values = make([]float64, like.Len()*out.Dim)
	for i := range like.Len() {
		s.At(out.Time(i).Seconds(), out.Row(i))
	}
	return out
}

// Func is the signal of dim components that at computes. The function must fill
// all of dst, from t (in seconds) alone.
func Func(dim int, at func(t float64, dst []float64)) Waveform {
	if dim < 1 {
		return refuse("Func: dim must be at least 1, not %d", dim)
	}
	if at == nil {
		return refuse("Func: the function is nil")
	}
	return function{dim: dim, at: at}
}

type function struct {
	wellMade
	dim int
	at  func(float64, []float64)
}

func (f function) Dim() int                    { return f.dim }
func (f function) At(t float64, dst []float64) { f.at(t, dst) }
func (function) Period() time.Duration         { return 0 }

// wellMade is embedded in signals whose constructor has checked its arguments.
type wellMade struct{}

func (wellMade) Validate() error { return nil }

// refused stands in for a signal whose arguments were bad.
type refused struct{ reason string }

func refuse(format string, args ...any) Waveform {
	return refused{"signals." + fmt.Sprintf(format, args...)}
}

func (refused) Dim() int                    { return 1 }
func (refused) At(_ float64, dst []float64) { dst[0] = math.NaN() }
func (refused) Period() time.Duration       { return 0 }
func (r refused) Validate() error           { return errors.New(r.reason) }

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// periodOf converts seconds to a period, which is 0 if it is too long for a Duration.
func periodOf(seconds float64) time.Duration {
	if ns := math.Round(seconds * 1e9); ns < math.MaxInt64 {
		return time.Duration(ns)
	}
	return 0
}

// wrapped is x modulo period, at least 0 and under period.
func wrapped(x, period float64) float64 {
	if x -= float64(period * math.Floor(x/period)); x >= 0 && x < period {
		return x
	}
	return 0
}

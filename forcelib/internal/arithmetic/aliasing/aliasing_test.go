package aliasing

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

type signal []func(t float64) float64

func (s signal) Dim() int { return len(s) }

func (s signal) At(t float64, dst []float64) {
	for k, f := range s {
		dst[k] = f(t)
	}
}

func sine(hz, t float64) float64 { return math.Sin(2 * math.Pi * hz * t) }

func TestTheShareAboveHalfTheRateIsFound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		slow, fast, size := 5+350*rng.Float64(), 650+5000*rng.Float64(), rng.Float64()
		s := signal{
			func(t float64) float64 { return 1e3 * sine(slow, t) },
			func(t float64) float64 { return 1e6 + sine(slow, t) + size*sine(fast, t) },
			func(float64) float64 { return 0.1 },
		}
		want := size * size / (1 + size*size)
		got, component := Missed(s, time.Second, time.Millisecond, 2000)
		if math.Abs(got-want) > 0.15*want+1e-4 || want > 0.001 && component != 1 {
			t.Errorf("%.0f and %.0f Hz: %.3g in component %d, want %.3g in 1", slow, fast, got, component, want)
		}
	}
}

func TestAToneThatEverySampleMissesIsFound(t *testing.T) {
	s := signal{func(t float64) float64 { return sine(1000, t) }}
	if got, _ := Missed(s, 0, time.Millisecond, 100); got < 0.9 {
		t.Errorf("only %v is missed", got)
	}
}

func TestDataAreNotMissedByTheirOwnSamples(t *testing.T) {
	zigzag := signal{func(t float64) float64 { return math.Abs(math.Remainder(1000*t, 2)) }}
	if got, _ := Missed(zigzag, 0, time.Millisecond, 100); got != 0 {
		t.Errorf("%v is missed", got)
	}
}

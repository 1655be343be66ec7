package signals

import (
	"math"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
)

func TestFlashes(t *testing.T) {
	points := forcelib.Series{Start: time.Second, Every: time.Second / 2, Dim: 2, Values: []float64{1, 2, 3, 4}}
	s, got := Flashes(points, time.Second/4), make([]float64, 2)
	for at, want := range map[float64][2]float64{0.99: {}, 1: {1, 2}, 1.249: {1, 2}, 1.25: {}, 1.5: {3, 4}, 2: {}, 1e30: {}, math.NaN(): {}} {
		if s.At(at, got); [2]float64(got) != want {
			t.Errorf("at %g s it is %v, want %v", at, got, want)
		}
	}
	if Flashes(points, time.Second).Validate() == nil || Flashes(forcelib.Series{}, time.Second).Validate() == nil {
		t.Error("flashes that overlap, or have no samples, were accepted")
	}
}

func TestGaussianHDTSMissesNoPulse(t *testing.T) {
	for _, pulses := range []int{1, 7, 20, 21, 91, 300} {
		sigma := 1.4 / float64(pulses)
		s, got := GaussianHDTS(pulses, time.Second, time.Duration(sigma*1e9)), make([]float64, pulses)
		for at := -1.0; at < 2; at += 0.0137 {
			s.At(at, got)
			for n, value := range got {
				x := math.Remainder(at-(float64(n)+0.5)/float64(pulses), 1) / sigma
				if math.Abs(value-math.Exp(-x*x)) > 1e-5 || math.Abs(x) < 5.99 && value == 0 {
					t.Fatalf("pulse %d of %d is %g at %g s", n, pulses, value, at)
				}
			}
		}
	}
}

func TestGaussianHDTS(t *testing.T) {
	s, got := GaussianHDTS(16, 16*time.Second, time.Second/2), make([]float64, 16)
	for _, at := range []float64{0, 32, -16} {
		if s.At(at, got); math.Abs(got[0]-1/math.E) > 1e-12 || math.Abs(got[15]-1/math.E) > 1e-12 || got[8] != 0 {
			t.Errorf("at %g s, between the last pulse and the first, it is %v", at, got)
		}
	}
	if s.At(3.5, got); got[3] != 1 {
		t.Errorf("in the middle of its slot a pulse is %g", got[3])
	}
	if GaussianHDTS(0, time.Second, time.Second).Validate() == nil || GaussianHDTS(2, time.Second, 0).Validate() == nil {
		t.Error("no pulses, or no width, was accepted")
	}
}

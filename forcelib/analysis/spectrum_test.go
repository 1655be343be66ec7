package analysis_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
)

func TestSpectrumRecoversSines(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 50 {
		slow, fast := float64(2+random.IntN(30))/2, float64(50+random.IntN(140))/2
		a, b, phase := 1+random.Float64(), 1+random.Float64(), 7*random.Float64()
		s := forcelib.Series{Every: 5 * time.Millisecond, Dim: 1}
		for i := range 400 + random.IntN(1000) {
			turn := 2 * math.Pi * s.Time(i).Seconds()
			s.Values = append(s.Values, 60+a*math.Sin(slow*turn+phase)+b*math.Cos(fast*turn))
		}
		spectrum, err := analysis.AmplitudeSpectrum(s, 2*time.Second)
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range [][4]float64{{0, 20, slow, a}, {20, 100, fast, b}} {
			if hz, amplitude := spectrum.Peak(want[0], want[1]); !(math.Abs(hz-want[2])+math.Abs(amplitude-want[3]) < 1e-9) {
				t.Fatalf("peak of %g at %g Hz, want %g at %g Hz", amplitude, hz, want[3], want[2])
			}
		}
	}
}

func TestSpectrumRefusesBadInput(t *testing.T) {
	for want, s := range map[string]forcelib.Series{
		"one component": {Every: time.Second, Dim: 2, Values: make([]float64, 8)},
		"all 3":         {Every: time.Second, Dim: 1, Values: make([]float64, 3)},
		"finite":        {Every: time.Second, Dim: 1, Values: []float64{0, 1, math.Inf(1), 0}},
	} {
		if _, err := analysis.AmplitudeSpectrum(s, 4*time.Second); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one naming %q", err, want)
		}
	}
}

package signals

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestPowerMeterAgreesWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 2; n <= 4096; n *= 2 {
		meter, frame, power := newPowerMeter(n), make([]float64, n), make([]float64, n/2+1)
		for range 2 {
			for i := range frame {
				frame[i] = rng.NormFloat64()
			}
			meter.measure(power, frame)
			for k, z := range fourier.NewFFT(n).Coefficients(nil, frame) {
				want := real(z)*real(z) + imag(z)*imag(z)
				if !(math.Abs(power[k]-want) < 1e-13*float64(n)) {
					t.Fatalf("power %d of %d is %v, want %v", k, n, power[k], want)
				}
			}
		}
	}
}

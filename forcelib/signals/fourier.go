package signals

import (
	"math"
	"math/bits"

	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// A powerMeter takes discrete Fourier transforms of one length, a power of two, by Cooley and Tukey's method.
// Spectrograms are targets, and gonum's transform would round them differently on each architecture.
type powerMeter struct {
	turns  []complex128 // the roots of unity of the lower half plane
	values []complex128
}

func newPowerMeter(n int) powerMeter {
	m := powerMeter{make([]complex128, n/2), make([]complex128, n)}
	for k := range m.turns {
		angle := 2 * math.Pi * float64(k) / float64(n)
		m.turns[k] = complex(scalar.Cos(angle), -scalar.Sin(angle))
	}
	return m
}

// measure sets power to the squared magnitudes of the frame's first coefficients.
func (m powerMeter) measure(power, frame []float64) {
	n := len(m.values)
	shift := bits.LeadingZeros(uint(n - 1))
	for i, x := range frame {
		m.values[bits.Reverse(uint(i))>>shift] = complex(x, 0)
	}
	for half := 1; half < n; half *= 2 {
		stride := n / (2 * half)
		for start := 0; start < n; start += 2 * half {
			even, odd := m.values[start:][:half], m.values[start+half:][:half]
			for k, e := range even {
				turned := times(odd[k], m.turns[k*stride])
				even[k], odd[k] = e+turned, e-turned
			}
		}
	}
	for k := range power {
		z := m.values[k]
		power[k] = float64(real(z)*real(z)) + float64(imag(z)*imag(z))
	}
}

// times is a·b, with nothing fused.
func times(a, b complex128) complex128 {
	return complex(
		float64(real(a)*real(b))-float64(imag(a)*imag(b)),
		float64(real(a)*imag(b))+float64(imag(a)*real(b)))
}

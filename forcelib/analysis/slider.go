package analysis

import (
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// A slider compares a short series with every stretch of a long one, through the FFT.
type slider struct {
	fft    *fourier.FFT
	column []float64
}

// newSlider makes a slider for long series of up to n samples.
func newSlider(n int) slider {
	n = 1 << bits.Len(uint(n-1))
	return slider{fourier.NewFFT(n), make([]float64, n)}
}

// distances gives, for each sample of long at which short can start, the squared distance
// between short and that stretch of long: |stretch|² − 2·stretch·short + |short|².
func (s slider) distances(long, short []float64, dim int) []float64 {
	size := len(s.column)/2 + 1
	a, b, cross := make([]complex128, size), make([]complex128, size), make([]complex128, size)
	for k := range dim {
		s.transform(a, long[k:], dim)
		s.transform(b, short[k:], dim)
		for f := range cross {
			cross[f] += a[f] * cmplx.Conj(b[f])
		}
	}
	dots := s.fft.Sequence(s.column, cross) // times its length

	square := func(x []float64) float64 { return floats.Dot(x, x) }
	distances := make([]float64, (len(long)-len(short))/dim+1)
	squares := square(short) + square(long[:len(short)-dim])
	for i := range distances {
		stretch := long[i*dim:][:len(short)]
		squares += square(stretch[len(short)-dim:])
		distances[i] = max(0, squares-2*dots[i]/float64(len(dots)))
		squares -= square(stretch[:dim])
	}
	return distances
}

// transform fills dst with the spectrum of every stride-th value, padded with zeros.
func (s slider) transform(dst []complex128, values []float64, stride int) {
	clear(s.column)
	for i := 0; i*stride < len(values); i++ {
		s.column[i] = values[i*stride]
	}
	s.fft.Coefficients(dst, s.column)
}

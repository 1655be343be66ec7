package analysis

import (
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
)

// A Spectrum says how strongly a signal oscillates at each frequency.
type Spectrum struct {
	Hz        []float64 // evenly spaced, from 0 to half the sampling rate
	Amplitude []float64 // in the signal's unit: a sine of height a at one of Hz gives a
}

// AmplitudeSpectrum estimates the spectrum of a series of one component, less its
// mean, by Welch's method: it averages the power of half-overlapping Hann windows
// of the given length. Frequencies are 1/window apart.
func AmplitudeSpectrum(s forcelib.Series, window time.Duration) (Spectrum, error) {
	if s.Dim != 1 || s.Every <= 0 {
		return Spectrum{}, fmt.Errorf("a spectrum needs one component and a positive interval, not %d every %v", s.Dim, s.Every)
	}
	n := int(window / s.Every)
	if n < 4 || n > s.Len() {
		return Spectrum{}, fmt.Errorf("a spectrum's window must hold from 4 samples to all %d, but %v holds %d", s.Len(), window, n)
	}
	if sum := floats.Sum(s.Values); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return Spectrum{}, errors.New("a spectrum needs finite samples")
	}
	fft, tapered := fourier.NewFFT(n), make([]float64, n)
	power, windows := make([]float64, n/2+1), 0.0
	for rest := s.Values; len(rest) >= n; rest = rest[n/2:] {
		mean := stat.Mean(rest[:n], nil)
		for i := range tapered {
			tapered[i] = (rest[i] - mean) * (1 - math.Cos(2*math.Pi*float64(i)/float64(n))) / float64(n)
		}
		for k, c := range fft.Coefficients(nil, tapered) {
			power[k] += real(c)*real(c) + imag(c)*imag(c)
		}
		windows++
	}
	var spectrum Spectrum
	for k, p := range power {
		amplitude := math.Sqrt(p / windows)
		if k > 0 && 2*k < n {
			amplitude *= 2 // half of it lies at the negative frequency
		}
		spectrum.Hz = append(spectrum.Hz, fft.Freq(k)/s.Every.Seconds())
		spectrum.Amplitude = append(spectrum.Amplitude, amplitude)
	}
	return spectrum, nil
}

// Peak is the strongest oscillation from low to high Hz, or zeros if there is none.
func (s Spectrum) Peak(low, high float64) (hz, amplitude float64) {
	for k, f := range s.Hz {
		if low <= f && f <= high && s.Amplitude[k] > amplitude {
			hz, amplitude = f, s.Amplitude[k]
		}
	}
	return hz, amplitude
}

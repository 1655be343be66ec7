package signals

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// SpectrogramTop is the frequency in Hz of a spectrogram's last component.
// The others are evenly spaced from 0.
const SpectrogramTop = 10e3

const (
	spectrogramWindow = 22700 * time.Microsecond
	spectrogramHop    = 2 * time.Millisecond
	spectrogramBands  = 228 // 0 to SpectrogramTop, in steps of 1/spectrogramWindow
)

// Spectrogram returns the magnitude of a sound's short-time Fourier transform,
// divided by its maximum. Whatever the sample rate, it has a frame every 2 ms
// under a 22.7 ms Hann window, and 228 components from 0 to [SpectrogramTop];
// those above half the sample rate are 0. Each channel's mean is removed, and
// channels are combined by power, so that they cannot cancel. Silence is an error.
func Spectrogram(sound Sound) (forcelib.Series, error) {
	if err := sound.Validate(); err != nil {
		return forcelib.Series{}, err
	}
	if sound.Duration() < spectrogramWindow {
		return forcelib.Series{}, fmt.Errorf("the sound lasts %v, less than a spectrogram's window of %v", sound.Duration(), spectrogramWindow)
	}
	frames := int(sound.Duration().Round(spectrogramHop) / spectrogramHop)
	out := forcelib.Series{Every: spectrogramHop, Dim: spectrogramBands, Values: make([]float64, frames*spectrogramBands)}
	loudest := 0.0
	for c := range sound.Channels {
		x := forcelib.Series{Dim: sound.Channels, Values: sound.Values}.Column(c)
		floats.AddConst(-scalar.Mean(x), x)
		loudest = max(loudest, floats.Norm(x, math.Inf(1)))
		addPower(out, x, float64(sound.Rate))
	}
	peak := floats.Max(out.Values)
	if loudest < 1e-4 || peak == 0 { // the dither of 16-bit silence stays under this
		return forcelib.Series{}, errors.New("the sound is silent: it never rises above -80 dB of full scale")
	}
	if !(loudest < 1e100) { // its square would overflow
		return forcelib.Series{}, fmt.Errorf("the sound reaches %.3g, where full scale is 1", loudest)
	}
	for i, power := range out.Values {
		out.Values[i] = math.Sqrt(power / peak)
	}
	return out, nil
}

// addPower adds the short-time power of the samples x to each frame of out.
// Frames are padded at least fourfold, which keeps the transform fast at any
// sample rate and fine enough to interpolate at the bands' exact frequencies.
func addPower(out forcelib.Series, x []float64, rate float64) {
	window := hannWindow(max(1, int(math.Round(rate*spectrogramWindow.Seconds()))))
	n := 4 << bits.Len(uint(len(window)))
	meter, frame, power := newPowerMeter(n), make([]float64, n), make([]float64, n/2+1)
	for i := range out.Len() {
		cutFrame(frame, x, window, int(math.Round(out.Time(i).Seconds()*rate)))
		meter.measure(power, frame)
		for band := range out.Dim {
			k, part := math.Modf(float64(float64(band) / spectrogramWindow.Seconds() / rate * float64(n)))
			if int(k) >= n/2 {
				break
			}
			out.Row(i)[band] += float64((1-part)*power[int(k)]) + float64(part*power[int(k)+1])
		}
	}
}

// Resynthesize returns a sound with about the given spectrogram, whose
// components are those of [Spectrogram]; its frames may come at any interval,
// and negative values count as 0. The missing phases are found by the method of
// Griffin and Lim. The sound is mono at 22.05 kHz, and scaled to peak just
// under full scale.
func Resynthesize(ctx context.Context, spectrogram forcelib.Series) (Sound, error) {
	const (
		rate   = 22050
		n      = 500 // the window, to within 0.2%: coefficient k is band k
		hop    = n / 4
		rounds = 60
	)
	if spectrogram.Dim != spectrogramBands {
		return Sound{}, fmt.Errorf("resynthesis: a spectrogram has %d components, got %d", spectrogramBands, spectrogram.Dim)
	}
	sound, err := silenceFor(spectrogram, rate)
	if err != nil {
		return Sound{}, fmt.Errorf("resynthesis: %w", err)
	}
	random := rand.New(rand.NewPCG(1, 1))
	x, next := sound.Values, make([]float64, len(sound.Values))
	for i := range x {
		x[i] = float64(random.Float64()) - 0.5
	}
	fft, window, frame := fourier.NewFFT(n), hannWindow(n), make([]float64, n)
	spectrum, magnitude := make([]complex128, n/2+1), make([]float64, n/2+1)
	// Each round keeps the phases of x, imposes the magnitudes, and overlaps the frames.
	for range rounds {
		if err := ctx.Err(); err != nil {
			return Sound{}, err
		}
		clear(next)
		for centre := 0; centre < len(x); centre += hop {
			cutFrame(frame, x, window, centre)
			fft.Coefficients(spectrum, frame)
			loudnessAt(spectrogram, float64(centre)/rate, magnitude[:spectrogramBands])
			for k, c := range spectrum {
				spectrum[k] = times(c, complex(magnitude[k]/(cmplx.Abs(c)+1e-100), 0))
			}
			for j, v := range fft.Sequence(frame, spectrum) {
				if i := centre - n/2 + j; i >= 0 && i < len(next) {
					next[i] += float64(v * window[j])
				}
			}
		}
		x, next = next, x
	}
	return Sound{rate, 1, x}.levelled(), nil
}

func hannWindow(n int) []float64 {
	window := make([]float64, n)
	for j := range window {
		window[j] = 0.5 - float64(0.5*scalar.Cos(2*math.Pi*(float64(j)+0.5)/float64(n)))
	}
	return window
}

// cutFrame starts frame with the samples of x around centre, under the window.
// Beyond its ends x is silent.
func cutFrame(frame, x, window []float64, centre int) {
	for j, w := range window {
		frame[j] = 0
		if i := centre - len(window)/2 + j; i >= 0 && i < len(x) {
			frame[j] = w * x[i]
		}
	}
}

package fit

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// fastestHz is about the highest frequency that the quickest of our synapses can follow.
const fastestHz = 250

// content says how fast a target is. It has an entry for each error that will be reported:
// one for each channel, or one for all if they are pooled.
type content struct {
	hz    float64     // between one frequency and the next
	power [][]float64 // each frequency's share of the variance; all 0 for a constant
	noise []bool      // whether the samples are like white noise
}

func measureContent(c channels, pooled, repeats bool, parts ...forcelib.Series) content {
	// Straight lines between the samples are part of what is learned, so the spectrum is taken on a finer grid.
	first := parts[0]
	span := time.Duration(first.Len()) * first.Every
	count := 1 << bits.Len(uint(2*first.Len()-1))
	grid := forcelib.Series{Every: max(1, span/time.Duration(count)), Dim: 1, Values: make([]float64, count)}
	fft := fourier.NewFFT(count)
	result := content{hz: 1 / span.Seconds()}
	if !repeats {
		result.hz /= 2
		fft.Reset(2 * count)
	}
	for k, scale := range c.scales() {
		if k == 0 || !pooled {
			result.power = append(result.power, make([]float64, fft.Len()/2+1))
			result.noise = append(result.noise, !pooled && c.sd[k] > 0 && likeNoise(column(k, parts...), first.Every))
		}
		if c.sd[k] == 0 {
			continue
		}
		if pooled {
			scale = floats.Max(c.sd)
		}
		power := result.power[len(result.power)-1]
		for _, part := range parts {
			channel := forcelib.Series{Every: part.Every, Dim: 1, Values: part.Column(k)}
			addPower(power, fft, standardised(channel, c.mean[k:k+1], []float64{scale}), grid, repeats)
		}
	}
	for _, power := range result.power {
		if total := floats.Sum(power); total > 0 {
			floats.Scale(1/total, power)
		}
	}
	return result
}

// addPower adds the spectrum of one channel. One that does not repeat is mirrored, so that its ends make no jump.
func addPower(power []float64, fft *fourier.FFT, channel, grid forcelib.Series, repeats bool) {
	var values []float64
	if repeats {
		values = signals.Sample(signals.Repeated(channel), grid).Values
	} else {
		values = signals.Sample(signals.Sampled(channel), grid).Values
		mirror := slices.Clone(values)
		slices.Reverse(mirror)
		values = append(values, mirror...)
	}
	for f, z := range fft.Coefficients(nil, values) {
		power[f] += real(z)*real(z) + imag(z)*imag(z)
	}
}

// likeNoise reports whether samples are unrelated to their neighbours, and have no rare peaks.
// Few or slow samples never count as noise, because a coarse signal looks the same.
func likeNoise(values []float64, every time.Duration) bool {
	if len(values) < 100 || every > 10*time.Millisecond || stat.ExKurtosis(values, nil) > 2 {
		return false
	}
	chance := 4 / math.Sqrt(float64(len(values)))
	for lag := 1; lag <= 10; lag++ {
		if !(math.Abs(stat.Correlation(values[lag:], values[:len(values)-lag], nil)) < chance) {
			return false
		}
	}
	return true
}

// tooFast is the error that entry k has at best, because of its part above [fastestHz].
func (c content) tooFast(k int) float64 {
	first := min(int(fastestHz/c.hz)+1, len(c.power[k]))
	return math.Sqrt(floats.Sum(c.power[k][first:]))
}

// learnable reports whether entry k varies, and could be learned by some network.
func (c content) learnable(k int) bool {
	return floats.Sum(c.power[k]) > 0 && !c.noise[k] && c.tooFast(k) < learnedError
}

// predict is the worst error to expect among the learnable entries, from a network that blurs time by so much.
// The law is empirical: a sine of frequency f gets an error of (f·blur)^1.3, up to 1.
func (c content) predict(blur time.Duration) (worst float64) {
	for k, power := range c.power {
		if !c.learnable(k) {
			continue
		}
		lost := 0.0
		for f, share := range power {
			lost += share * math.Pow(min(1, float64(f)*c.hz*blur.Seconds()), 2*1.3)
		}
		worst = max(worst, math.Sqrt(lost))
	}
	return worst
}

// hopeless reports whether nothing in the target can be learned.
func (p *problem) hopeless() bool {
	for k := range p.content.power {
		if p.content.learnable(k) {
			return false
		}
	}
	return true
}

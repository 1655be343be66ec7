// Package aliasing measures how much of a signal falls between evenly spaced samples.
package aliasing

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
)

// A Signal is a vector that varies in time, which is counted in seconds.
type Signal interface {
	Dim() int
	At(t float64, dst []float64)
}

// reach is how many samples on each side of a point are used to predict it.
const reach = 8

// Missed estimates the share of a signal's variance that lies above half the rate of n samples, the first of which
// is taken at start. It gives the largest share of any component, and that component.
//
// It reads the signal at points between the samples, and compares that with what the samples around predict
// through a windowed sinc. A component that runs straight from sample to sample, as data do, has nothing missed.
func Missed(s Signal, start, every time.Duration, n int) (share float64, component int) {
	dim := s.Dim()
	row := func() []float64 { return make([]float64, dim) }
	x, origin, truth, sinc, line := row(), row(), row(), row(), row()
	sum, squares, sincError, lineError := row(), row(), row(), row()
	s.At(start.Seconds(), origin)

	// The variance's sums are taken about the first sample, so that a large offset costs no precision.
	// A point between the samples weighs as much in them as all the samples around it.
	reads := 0.0
	read := func(position, weight float64, dst []float64) {
		s.At(start.Seconds()+position*every.Seconds(), dst)
		for k := range dst {
			dst[k] -= origin[k]
			sum[k] += weight * dst[k]
			squares[k] += weight * dst[k] * dst[k]
		}
		reads += weight
	}

	// Points stay clear of the ends, beyond which the signal may be anything.
	intervals := n - 2*reach + 1
	if intervals < 1 {
		return 0, 0
	}
	points := min(max(intervals, 256), max(1<<17/dim, 128), 1<<11)
	for p := range points {
		_, place := math.Modf(float64(p) * math.Sqrt2)
		_, fraction := math.Modf(float64(p+1) * math.Phi)
		first := math.Floor(place * float64(intervals))
		read(first+reach-1+fraction, 2*reach, truth)
		clear(sinc)
		clear(line)
		for j, weight := range lanczos(fraction) {
			read(first+float64(j), 1, x)
			floats.AddScaled(sinc, weight, x)
			if distance := math.Abs(float64(j-reach+1) - fraction); distance < 1 {
				floats.AddScaled(line, 1-distance, x)
			}
		}
		for k, want := range truth {
			sincError[k] += (sinc[k] - want) * (sinc[k] - want)
			lineError[k] += (line[k] - want) * (line[k] - want)
		}
	}

	for k := range dim {
		mean := sum[k] / reads
		variance := squares[k]/reads - mean*mean
		if lineError[k] < sincError[k]/100 {
			continue
		}
		// What is too fast counts twice in the error: it is missing, and its alias is there instead.
		missed := sincError[k] / float64(points) / 2
		if variance > 1e-24*origin[k]*origin[k] && missed/variance > share {
			share, component = min(missed/variance, 1), k
		}
	}
	return share, component
}

// lanczos is the weights of the samples around a point that lies a fraction of the way between the middle two.
func lanczos(fraction float64) (weights [2 * reach]float64) {
	for j := range weights {
		x := math.Pi * (float64(j-reach+1) - fraction)
		weights[j] = math.Sin(x) * math.Sin(x/reach) / (x * x)
	}
	floats.Scale(1/floats.Sum(weights[:]), weights[:])
	return weights
}

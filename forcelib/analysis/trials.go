package analysis

import (
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
)

// CutTrials cuts a piece of the given length out of s after each start, and counts
// its time from there. The pieces have equally many samples, and share memory with s.
func CutTrials(s forcelib.Series, starts []time.Duration, length time.Duration) ([]forcelib.Series, error) {
	if err := checkSamples("series", s); err != nil {
		return nil, fmt.Errorf("trials: %w", err)
	}
	n := int(length / s.Every)
	trials := make([]forcelib.Series, len(starts))
	for k, start := range starts {
		rest := s.Between(start, s.Time(s.Len()))
		if n < 1 || start < s.Time(-1) || rest.Len() < n {
			return nil, fmt.Errorf("trials: samples from %v to %v, %v apart, do not cover %v after %v", s.Start, s.Time(s.Len()-1), s.Every, length, start)
		}
		trials[k] = forcelib.Series{Start: s.Every, Every: s.Every, Dim: s.Dim, Values: rest.Values[: n*s.Dim : n*s.Dim]}
	}
	return trials, nil
}

// AcrossTrials gives the mean and the variance over trials, for each time and component.
func AcrossTrials(trials []forcelib.Series) (mean, variance forcelib.Series, err error) {
	if len(trials) < 2 {
		return mean, variance, fmt.Errorf("variance across trials: %w: there are %d, and it takes 2", ErrUndefined, len(trials))
	}
	mean, variance = trials[0], trials[0]
	mean.Values, variance.Values = make([]float64, len(mean.Values)), make([]float64, len(mean.Values))
	for k, trial := range trials {
		if trial.Dim != mean.Dim || len(trial.Values) != len(mean.Values) {
			return mean, variance, fmt.Errorf("trial %d has %d samples of %d components, but the first has %d of %d", k, trial.Len(), trial.Dim, mean.Len(), mean.Dim)
		}
		floats.AddScaled(mean.Values, 1/float64(len(trials)), trial.Values)
	}
	for _, trial := range trials {
		for i, x := range trial.Values {
			variance.Values[i] += (x - mean.Values[i]) * (x - mean.Values[i]) / float64(len(trials)-1)
		}
	}
	return mean, variance, checkSamples("mean of the trials", mean)
}

// Smooth is a box filter: the mean of each run of samples that lasts width, at the
// run's middle. The result is shorter than s by that width, less one sample.
func Smooth(s forcelib.Series, width time.Duration) (forcelib.Series, error) {
	if err := checkSamples("series", s); err != nil {
		return forcelib.Series{}, fmt.Errorf("smoothing: %w", err)
	}
	n := int(width.Round(s.Every) / s.Every)
	if n < 1 || n > s.Len() {
		return forcelib.Series{}, fmt.Errorf("smoothing: the width must be from %v to %v, not %v", s.Every, time.Duration(s.Len())*s.Every, width)
	}
	smooth := forcelib.Series{Start: (s.Start + s.Time(n-1)) / 2, Every: s.Every, Dim: s.Dim, Values: make([]float64, (s.Len()-n+1)*s.Dim)}
	sum := make([]float64, s.Dim)
	for i := range s.Len() {
		if floats.Add(sum, s.Row(i)); i >= n-1 {
			floats.ScaleTo(smooth.Row(i-n+1), 1/float64(n), sum)
			floats.Sub(sum, s.Row(i-n+1))
		}
	}
	return smooth, nil
}

// PSTH aligns one neuron's spikes on the starts of trials. It gives the peri-stimulus
// time histogram in Hz, with each bin's value at its middle, and the spikes as a raster:
// their times count from the start, and their Neuron is the number of the trial.
func PSTH(spikes []forcelib.Spike, neuron int, starts []time.Duration, length, bin time.Duration) (rate forcelib.Series, raster []forcelib.Spike, err error) {
	switch {
	case len(starts) == 0:
		return rate, nil, fmt.Errorf("PSTH: %w: there are no trials", ErrUndefined)
	case bin <= 0 || length < bin || length%bin != 0 || length/bin > 1e7:
		return rate, nil, fmt.Errorf("PSTH: a trial of %v must be a whole number of bins of %v, from 1 to 10 million", length, bin)
	}
	var times []time.Duration
	for _, s := range spikes {
		if s.Neuron == neuron {
			times = append(times, s.Time)
		}
	}
	slices.Sort(times)
	rate = forcelib.Series{Start: bin / 2, Every: bin, Dim: 1, Values: make([]float64, length/bin)}
	for trial, start := range starts {
		for i, _ := slices.BinarySearch(times, start+1); i < len(times) && times[i] <= start+length; i++ {
			raster = append(raster, forcelib.Spike{Time: times[i] - start, Neuron: trial})
			rate.Values[(times[i]-start-1)/bin] += 1 / (bin.Seconds() * float64(len(starts)))
		}
	}
	return rate, raster, nil
}

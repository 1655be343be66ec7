package analysis

import (
	"maps"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"gonum.org/v1/gonum/stat"
)

// ISIs gives the intervals, in seconds, between successive spikes of the same neuron,
// for one neuron after another.
func ISIs(spikes []forcelib.Spike) []float64 { return slices.Concat(intervalsByNeuron(spikes)...) }

// InstantaneousRates gives the reciprocal of each of the [ISIs], in Hz.
func InstantaneousRates(spikes []forcelib.Spike) []float64 {
	rates := ISIs(spikes)
	for i, interval := range rates {
		rates[i] = 1 / interval
	}
	return rates
}

// CVs gives, for each neuron that fired at least three times, the standard deviation of its
// intervals divided by their mean: 0 for a clock, and 1 for a Poisson process.
func CVs(spikes []forcelib.Spike) []float64 {
	var cvs []float64
	for _, intervals := range intervalsByNeuron(spikes) {
		if len(intervals) >= 2 {
			mean, sd := stat.MeanStdDev(intervals, nil)
			cvs = append(cvs, sd/mean)
		}
	}
	return cvs
}

// intervalsByNeuron takes spikes in any order, and counts one that is listed twice once.
func intervalsByNeuron(spikes []forcelib.Spike) [][]float64 {
	trains := map[int][]time.Duration{}
	for _, s := range spikes {
		trains[s.Neuron] = append(trains[s.Neuron], s.Time)
	}
	var all [][]float64
	for _, neuron := range slices.Sorted(maps.Keys(trains)) {
		slices.Sort(trains[neuron])
		times := slices.Compact(trains[neuron])
		intervals := make([]float64, len(times)-1)
		for i := range intervals {
			intervals[i] = (times[i+1] - times[i]).Seconds()
		}
		all = append(all, intervals)
	}
	return all
}

package analysis

import (
	"math"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"gonum.org/v1/gonum/floats"
)

func TestSpikeStatistics(t *testing.T) {
	var spikes []forcelib.Spike
	for _, s := range [][2]int{{0, 7}, {10, 2}, {20, 7}, {25, 4}, {30, 5}, {50, 2}, {20, 2}, {40, 7}, {80, 5}} {
		spikes = append(spikes, forcelib.Spike{Time: time.Duration(s[0]) * time.Millisecond, Neuron: s[1]})
	}
	for name, c := range map[string][2][]float64{
		"ISIs":      {ISIs(spikes), {0.01, 0.03, 0.05, 0.02, 0.02}},
		"rates":     {InstantaneousRates(spikes), {100, 100.0 / 3, 20, 50, 50}},
		"CVs":       {CVs(spikes), {math.Sqrt(0.5), 0}},
		"no spikes": {CVs(nil), nil},
	} {
		if !floats.EqualApprox(c[0], c[1], 1e-12) {
			t.Errorf("%s: %v, want %v", name, c[0], c[1])
		}
	}
}

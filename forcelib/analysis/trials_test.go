package analysis

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
)

func perSecond(dim int, values ...float64) forcelib.Series {
	return forcelib.Series{Start: time.Second, Every: time.Second, Dim: dim, Values: values}
}

func TestTrialsAndTheirMoments(t *testing.T) {
	s := perSecond(1, 1, 2, 3, 3, 8, 9)
	trials, err := CutTrials(s, []time.Duration{0, 3 * time.Second}, 2*time.Second)
	if want := []forcelib.Series{perSecond(1, 1, 2), perSecond(1, 3, 8)}; err != nil || !reflect.DeepEqual(trials, want) {
		t.Fatalf("got %v, %v", trials, err)
	}
	mean, variance, err := AcrossTrials(trials)
	if err != nil || !reflect.DeepEqual(mean, perSecond(1, 2, 5)) || !reflect.DeepEqual(variance, perSecond(1, 2, 18)) {
		t.Errorf("got %v, %v, %v", mean, variance, err)
	}
	for _, start := range []time.Duration{-time.Second, 5 * time.Second} {
		if _, err := CutTrials(s, []time.Duration{start}, 2*time.Second); err == nil {
			t.Errorf("a trial from %v lies outside the series, but was cut", start)
		}
	}
	for _, bad := range [][]forcelib.Series{trials[:1], {trials[0], s}} {
		if _, _, err := AcrossTrials(bad); err == nil {
			t.Errorf("%v have a variance", bad)
		}
	}
}

func TestSmoothIsTheMeanOfEachWindow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		s, n := perSecond(2, make([]float64, 40)...), 1+rng.IntN(20)
		for i := range s.Values {
			s.Values[i] = rng.NormFloat64()
		}
		smooth, err := Smooth(s, time.Duration(n)*time.Second)
		if err != nil || smooth.Len() != 21-n {
			t.Fatalf("width %d: %d samples, %v", n, smooth.Len(), err)
		}
		for i := range smooth.Len() {
			if want := stat.Mean(s.Column(1)[i:i+n], nil); math.Abs(smooth.Row(i)[1]-want) > 1e-12 || 2*smooth.Time(i) != s.Time(i)+s.Time(i+n-1) {
				t.Fatalf("width %d: sample %d is %g at %v, want %g", n, i, smooth.Row(i)[1], smooth.Time(i), want)
			}
		}
	}
	if _, err := Smooth(perSecond(1, 1), time.Hour); err == nil {
		t.Error("a filter wider than the series was accepted")
	}
}

func TestPSTH(t *testing.T) {
	const ms = time.Millisecond
	spikes := []forcelib.Spike{{Time: 1100 * ms, Neuron: 3}, {Time: 50 * ms, Neuron: 3}, {Time: 60 * ms}, {Time: 200 * ms, Neuron: 3}, {Time: 1000 * ms, Neuron: 3}}
	rate, raster, err := PSTH(spikes, 3, []time.Duration{0, time.Second}, 200*ms, 100*ms)
	want := []forcelib.Spike{{Time: 50 * ms}, {Time: 200 * ms}, {Time: 100 * ms, Neuron: 1}}
	if err != nil || !floats.EqualApprox(rate.Values, []float64{10, 5}, 1e-12) || rate.Start != 50*ms || !slices.Equal(raster, want) {
		t.Errorf("got %v, %v, %v", rate, raster, err)
	}
	if _, _, err := PSTH(spikes, 3, []time.Duration{0}, 200*ms, 0); err == nil {
		t.Error("bins of no width were accepted")
	}
}

func TestPeaksIgnoreRipplesAndEnds(t *testing.T) {
	s := perSecond(2, 5, 0, 0, 0, 3, 2, 2.5, 0, 4, 0, 0, 0, 9, 0)
	want := []Peak{{3 * time.Second, 1, 2}, {5 * time.Second, 0, 4}}
	if got, err := Peaks(s, 1); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	if got, _ := Peaks(s, 0.1); len(got) != 3 {
		t.Errorf("a small margin gave %v, want the ripple too", got)
	}
}

func TestDensityError(t *testing.T) {
	reference := []float64{0, 1, 3, 4}
	for want, values := range map[float64][]float64{0: {1, 4}, 1: {-7, 9}, 0.5: {0, 0, 1, 3}} {
		if got, err := DensityError(values, reference, 2); err != nil || math.Abs(got-want) > 1e-12 {
			t.Errorf("%v: got %g, %v; want %g", values, got, err, want)
		}
	}
	for _, values := range [][]float64{nil, {math.NaN()}} {
		if _, err := DensityError(values, reference, 2); err == nil {
			t.Errorf("%v have a density", values)
		}
	}
}

package main

import (
	"math"
	"slices"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
)

func TestOnlyAContestantThatLearnedPasses(t *testing.T) {
	// wave is the sine for so many milliseconds, and then silence.
	wave := func(length, until int) []float64 {
		values := make([]float64, length)
		for i := range until {
			values[i] = math.Sin(2 * math.Pi * 5 * float64(i+1) / 1000)
		}
		return values
	}
	short, long := sine(names[0], 200*time.Millisecond), sine(names[0], 2*time.Second)
	for name, c := range map[string]struct {
		task   task
		output []float64
		want   bool
	}{
		"follows in training": {short, wave(600, 400), true},
		"silent":              {short, wave(600, 0), false},
		"not a number":        {short, slices.Repeat([]float64{math.NaN()}, 600), false},
		"stops early":         {short, wave(400, 400), false},
		"goes on in the test": {long, wave(6000, 6000), true},
		"silent in the test":  {long, wave(6000, 4000), false},
	} {
		if err := c.task.learned(c.output); (err == nil) != c.want {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAFailedRoundGivesNoRatio(t *testing.T) {
	good := []report{{Seconds: []float64{1}}, {Seconds: []float64{2}}}
	slow := []report{{Seconds: []float64{3}}, {Seconds: []float64{6}}}
	if got := ratio(slow, good, total); got != 3 {
		t.Errorf("the ratio is %v, want 3", got)
	}
	for _, other := range [][]report{nil, {slow[0], {failed: true}}} {
		if got := ratio(other, good, total); !math.IsNaN(got) {
			t.Errorf("against %v the ratio is %v", other, got)
		}
	}
}

func TestTheSpelledOutNeuronIsTheBuiltInOne(t *testing.T) {
	spikes := func(name string) []forcelib.Spike {
		e := task{Name: name, Size: 30}.experiment()
		e.Settle, e.Train, e.Test = 50*time.Millisecond, 50*time.Millisecond, 0
		e.Record.Spikes.Neurons = forcelib.First(30)
		return must(e.Run(t.Context())).Spikes
	}
	got, want := spikes(customSine), spikes(names[0])
	if len(want) < 20 || !slices.Equal(got, want) {
		t.Errorf("the equations give the spikes %v, and the built-in neuron %v", got, want)
	}
}

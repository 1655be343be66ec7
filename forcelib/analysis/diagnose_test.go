package analysis

import (
	"math"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

func TestEachFailureGetsItsName(t *testing.T) {
	for want, change := range map[Verdict]func(*forcelib.Experiment){
		Learned: func(*forcelib.Experiment) {},
		Silent:  func(e *forcelib.Experiment) { e.Network.G, e.Network.Q = 10, 10 },
		Runaway: func(e *forcelib.Experiment) { e.Network.G = 5e4 },
		Untamed: func(e *forcelib.Experiment) { e.Network.G, e.Network.Q = 1.2e4, 10 },
		TooFast: func(e *forcelib.Experiment) { e.Target = signals.Sine(100) },
		Unknown: func(e *forcelib.Experiment) { e.Target, e.Network.Q = signals.Lorenz(), 500 },
	} {
		e := forcelib.Experiment{
			Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 300, G: 7e3, Q: 7e3},
			Target:  signals.Sine(5), RLS: forcelib.RLS{Every: 2 * time.Millisecond},
			Train: 2 * time.Second, Test: time.Second,
		}
		change(&e)
		if got := Diagnose(e.Run(t.Context())); got.Verdict != want || got.Advice == "" {
			t.Errorf("want %q, got %v", want, got)
		}
	}
}

func TestTrialsAreScoredWhereTheMaskIsOn(t *testing.T) {
	const ms = time.Millisecond
	trial := func(length time.Duration, want float64) signals.Trial {
		return signals.Trial{Duration: length, Target: signals.Box(0, length, want), Mask: signals.Box(length-2*ms, length, 1)}
	}
	e := signals.Trials(forcelib.Experiment{Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 1}},
		[]signals.Trial{trial(2*ms, 9)}, []signals.Trial{trial(3*ms, 1), trial(4*ms, -1)})
	r := &forcelib.Result{Experiment: e, Recording: forcelib.Recording{End: 9 * ms,
		Output: forcelib.Series{Start: ms, Every: ms, Dim: 1, Values: []float64{5, 5, 77, 1, 1, 77, 77, 2, -4}}}}
	got, err := ScoreTrials(r)
	if err != nil || len(got) != 2 || got[0].Answer[0] != 1 || got[0].Error != 0 || got[1].Answer[0] != -1 || math.Abs(got[1].Error-3) > 1e-12 ||
		got[1].Output.Start != ms || got[1].Output.Len() != 4 {
		t.Errorf("got %+v, %v", got, err)
	}
}

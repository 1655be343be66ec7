package analysis_test

import (
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

func TestSomeOfTheOutputsGetNoVerdict(t *testing.T) {
	e := forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 20, G: 0.04, Q: 10},
		Target:  signals.Stack(signals.Sine(20), signals.Sine(40)),
		Train:   100 * time.Millisecond, Test: 100 * time.Millisecond,
		Record: forcelib.Record{Outputs: []int{1}},
	}
	result, err := e.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if d := analysis.Diagnose(result, nil); d.Verdict != analysis.Unknown {
		t.Errorf("one output of two is judged: %v", d)
	}
}

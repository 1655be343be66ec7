package signals

import (
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
)

func TestTrialsFollowOneAnother(t *testing.T) {
	const s = time.Second
	clock := Func(1, func(t float64, dst []float64) { dst[0] = t })
	base := forcelib.Experiment{Network: forcelib.Network{Neuron: forcelib.LIF(), Size: 1, InputGain: 1}, Settle: s}
	e := Trials(base, []Trial{{Duration: 2 * s, Target: clock}, {3 * s, Box(0, s, 7, 8), clock, Box(2*s, 3*s, 1)}}, []Trial{{Duration: s, Target: clock}})
	if err := e.Validate(); err != nil || e.Settle != 0 || e.Train != 5*s || e.Test != s || !slices.Equal(e.Resets, []time.Duration{0, 2 * s, 5 * s}) {
		t.Fatalf("got %+v, %v", e, err)
	}
	got, all := make([]float64, 4), Stack(e.Target, e.Input, e.Mask)
	for at, want := range map[float64][4]float64{0.5: {0.5, 0, 0, 1}, 2: {2, 0, 0, 1}, 2.5: {0.5, 7, 8, 0}, 5: {3, 0, 0, 1}, 5.5: {0.5, 0, 0, 1}} {
		if all.At(at, got); [4]float64(got) != want {
			t.Errorf("at %g s the target, input and mask are %v, want %v", at, got, want)
		}
	}
	for want, trials := range map[string][]Trial{
		"no signals":               nil,
		"trial 1 must last":        {{Target: clock}},
		"argument 1: the signal":   {{Duration: s}},
		"argument 2 has 2 compone": {{Duration: s, Target: clock}, {Duration: s, Target: Box(0, s, 1, 2)}},
	} {
		if err := Trials(base, trials, nil).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

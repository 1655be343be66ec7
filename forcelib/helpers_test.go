package forcelib

import (
	"math"
	"os"
	"testing"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

const ms = time.Millisecond

// sines is a unit sine at each frequency.
type sines []float64

func (s sines) Dim() int { return len(s) }
func (s sines) At(t float64, dst []float64) {
	for k, hz := range s {
		dst[k] = scalar.Sin(2 * math.Pi * hz * t)
	}
}

// harmonics is n sines, from 3 Hz up.
func harmonics(n int) sines {
	s := make(sines, n)
	for k := range s {
		s[k] = 3 + float64(k)/2
	}
	return s
}

// pulses is the paper's sinusoidal HDTS.
type pulses struct {
	n      int
	period float64
}

func (p pulses) Dim() int { return p.n }
func (p pulses) At(t float64, dst []float64) {
	clear(dst)
	slots := t / p.period * float64(p.n)
	dst[int(slots)%p.n] = math.Abs(scalar.Sin(math.Pi * slots))
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// onEachTier runs a subtest on each kernel tier, or on the one that FORCE_KERNEL names.
func onEachTier(t *testing.T, test func(*testing.T)) {
	tiers, chosen := kernel.Tiers(), os.Getenv("FORCE_KERNEL")
	if chosen != "" {
		tiers = []string{chosen}
	}
	defer kernel.Use(chosen)
	for _, tier := range tiers {
		if err := kernel.Use(tier); err != nil {
			t.Fatal(err)
		}
		t.Run(tier, test)
	}
}

func sameSpikes(t *testing.T, got, want []Spike) {
	t.Helper()
	for k := range min(len(got), len(want)) {
		if got[k] != want[k] {
			t.Fatalf("spike %d of %d is %v, want %v", k, len(want), got[k], want[k])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%d spikes, want %d", len(got), len(want))
	}
}

// near compares within a tolerance that shrinks with the largest value wanted, if that is below 1.
func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	var worst, largest float64
	for k := range want {
		worst, largest = max(worst, math.Abs(got[k]-want[k])), max(largest, math.Abs(want[k]))
	}
	if !(worst <= tolerance*min(1, largest)) {
		t.Errorf("%s: off by %.3g, with values up to %.3g", what, worst, largest)
	}
}

// small is a quick experiment for each model, at the paper's G and Q.
func small() map[string]Experiment {
	all := map[string]Experiment{}
	for name, n := range map[string]Network{
		"izhikevich": {Neuron: Izhikevich(), G: 5e3, Q: 5e3, InputGain: 2e3},
		"lif":        {Neuron: LIF(), G: 0.04, Q: 10, InputGain: 5},
		"theta":      {Neuron: ThetaNeuron{Bias: 3e3}, G: 10, Q: 1e4, InputGain: 1e3},
		"sqrt":       {Neuron: SqrtRate(), G: 1, Q: 1.5, InputGain: 0.5},
		"tanh":       {Neuron: TanhRate(), G: 1.5, Q: 1, InputGain: 0.5},
	} {
		n.Size = 75
		all[name] = Experiment{Network: n, Target: sines{5}, Settle: 30 * ms, Train: 200 * ms, Test: 30 * ms}
	}
	return all
}

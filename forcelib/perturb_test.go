package forcelib

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestNudge(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, name := range []string{"izhikevich", "lif", "theta"} {
		for _, outputs := range []int{1, 40} {
			e := small()[name]
			e.Target, e.Network.Q = harmonics(outputs), e.Network.Q/math.Sqrt(float64(outputs))
			sim, n := must(e.Trained(t.Context())), e.Network.Size
			nudged, hz := sim.Clone(), make([]float64, n)
			for j := range hz {
				hz[j] = rng.NormFloat64()
			}
			must(0, nudged.Nudge(hz))
			currentIsWeightsTimesRates(t, nudged)

			step := Phase{Duration: sim.Step(), Record: Record{Rates: Probe{Neurons: First(n), Every: sim.Step()}}}
			got, want := must(nudged.Advance(t.Context(), step)).Rates.Values, must(sim.Advance(t.Context(), step)).Rates.Values
			for j := range want {
				want[j] += hz[j] * math.Exp(-in(2*ms, sim.Step()))
			}
			near(t, name+" rates", got, want, 1e-9)

			hz[3] = math.NaN()
			if sim.Nudge(hz) == nil || sim.Nudge(hz[:2]) == nil {
				t.Error("a NaN, or too few values, was accepted")
			}
		}
	}
}

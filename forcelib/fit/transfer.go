package fit

import (
	"math"
	"sort"

	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// A transfer tabulates a noisy LIF neuron's rate against its mean input. The reset is 0 and the threshold 1.
type transfer struct{ inputs, logRates []float64 }

// newTransfer is for a neuron with the time constant tau and the voltage noise sigma, simulated in the given step.
// Both times are in seconds. A simulation misses crossings between its steps, as if its threshold were higher.
func newTransfer(tau, sigma, step float64) transfer {
	threshold := math.FMA(0.5826*sigma, math.Sqrt(step/tau), 1)
	var t transfer
	input := math.FMA(-4, sigma, 1)
	for rate := 0.0; rate < fastestRate; input += max(0.005, (input-1)/50) {
		rate = 1 / (tau * meanInterval(-input/sigma, (threshold-input)/sigma))
		t.inputs = append(t.inputs, input)
		t.logRates = append(t.logRates, scalar.Log(rate))
	}
	return t
}

// meanInterval is Siegert's formula for the time between spikes, in units of tau: √π ∫ exp(x²) erfc(−x) dx from
// the reset to the threshold. It is summed as ∫ exp(−u²) (exp(2u·threshold) − exp(2u·reset))/u du, from 0 up.
func meanInterval(reset, threshold float64) float64 {
	const pieces = 400
	end := max(threshold, 0) + 6
	if threshold < -2 {
		end = -12 / threshold
	}
	sum, width := 0.0, end/pieces
	for k := range pieces {
		u := float64((float64(k) + 0.5) * width)
		sum += (scalar.Exp(u*math.FMA(2, threshold, -u)) - scalar.Exp(u*math.FMA(2, reset, -u))) / u
	}
	return sum * width
}

// input is the mean input that gives a rate above 0, in Hz.
func (t transfer) input(rate float64) float64 {
	logRate := scalar.Log(rate)
	k := min(max(sort.SearchFloat64s(t.logRates, logRate), 1), len(t.logRates)-1)
	share := (logRate - t.logRates[k-1]) / (t.logRates[k] - t.logRates[k-1])
	return math.FMA(share, t.inputs[k]-t.inputs[k-1], t.inputs[k-1])
}

package forcelib

import (
	"cmp"
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
	"example.org/spikeforce/forcelib/internal/engine/neurons"
)

// SqrtRateNeuron is a smooth neuron that sends its rate r, not spikes. Its recorded voltage is s.
//
//	Tau s′ = −s + I,  r = F √max(s, 0)
//
// The static weights act on r/F. A network of rate neurons has no use for a [Synapse].
type SqrtRateNeuron struct {
	Tau time.Duration
	F   float64 // Hz
}

// SqrtRate is the rate neuron of the paper's Figure 1.
func SqrtRate() SqrtRateNeuron { return SqrtRateNeuron{Tau: 10 * time.Millisecond, F: 10} }

func (n SqrtRateNeuron) traits() traits { return rateTraits(n.F) }

func (n SqrtRateNeuron) validate() error {
	return cmp.Or(positive("Neuron.Tau", n.Tau), positive("Neuron.F", n.F))
}

func (n SqrtRateNeuron) at(step time.Duration) neurons.Dynamics {
	return rateDynamics(in(n.Tau, step), func(s float64) float64 { return n.F * math.Sqrt(max(s, 0)) })
}

// TanhRateNeuron is like [SqrtRateNeuron], with r = tanh s.
type TanhRateNeuron struct {
	Tau time.Duration
}

// TanhRate is the rate neuron of Sussillo and Abbott's original FORCE method.
func TanhRate() TanhRateNeuron { return TanhRateNeuron{Tau: 10 * time.Millisecond} }

func (n TanhRateNeuron) traits() traits { return rateTraits(1) }

func (n TanhRateNeuron) validate() error { return positive("Neuron.Tau", n.Tau) }

func (n TanhRateNeuron) at(step time.Duration) neurons.Dynamics {
	return rateDynamics(in(n.Tau, step), scalar.Tanh)
}

func rateTraits(scale float64) traits {
	return traits{unit: time.Second, step: 500 * time.Microsecond,
		rls: RLS{Every: 2 * time.Millisecond, InitialP: 0.5}, vMin: -1, vMax: 1, rateScale: scale}
}

// rateDynamics lets every neuron fire at every step, with its rate as the size of the spike.
func rateDynamics(leak float64, rate func(s float64) float64) neurons.Dynamics {
	return neurons.Dynamics{
		Advance: func(_ float64, v []float64, _ [][]float64, current []float64, flags []uint32) {
			for i, s := range v {
				v[i] = math.FMA(leak, current[i]-s, s)
				flags[i/kernel.Block] = math.MaxUint32
			}
		},
		Fire: func(_ float64, v, _ *float64) float64 { return rate(*v) },
	}
}

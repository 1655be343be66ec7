package forcelib

import (
	"cmp"
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/engine/neurons"
)

// A Neuron is a neuron model with its parameters: the result of [Izhikevich],
// [LIF], [Theta], [SqrtRate] or [TanhRate], changed as you like, or a [CustomNeuron].
type Neuron interface {
	traits() traits
	validate() error
	// at is the model for Euler steps of dt.
	at(dt time.Duration) neurons.Dynamics
}

// traits are the conventions and defaults that come with a model.
type traits struct {
	unit       time.Duration // of time in its equations, and so in G, Q and λ⁻¹
	step       time.Duration
	rls        RLS
	bias       float64
	vMin, vMax float64 // range of the initial voltages
	balanced   bool    // each neuron's incoming static weights sum to zero
	rateScale  float64 // F for a rate neuron, 0 for a spiking one
}

// in is d in the given unit.
func in(unit, d time.Duration) float64 { return float64(d) / float64(unit) }

// IzhikevichNeuron is a quadratic neuron with an adaptation current u. Its unit of time is the millisecond.
//
//	C v′ = K (v − VRest)(v − VThreshold) − u + I
//	  u′ = A (B (v − VRest) − u)
//
// At VPeak it fires: v becomes VReset, and u grows by D.
type IzhikevichNeuron struct {
	C                                float64 // capacitance, pF
	K                                float64 // gain, nS/mV
	VRest, VThreshold, VPeak, VReset float64 // mV
	A                                float64 // rate of adaptation, 1/ms
	B                                float64 // resonance, nS
	D                                float64 // adaptation per spike, pA
	Bias                             float64 // constant current, pA
}

// Izhikevich is the paper's Izhikevich neuron (Table 1), biased at its rheobase.
func Izhikevich() IzhikevichNeuron {
	return IzhikevichNeuron{
		C: 250, K: 2.5, VRest: -60, VThreshold: -20, VPeak: 30, VReset: -65, A: 0.01, D: 200, Bias: 1000,
	}
}

func (n IzhikevichNeuron) traits() traits {
	return traits{unit: time.Millisecond, step: 40 * time.Microsecond,
		rls: RLS{Every: 800 * time.Microsecond, InitialP: 2}, bias: n.Bias, vMin: n.VRest, vMax: n.VPeak}
}

func (n IzhikevichNeuron) validate() error {
	return cmp.Or(finiteFields(n), positive("Neuron.C", n.C), positive("Neuron.K", n.K), atLeast("Neuron.A", n.A, 0),
		require(n.VReset < n.VPeak, "Neuron.VReset", "below VPeak", n.VReset))
}

func (n IzhikevichNeuron) at(step time.Duration) neurons.Dynamics {
	dt := in(time.Millisecond, step)
	k, b := dt*n.K/n.C, dt*n.A*n.B
	c := &[8]float64{
		k, math.FMA(-k, n.VRest+n.VThreshold, 1), dt / n.C, k * n.VRest * n.VThreshold,
		b, math.FMA(-dt, n.A, 1), -b * n.VRest, n.VPeak,
	}
	return neurons.Dynamics{
		Kernel: func(_ float64, v, u []float64, current *kernel.Sum, flags []uint32) {
			kernel.Izhikevich(v, u, current, flags, c)
		},
		Fire: func(_ float64, v, u *float64) float64 {
			*v, *u = n.VReset, *u+n.D
			return 1
		},
	}
}

// LIFNeuron is a leaky integrate-and-fire neuron. Its unit of time is the second.
//
//	Tau v′ = −v + I
//
// At VThreshold it fires, and is held at VReset for Refractory.
type LIFNeuron struct {
	Tau, Refractory    time.Duration
	VThreshold, VReset float64 // mV
	Bias               float64 // constant current across a unit resistance, mV
}

// LIF is the paper's leaky integrate-and-fire neuron (Table 1), biased at its threshold.
func LIF() LIFNeuron {
	return LIFNeuron{
		Tau: 10 * time.Millisecond, Refractory: 2 * time.Millisecond, VThreshold: -40, VReset: -65, Bias: -40,
	}
}

func (n LIFNeuron) traits() traits {
	return traits{unit: time.Second, step: 50 * time.Microsecond,
		rls:  RLS{Every: 2500 * time.Microsecond, InitialP: 5e-6},
		bias: n.Bias, vMin: n.VReset, vMax: 30, balanced: true}
}

func (n LIFNeuron) validate() error {
	return cmp.Or(finiteFields(n), positive("Neuron.Tau", n.Tau), atLeast("Neuron.Refractory", n.Refractory, 0),
		require(n.VReset < n.VThreshold, "Neuron.VReset", "below VThreshold", n.VReset))
}

// Here u is the last step of the refractory period.
func (n LIFNeuron) at(step time.Duration) neurons.Dynamics {
	c, held := &[8]float64{in(n.Tau, step), n.VThreshold}, float64(stepsIn(n.Refractory, step))
	return neurons.Dynamics{
		Kernel: func(now float64, v, u []float64, current *kernel.Sum, flags []uint32) {
			kernel.LIF(v, u, current, flags, c, now)
		},
		Fire: func(now float64, v, u *float64) float64 {
			*v, *u = n.VReset, now+held
			return 1
		},
	}
}

// ThetaNeuron is the quadratic neuron as a phase on a circle. Its unit of time is the second.
//
//	θ′ = 1 − cos θ + π² (1 + cos θ) I
//
// At π it fires, and θ becomes −π. Its recorded voltage is θ.
type ThetaNeuron struct {
	Bias float64 // constant current; above 0 the neuron fires by itself
}

// Theta is the paper's theta neuron (Table 1), biased at its threshold.
func Theta() ThetaNeuron { return ThetaNeuron{} }

func (n ThetaNeuron) traits() traits {
	return traits{unit: time.Second, step: 10 * time.Microsecond,
		rls:  RLS{Every: 500 * time.Microsecond, InitialP: 1e-5},
		bias: n.Bias, vMin: -math.Pi, vMax: math.Pi, balanced: true}
}

func (n ThetaNeuron) validate() error { return finiteFields(n) }

// Under strong inhibition an Euler step can overshoot −π. The kernel's cosine needs
// θ within ±π, so θ is wrapped, and u counts the turns to be made up before a spike.
func (n ThetaNeuron) at(step time.Duration) neurons.Dynamics {
	dt := step.Seconds()
	c := &[8]float64{2 * math.Pi * math.Pi * dt, -2 * dt, 2 * dt, math.Pi}
	return neurons.Dynamics{
		Kernel: func(_ float64, v, _ []float64, current *kernel.Sum, flags []uint32) {
			kernel.Theta(v, current, flags, c)
		},
		Fire: func(_ float64, v, u *float64) float64 {
			turns := math.Floor((*v + math.Pi) / (2 * math.Pi))
			*u += turns
			if *u > 0 {
				*v, *u = -math.Pi, 0
				return 1
			}
			*v = math.FMA(-turns, 2*math.Pi, *v)
			return 0
		},
	}
}

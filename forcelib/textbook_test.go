package forcelib

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A textbook is the model of docs/concepts.md, written down with no thought of speed.
type textbook struct {
	e                    Experiment
	steps                int
	w, encoder, in       *mat.Dense
	phi, p               *mat.Dense
	v, u, r, h, s, sh, z *mat.VecDense
	held                 []int
	spikes               []Spike
	output               []float64 // at every step
}

// newTextbook copies the random draws of a simulation that has not yet run.
func newTextbook(e Experiment, sim *Simulation) *textbook {
	n, m := e.Network.Size, sim.outputs
	vec := func() *mat.VecDense { return mat.NewVecDense(n, nil) }
	b := &textbook{e: e.WithDefaults(), w: mat.NewDense(n, n, nil), encoder: mat.NewDense(n, m, nil), in: mat.NewDense(n, max(1, sim.inputs), nil),
		phi: mat.NewDense(n, m, nil), p: mat.NewDense(n, n, nil), v: mat.NewVecDense(n, floatArrays(sim)["v"][0]),
		u: vec(), r: vec(), h: vec(), s: vec(), sh: vec(), z: mat.NewVecDense(m, nil), held: make([]int, n)}
	w := sim.wiring()
	w.static.Each(func(from, to int, weight *float64) { b.w.Set(to, from, *weight) })
	for k, row := range w.encoders.Rows {
		b.encoder.SetCol(k, row[:n])
	}
	for k, row := range w.input.Rows {
		b.in.SetCol(k, row[:n])
	}
	for i := range n {
		b.p.Set(i, i, b.e.RLS.InitialP)
	}
	return b
}

func product(a mat.Matrix, x mat.Vector) *mat.VecDense {
	var y mat.VecDense
	y.MulVec(a, x)
	return &y
}

func valueAt(s Signal, t time.Duration) *mat.VecDense {
	x := make([]float64, s.Dim())
	s.At(t.Seconds(), x)
	return mat.NewVecDense(len(x), x)
}

func (b *textbook) run(d time.Duration, learn bool) {
	net := b.e.Network
	unit := net.Neuron.traits().unit
	dt, rise, decay := in(unit, net.Step), in(unit, net.Synapse.Rise), in(unit, net.Synapse.Decay)
	filter := func(x, h, spikes *mat.VecDense) {
		if rise == 0 {
			x.ScaleVec(math.Exp(-dt/decay), x)
			x.AddScaledVec(x, 1/decay, spikes)
			return
		}
		x.ScaleVec(math.Exp(-dt/rise), x)
		x.AddScaledVec(x, dt, h)
		h.ScaleVec(math.Exp(-dt/decay), h)
		h.AddScaledVec(h, 1/(rise*decay), spikes)
	}
	for k := range int(d / net.Step) {
		b.steps++
		now := time.Duration(b.steps) * net.Step
		current := product(b.encoder, b.z)
		current.AddVec(current, b.s)
		if b.e.Input != nil {
			current.AddVec(current, product(b.in, valueAt(b.e.Input, now)))
		}
		fired := mat.NewVecDense(net.Size, nil)
		for i := range net.Size {
			if b.neuron(i, current.AtVec(i), dt) {
				fired.SetVec(i, 1)
				b.spikes = append(b.spikes, Spike{now, i})
			}
		}
		if net.Neuron.traits().rateScale != 0 {
			b.s = product(b.w, b.r)
		} else {
			filter(b.r, b.h, fired)
			filter(b.s, b.sh, product(b.w, fired))
		}
		b.z = product(b.phi.T(), b.r)
		b.output = append(b.output, b.z.RawVector().Data...)
		if learn && k%int(b.e.RLS.Every/net.Step) == 0 {
			b.p.Scale(1/cmp.Or(b.e.RLS.Forgetting, 1), b.p)
			q, e := product(b.p, b.r), valueAt(b.e.Target, now)
			e.SubVec(b.z, e)
			d := 1 + mat.Dot(b.r, q)
			if b.e.RLS.Undivided {
				e.ScaleVec(d, e)
			}
			b.phi.RankOne(b.phi, -1/d, q, e)
			b.p.RankOne(b.p, -1/d, q, q)
		}
	}
}

func (b *textbook) neuron(i int, current, dt float64) (fired bool) {
	v, u := b.v.AtVec(i), b.u.AtVec(i)
	switch n := b.e.Network.Neuron.(type) {
	case IzhikevichNeuron:
		v, u = v+dt*(n.K*(v-n.VRest)*(v-n.VThreshold)-u+current+n.Bias)/n.C, u+dt*n.A*(n.B*(v-n.VRest)-u)
		if fired = v >= n.VPeak; fired {
			v, u = n.VReset, u+n.D
		}
	case LIFNeuron:
		if b.held[i]--; b.held[i] < 0 {
			v += dt * (current + n.Bias - v) / n.Tau.Seconds()
		}
		if fired = v >= n.VThreshold; fired {
			v, b.held[i] = n.VReset, int(math.Round(n.Refractory.Seconds()/dt))
		}
	case ThetaNeuron:
		v += dt * (1 - math.Cos(v) + math.Pi*math.Pi*(1+math.Cos(v))*(current+n.Bias))
		if fired = v >= math.Pi; fired {
			v = -math.Pi
		}
	case SqrtRateNeuron:
		v += dt * (current - v) / n.Tau.Seconds()
		b.r.SetVec(i, n.F*math.Sqrt(max(v, 0)))
	case TanhRateNeuron:
		v += dt * (current - v) / n.Tau.Seconds()
		b.r.SetVec(i, math.Tanh(v))
	}
	b.v.SetVec(i, v)
	b.u.SetVec(i, u)
	return fired
}

// scaleExcitation makes the weights explicit. Later learning feeds back only the change in φ.
func (b *textbook) scaleExcitation(alpha float64) {
	var learned mat.Dense
	learned.Mul(b.encoder, b.phi.T())
	b.w.Apply(func(i, j int, w float64) float64 {
		w += learned.At(i, j)
		return alpha*max(w, 0) + min(w, 0) - learned.At(i, j)
	}, b.w)
	b.s, b.sh = product(b.w, b.r), product(b.w, b.h)
}

// TestAgainstTextbook draws small networks of every kind, and takes each through
// settling, training, a pause, more training, scaled excitation and a test.
func TestAgainstTextbook(t *testing.T) {
	rng, models := rand.New(rand.NewPCG(1, 2)), small()
	for trial := range 30 {
		name := slices.Sorted(maps.Keys(models))[trial%len(models)]
		e := models[name]
		e.Network.Size, e.Network.Seed, e.Network.Density = 20+rng.IntN(50), rng.Uint64(), 0.1+0.5*rng.Float64()
		e.Network.Synapse = []Synapse{{}, {0, 20 * ms}, {10 * ms, 10 * ms}, {15 * time.Microsecond, 30 * ms}}[rng.IntN(4)]
		e.Target = harmonics([]int{1, 3, 40}[trial%3])
		e.Network.Q /= math.Sqrt(float64(e.Target.Dim()))
		if rng.IntN(2) == 0 {
			e.Input = pulses{1 + rng.IntN(12), 0.1}
		}
		step := e.WithDefaults().Network.Step
		e.RLS = RLS{Every: time.Duration(1+rng.IntN(20)) * step, Undivided: rng.IntN(2) == 0}
		unit := 500 * step
		if e.Network.Neuron.traits().rateScale != 0 { // which are chaotic on a scale of steps, and unstable without d
			unit, e.RLS = 40*step, RLS{Every: step}
		}
		t.Run(fmt.Sprint(name, trial), func(t *testing.T) {
			sim := must(e.Start())
			want := newTextbook(e, sim)
			var spikes []Spike
			var output []float64
			advance := func(d time.Duration, target Signal) {
				want.run(d, target != nil)
				got, err := sim.Advance(t.Context(), Phase{Duration: d, Target: target, Input: e.Input, MaxRate: math.Inf(1),
					Record: Record{Output: Probe{Every: step}, Spikes: Probe{Neurons: First(e.Network.Size)}}})
				if err != nil {
					t.Fatal(err)
				}
				spikes, output = append(spikes, got.Spikes...), append(output, got.Output.Values...)
			}
			advance(unit, nil)
			advance(3*unit, e.Target)
			advance(unit/2, nil)
			advance(unit, e.Target)
			advance(step, nil)
			if trial%2 == 0 {
				want.scaleExcitation(0.8)
				must(0, sim.ScaleExcitation(0.8))
				advance(unit/2, e.Target)
			}
			advance(unit, nil)

			if floats.Norm(want.output, 2) == 0 {
				t.Fatal("the network learned nothing, so the comparison is empty")
			}
			sameSpikes(t, spikes, want.spikes)
			near(t, "output", output, want.output, 1e-7)
			near(t, "decoders", sim.Decoders().RawMatrix().Data, want.phi.RawMatrix().Data, 1e-7)
			var weights mat.Dense
			weights.Mul(want.encoder, want.phi.T())
			weights.Add(&weights, want.w)
			weights.Scale(max(1, sim.model.rateScale), &weights)
			if !mat.EqualApprox(sim.Weights(), &weights, 1e-7*mat.Norm(&weights, 1)) {
				t.Error("the weights differ")
			}
		})
	}
}

// A strongly inhibited theta neuron overshoots −π, and must not fire on its way back.
func TestThetaOvershoot(t *testing.T) {
	e := Experiment{Network: Network{Neuron: ThetaNeuron{Bias: 3e4}, Size: 40, InputGain: 9e4}, Target: sines{1}, Input: sines{900},
		Test: 300 * time.Microsecond, Record: Record{Spikes: Probe{Neurons: First(40)}}, MaxRate: math.Inf(1)}
	sim := must(e.Start())
	want := newTextbook(e, sim)
	want.run(e.Test, false)
	if mat.Min(want.v) >= -math.Pi || len(want.spikes) == 0 {
		t.Fatal("nothing overshot, or nothing fired")
	}
	sameSpikes(t, must(sim.Continue(t.Context(), e)).Spikes, want.spikes)
}

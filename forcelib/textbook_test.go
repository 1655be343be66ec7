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
	trained              int // steps since learning was last off
	held                 []int
	bias                 []float64
	teacher              Signal // fed back in place of z, if not nil
	spikes               []Spike
	output               []float64 // at every step
}

// newTextbook copies the random draws of a simulation that has not yet run, and takes the rest from its experiment.
func newTextbook(e Experiment, sim *Simulation) *textbook {
	net, n, m := e.Network, e.Network.Size, sim.outputs
	vec := func() *mat.VecDense { return mat.NewVecDense(n, nil) }
	b := &textbook{
		e: e.WithDefaults(), w: mat.NewDense(n, n, nil), encoder: mat.NewDense(n, m, nil),
		in: mat.NewDense(n, max(1, sim.inputs), nil), phi: mat.NewDense(n, m, nil), p: mat.NewDense(n, n, nil),
		v: mat.NewVecDense(n, floatArrays(sim)["v"][0]), u: vec(), r: vec(), h: vec(), s: vec(), sh: vec(),
		z: mat.NewVecDense(m, nil), held: make([]int, n), bias: slices.Repeat([]float64{sim.model.bias}, n),
	}
	plain := sim.design
	plain.network.StaticWeights, plain.network.Encoders = Matrix{}, Matrix{}
	plain.network.InputWeights, plain.network.Feedback = Matrix{}, Matrix{}
	drawn := plain.wiring()
	drawn.static.Each(func(from, to int, weight *float64) { b.w.Set(to, from, *weight) })
	for k, row := range drawn.encoders.Rows {
		b.encoder.SetCol(k, row[:n])
	}
	for k, row := range drawn.input.Rows {
		b.in.SetCol(k, row[:n])
	}
	for i := range n {
		b.p.Set(i, i, b.e.RLS.InitialP)
	}

	if net.StaticWeights.given() {
		b.w.Scale(1/cmp.Or(sim.model.rateScale, 1), net.StaticWeights)
	}
	if net.Encoders.given() {
		b.encoder.Copy(net.Encoders)
	}
	if net.InputWeights.given() {
		b.in.Copy(net.InputWeights)
	}
	if net.Feedback.given() {
		b.encoder.Apply(func(_, k int, eta float64) float64 { return eta * net.Feedback.At(k, 0) }, b.encoder)
	}
	if net.Bias.given() {
		mat.Col(b.bias, 0, net.Bias)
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
	dt := in(unit, net.Step)
	filter := func(synapse Synapse, x, h, spikes *mat.VecDense) {
		rise, decay := in(unit, synapse.Rise), in(unit, synapse.Decay)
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
	if !learn {
		b.trained = 0
	}
	for range d / net.Step {
		b.steps++
		now := time.Duration(b.steps) * net.Step
		fedBack := b.z
		if b.teacher != nil {
			fedBack = valueAt(b.teacher, now-net.Step)
		}
		current := product(b.encoder, fedBack)
		current.AddVec(current, b.s)
		if b.e.Input != nil {
			current.AddVec(current, product(b.in, valueAt(b.e.Input, now)))
		}
		fired := mat.NewVecDense(net.Size, nil)
		for i := range net.Size {
			if b.neuron(i, current.AtVec(i)+b.bias[i], dt) {
				fired.SetVec(i, 1)
				b.spikes = append(b.spikes, Spike{now, i})
			}
		}
		if net.Neuron.traits().rateScale != 0 {
			b.s = product(b.w, b.r)
		} else {
			filter(cmp.Or(net.LearnedSynapse, net.Synapse), b.r, b.h, fired)
			filter(net.Synapse, b.s, b.sh, product(b.w, fired))
		}
		b.z = product(b.phi.T(), b.r)
		b.output = append(b.output, b.z.RawVector().Data...)
		if !learn {
			continue
		}
		b.trained++
		if (b.trained-1)%int(b.e.RLS.Every/net.Step) == 0 {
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
		v, u = v+dt*(n.K*(v-n.VRest)*(v-n.VThreshold)-u+current)/n.C, u+dt*n.A*(n.B*(v-n.VRest)-u)
		if fired = v >= n.VPeak; fired {
			v, u = n.VReset, u+n.D
		}
	case LIFNeuron:
		if b.held[i]--; b.held[i] < 0 {
			v += dt * (current - v) / n.Tau.Seconds()
		}
		if fired = v >= n.VThreshold; fired {
			v, b.held[i] = n.VReset, int(math.Round(n.Refractory.Seconds()/dt))
		}
	case CustomNeuron: // It is always unequalLIF.
		if b.held[i]--; b.held[i] < 0 {
			v += dt * (current - v) / n.Values.At(i, 0)
		}
		if fired = v >= -40; fired {
			v, b.held[i] = n.Values.At(i, 1), int(math.Round(n.Refractory.Seconds()/dt))
		}
	case ThetaNeuron:
		v += dt * (1 - math.Cos(v) + math.Pi*math.Pi*(1+math.Cos(v))*current)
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

func (b *textbook) setDecoders(phi mat.Matrix) {
	b.phi.Copy(phi)
	b.z = product(b.phi.T(), b.r)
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
			c := newComparison(t, e)
			c.advance(unit, nil)
			c.advance(3*unit, e.Target)
			c.advance(unit/2, nil)
			c.advance(unit, e.Target)
			c.advance(step, nil)
			if trial%2 == 0 {
				c.want.scaleExcitation(0.8)
				must(0, c.sim.ScaleExcitation(0.8))
				c.advance(unit/2, e.Target)
			}
			c.advance(unit, nil)
			c.check()
		})
	}
}

// A comparison takes a simulation and a textbook through the same phases.
type comparison struct {
	t      *testing.T
	sim    *Simulation
	want   *textbook
	spikes []Spike
	output []float64
}

func newComparison(t *testing.T, e Experiment) *comparison {
	sim := must(e.Start())
	return &comparison{t: t, sim: sim, want: newTextbook(e, sim)}
}

func (c *comparison) advance(d time.Duration, target Signal) {
	c.t.Helper()
	c.want.run(d, target != nil)
	got, err := c.sim.Advance(c.t.Context(), Phase{
		Duration: d, Target: target, Input: c.want.e.Input, Teacher: c.want.teacher, MaxRate: math.Inf(1),
		Record: Record{Output: Probe{Every: c.sim.Step()}, Spikes: Probe{Neurons: First(c.sim.network.Size)}},
	})
	if err != nil {
		c.t.Fatal(err)
	}
	c.spikes = append(c.spikes, got.Spikes...)
	c.output = append(c.output, got.Output.Values...)
}

func (c *comparison) check() {
	t, sim, want := c.t, c.sim, c.want
	t.Helper()
	if floats.Norm(want.output, 2) == 0 {
		t.Fatal("the network learned nothing, so the comparison is empty")
	}
	sameSpikes(t, c.spikes, want.spikes)
	near(t, "output", c.output, want.output, 1e-7)
	near(t, "decoders", sim.Decoders().RawMatrix().Data, want.phi.RawMatrix().Data, 1e-7)
	var weights mat.Dense
	weights.Mul(want.encoder, want.phi.T())
	weights.Add(&weights, want.w)
	weights.Scale(max(1, sim.model.rateScale), &weights)
	if !mat.EqualApprox(sim.Weights(), &weights, 1e-7*mat.Norm(&weights, 1)) {
		t.Error("the weights differ")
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

package forcelib

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// varied adds to the small experiments one that is wide and has an input.
func varied() map[string]Experiment {
	all := small()
	wide := all["izhikevich"]
	wide.Target, wide.Input, wide.Network.Q = harmonics(45), pulses{10, 0.1}, 500
	all["wide"] = wide
	return all
}

func TestOneSeedOneDigest(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, e := range varied() {
		t.Run(name, func(t *testing.T) {
			e.Network.Size = 1400 // enough for three shards
			step := e.WithDefaults().Network.Step
			e.Settle, e.Train, e.Test, e.RLS.Every = 200*step, 210*step, 100*step, 3*step
			if e.Network.Neuron.traits().rateScale != 0 {
				e.Settle, e.Train, e.Test, e.RLS.Every = 5*step, 70*step, 5*step, step
			}
			want := must(e.Run(t.Context())).Digest
			onEachTier(t, func(t *testing.T) {
				for _, cores := range []int{1, 2, 3} {
					runtime.GOMAXPROCS(cores)
					if got := must(e.Run(t.Context())).Digest; got != want {
						t.Errorf("GOMAXPROCS %d: digest %s, want %s", cores, got, want)
					}
				}
			})
			if e.Network.Seed++; must(e.Run(t.Context())).Digest == want {
				t.Error("another seed gave the same digest")
			}
		})
	}
}

// Cutting a run anywhere, and there cloning or saving it, or recording more, changes no bit.
func TestInterruptionsLeaveNoTrace(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for name, e := range varied() {
		want, s := must(e.Run(t.Context())), must(e.Start())
		var output []float64
		for _, p := range []Phase{{Duration: e.Settle}, {Duration: e.Train, Target: e.Target}, {Duration: e.Test}} {
			few := Probe{Neurons: First(3), Every: s.Step()}
			p.Input, p.Record = e.Input, Record{Voltage: few, Rates: few, Decoders: few}
			for end := s.Now() + p.Duration; s.Now() < end; {
				p.Duration = min(end-s.Now(), time.Duration(rng.Int64N(int64(20*ms))))
				output = append(output, must(s.Advance(t.Context(), p)).Output.Values...)
				saved := must(s.MarshalBinary())
				if s = s.Clone(); !bytes.Equal(saved, must(s.MarshalBinary())) {
					t.Fatalf("%s: a clone differs from its original", name)
				}
				if rng.IntN(2) == 0 {
					s = new(Simulation)
					must(0, s.UnmarshalBinary(saved))
				}
			}
		}
		if s.Digest() != want.Digest || !slices.Equal(output, want.Output.Values) {
			t.Errorf("%s: the broken run differs from the whole one", name)
		}
	}
}

func TestPerturbations(t *testing.T) {
	e := small()["izhikevich"]
	base := must(e.Trained(t.Context()))
	spikes := func(perturb func(*Simulation) error) []Spike {
		s := base.Clone()
		must(0, perturb(s))
		return must(s.Advance(t.Context(), Phase{Duration: 300 * ms, Record: Record{Spikes: Probe{Neurons: First(e.Network.Size)}}})).Spikes
	}
	intact := spikes(func(*Simulation) error { return nil })
	first := intact[0]
	fromFirst := func(s Spike) bool { return s.Neuron == first.Neuron }

	deleted := spikes(func(s *Simulation) error { return s.DeleteSpike(first.Neuron) })
	if slices.Contains(deleted, first) || !slices.ContainsFunc(deleted, fromFirst) || slices.Equal(deleted, intact[1:]) {
		t.Error("DeleteSpike must remove one spike only, and the network must feel it")
	}
	if slices.ContainsFunc(spikes(func(s *Simulation) error { return s.Lesion(first.Neuron) }), fromFirst) {
		t.Error("a lesioned neuron fired")
	}
	sameSpikes(t, spikes(func(s *Simulation) error { return s.ScaleExcitation(1) })[:100], intact[:100])
	for _, err := range []error{base.DeleteSpike(-1), base.Lesion(0, 75), base.ScaleExcitation(math.NaN())} {
		if _, ok := errors.AsType[*ParameterError](err); !ok {
			t.Errorf("got %v, want a ParameterError", err)
		}
	}
}

func TestStaticWeights(t *testing.T) {
	for name, e := range small() {
		n := e.WithDefaults().Network
		n.Size = 500
		weights, sums := staticWeights(n)
		sd := n.G / (0.1 * math.Sqrt(500))
		if f := n.Neuron.traits().rateScale; f != 0 {
			sd = n.G / f / math.Sqrt(50)
		}
		// 25,000 weights are expected, give or take 150.
		if got := stat.StdDev(weights, nil); math.Abs(got/sd-1) > 0.03 || math.Abs(float64(len(weights))-25000) > 600 {
			t.Errorf("%s: %d weights with standard deviation %g, want 25000 and %g", name, len(weights), got, sd)
		}
		if balanced := floats.Norm(sums, 1) < 1e-9*sd; balanced != (name == "lif" || name == "theta") {
			t.Errorf("%s: balanced is %v", name, balanced)
		}
	}
	full := Network{Neuron: Izhikevich(), Size: 9, Density: 1}
	if weights, _ := staticWeights(full); len(weights) != 81 {
		t.Errorf("density 1 gave %d weights of 81", len(weights))
	}
}

// staticWeights lists the weights that a network draws, and sums those into each neuron.
func staticWeights(n Network) (weights, sums []float64) {
	sums = make([]float64, n.Size)
	n.drawStatic().Each(func(_, to int, weight *float64) {
		weights = append(weights, *weight)
		sums[to] += *weight
	})
	return weights, sums
}

func TestResultWeights(t *testing.T) {
	for name, e := range varied() {
		before, after, err := must(e.Run(t.Context())).Weights()
		want := must(e.Trained(t.Context())).Weights()
		if err != nil || !mat.Equal(before, must(e.Start()).Weights()) || mat.Equal(before, after) || !mat.EqualApprox(after, want, 1e-9) {
			t.Errorf("%s: the rebuilt weights differ from the simulation's (error: %v)", name, err)
		}
	}
}

func TestDivergence(t *testing.T) {
	e := small()["izhikevich"]
	e.Network.Q, e.Test = 1e7, time.Hour
	_, err := e.Run(t.Context())
	if d, ok := errors.AsType[*DivergenceError](err); !ok || d.At > 300*ms || d.Rate < 400 || !strings.Contains(err.Error(), "MaxRate") {
		t.Errorf("got %v, want an early runaway", err)
	}
	e.MaxRate, e.Test = math.Inf(1), 50*ms
	if got := must(e.Run(t.Context())).TrainRate; got < 400 {
		t.Errorf("with the limit lifted the rate is %v Hz", got)
	}

	e = small()["sqrt"]
	e.Network.Step, e.Test, e.MaxRate = 100*ms, time.Hour, math.Inf(1) // Euler's method is unstable
	_, err = e.Run(t.Context())
	if d, ok := errors.AsType[*DivergenceError](err); !ok || !math.IsNaN(d.Rate) {
		t.Errorf("got %v, want a state that is not finite", err)
	}
}

func TestCancel(t *testing.T) {
	e := small()["lif"]
	e.Train = time.Hour
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last Progress
	_, err := e.Run(ctx, func(p Progress) {
		if last = p; p.Learning {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || last.Done > time.Second || last.Total != e.Settle+e.Train+e.Test {
		t.Errorf("got %v after %+v", err, last)
	}
}

func TestSteppingAllocatesNothing(t *testing.T) {
	for name, e := range varied() {
		s, p := must(e.Trained(t.Context())), &Phase{Target: e.Target, Input: e.Input, MaxRate: math.Inf(1)}
		if n := testing.AllocsPerRun(1, func() {
			for range 3500 { // past a downdate
				must(0, s.step(p, true, nobody{}))
			}
		}); n != 0 {
			t.Errorf("%s: %v allocations", name, n)
		}
	}
}

// Subnormal numbers would make a silent network slow.
func TestSilenceStaysNormal(t *testing.T) {
	n := Izhikevich()
	n.Bias, n.A = 0, 0.5
	e := Experiment{Network: Network{Neuron: n, Size: kernel.Block, G: 10, Q: 10}, Target: sines{5}, Train: 20 * time.Second}
	s := must(e.Start())
	check := func(Progress) {
		for name, rows := range floatArrays(s) {
			if slices.ContainsFunc(slices.Concat(rows...), func(x float64) bool { return x != 0 && math.Abs(x) < 0x1p-1022 }) {
				t.Fatalf("%s holds a subnormal number at %v", name, s.Now())
			}
		}
	}
	if r := must(s.Continue(t.Context(), e, check)); len(r.Spikes) == 0 || r.Spikes[len(r.Spikes)-1].Time > time.Second {
		t.Error("the network must fire, then fall silent")
	}
}

func TestDamagedStateIsRefused(t *testing.T) {
	s := must(small()["lif"].Trained(t.Context()))
	saved := must(s.MarshalBinary())
	flipped := slices.Clone(saved)
	flipped[len(flipped)/2] ^= 1
	for _, a := range s.arrays() {
		if a.Name == "static_to" {
			a.CopyFrom(archive.Vector(a.Name, a.Type, []uint16{75}))
		}
	}
	for name, data := range map[string][]byte{"empty": nil, "cut": saved[:len(saved)/2], "flipped": flipped, "bad index": must(s.MarshalBinary())} {
		if new(Simulation).UnmarshalBinary(data) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

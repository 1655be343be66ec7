package forcelib

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// affine is gain·s + offset.
type affine struct {
	Signal
	gain, offset float64
}

func (a affine) At(t float64, dst []float64) {
	a.Signal.At(t, dst)
	for k := range dst {
		dst[k] = a.gain*dst[k] + a.offset
	}
}

func TestNoiseIsWhiteSeededAndOfItsSize(t *testing.T) {
	// Each voltage is the integral of its noise, so after 4 ms its standard deviation is twice that of one.
	integrator := CustomNeuron{Equations: "dv/dt = I", Threshold: "v > 1e9"}
	voltages := func(step time.Duration, seed uint64, cores int) Series {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		e := Experiment{Network: Network{Neuron: integrator, Size: 2000, Density: 1e-3, Noise: 3, Step: step, Seed: seed}, Test: 4 * ms}
		e.Record.Voltage.Neurons = First(2000)
		return must(e.Run(t.Context())).Voltage
	}
	for _, step := range []time.Duration{ms / 100, ms / 2} {
		v := voltages(step, 0, 1)
		mean, sd := stat.MeanStdDev(v.Row(3), nil)
		next := floats.SubTo(make([]float64, 2000), v.Row(1), v.Row(0))
		related := max(math.Abs(stat.Correlation(v.Row(0), next, nil)), math.Abs(stat.Correlation(v.Row(3)[32:], v.Row(3)[:2000-32], nil)),
			math.Abs(stat.Correlation(v.Row(3), voltages(step, 1, 1).Row(3), nil)))
		if math.Abs(mean) > 0.54 || math.Abs(sd-6) > 0.38 || related > 0.09 { // four standard errors
			t.Errorf("step %v: mean %.2f, standard deviation %.2f, correlation %.2f", step, mean, sd, related)
		}
		if !reflect.DeepEqual(v, voltages(step, 0, 3)) {
			t.Error("the noise depends on the number of cores")
		}
	}
}

func TestForgettingIsTextbookRLS(t *testing.T) {
	for _, undivided := range []bool{false, true} {
		e := small()["izhikevich"]
		e.RLS = RLS{Forgetting: 0.99, Undivided: undivided} // P grows 12-fold, short of its bound.
		sim := must(e.Start())
		want := newTextbook(e, sim)
		want.run(e.Settle, false)
		want.run(e.Train, true)
		want.run(e.Test, false)
		near(t, "decoders", must(sim.Continue(t.Context(), e)).Learned.RawMatrix().Data, want.phi.RawMatrix().Data, 1e-7)
	}
}

func TestForgettingStaysFiniteInSilence(t *testing.T) {
	n := Izhikevich()
	n.Bias = 0
	e := Experiment{Network: Network{Neuron: n, Size: 40, G: 10, Q: 10, InputGain: 5e3}, Target: sines{5}, Input: affine{sines{5}, 0, 0}, RLS: RLS{Forgetting: 0.9}, Train: 10 * time.Second}
	sim := must(e.Trained(t.Context())) // Unbounded, P would have grown by 10⁵⁷².
	p := InverseCorrelation(sim)
	if largest := mat.Max(p); !(largest > 100 && largest <= 200.001) || !new(mat.Cholesky).Factorize(p) {
		t.Fatalf("P goes up to %g, or is not positive definite", largest)
	}
	woken := must(sim.Advance(t.Context(), Phase{Duration: time.Second, Target: e.Target, Input: sines{5}}))
	late := woken.Output.Between(woken.End-100*ms, woken.End)
	if got, want := late.Values[49], math.Sin(2*math.Pi*5*late.Time(49).Seconds()); !(math.Abs(got-want) < 0.2) {
		t.Errorf("once it fires again the output is %g, want %g", got, want)
	}
}

// spoiled is a signal that is wrong whenever gate is off.
type spoiled struct{ Signal }

func (s spoiled) At(t float64, dst []float64) {
	if (gate{}).At(t, dst); dst[0] == 0 {
		dst[0] = 99
	} else {
		s.Signal.At(t, dst)
	}
}

func TestOnlyUnmaskedErrorsCount(t *testing.T) {
	e := small()["lif"]
	unmasked := must(e.Run(t.Context()))
	e.Mask = gate{}
	want := must(e.Run(t.Context()))
	e.Target = spoiled{e.Target}
	if got := must(e.Run(t.Context())); got.Digest != want.Digest || got.Digest == unmasked.Digest || mat.Norm(got.Learned, 2) == 0 {
		t.Error("the masked part of the target was learned, or the rest was not")
	}
	e.Mask = harmonics(2)
	if err := e.Validate(); err == nil || !strings.Contains(err.Error(), "Mask.Dim()") {
		t.Errorf("a mask of two components gave %v", err)
	}
}

func TestResetForgetsAllButWhatWasLearned(t *testing.T) {
	for name, e := range featured() {
		e.Resets = nil
		sim := must(e.Trained(t.Context()))
		other := sim.Clone()
		must(0, other.Nudge(slices.Repeat([]float64{20}, e.Network.Size)))
		free := Phase{Duration: 20 * ms, MaxRate: math.Inf(1)}
		if must(sim.Advance(t.Context(), free)).Digest == must(other.Advance(t.Context(), free)).Digest {
			t.Fatalf("%s: the two do not part", name)
		}
		weights := sim.Weights()
		if sim.Reset(); !mat.Equal(weights, sim.Weights()) {
			t.Errorf("%s: the weights were reset", name)
		}
		learning := Phase{Duration: 60 * ms, Target: e.Target, MaxRate: math.Inf(1)}
		want := must(sim.Advance(t.Context(), learning))
		learning.Resets = []time.Duration{0, other.Now()}
		if got := must(other.Advance(t.Context(), learning)); !reflect.DeepEqual(got.Output, want.Output) || floats.Norm(got.Output.Values, 2) == 0 {
			t.Errorf("%s: what came before the reset shows after it", name)
		}
	}
}

func TestRescaledTargetsAreLearnedInTheirOwnUnits(t *testing.T) {
	e := small()["lif"]
	e.Train = 400 * ms
	want := must(e.Run(t.Context())).Output.Between(0, 100*ms).Values
	if e.Warning() != "" {
		t.Errorf("a unit sine is warned of: %s", e.Warning())
	}
	for _, target := range []affine{{e.Target, 20, -65}, {e.Target, 1e-9, 0}} {
		e := e
		e.Target = target
		if !strings.Contains(e.Warning(), "far from the unit size") || e.Rescaled().Warning() != "" {
			t.Errorf("%v gives the warning %q, and rescaled %q", target, e.Warning(), e.Rescaled().Warning())
		}
		got := must(e.Rescaled().Run(t.Context())).Output.Between(0, 100*ms).Values
		for i := range got {
			got[i] = (got[i] - target.offset) / target.gain
		}
		near(t, "output", got, want, 1e-4)
	}
	e.Units.Scale = []float64{1}
	if e.Validate() == nil {
		t.Error("units without an offset were accepted")
	}
}

func TestSuggestedQLearnsASine(t *testing.T) {
	for name, network := range map[string]Network{
		"izhikevich": {Neuron: Izhikevich(), G: 7e3}, "lif": {Neuron: LIF(), G: 0.04},
		"theta": {Neuron: Theta(), G: 15, Step: ms / 20}, "tanh": {Neuron: TanhRate(), G: 1.5},
	} {
		network.Size = 400
		e := Experiment{Network: network, Target: sines{5}, Settle: 200 * ms, Train: 2 * time.Second, Test: 200 * ms}
		e.Network.Q = must(e.SuggestQ(t.Context()))
		out, squares := must(e.Run(t.Context())).TestOutput(), 0.0
		for i, z := range out.Values {
			squares += math.Pow(z-math.Sin(2*math.Pi*5*out.Time(i).Seconds()), 2) / float64(out.Len())
		}
		if t.Logf("%s: Q = %.3g, squared error %.3f", name, e.Network.Q, squares); squares > 0.05 { // a tenth of the sine's power
			t.Errorf("%s does not learn with Q = %g", name, e.Network.Q)
		}
	}
	quiet := Izhikevich()
	quiet.Bias = 0
	if _, err := (Experiment{Network: Network{Neuron: quiet, Size: 50, G: 100}, Target: sines{5}, Train: time.Second}).SuggestQ(t.Context()); err == nil || !strings.Contains(err.Error(), "silent") {
		t.Errorf("a silent network gave %v", err)
	}
}

func TestRequestsPastTheLimitsAllocateNothing(t *testing.T) {
	t.Setenv("SLURM_MEM_PER_NODE", "1000")
	for want, e := range map[string]Experiment{
		"would need 225 TB":                           {Network: Network{Neuron: LIF(), Size: 5_000_000}, Target: sines{5}, Train: ms},
		"Target.Dim() must be from 0 to 5368 (this":   {Network: Network{Neuron: LIF(), Size: 50_000}, Target: harmonics(9999)},
		"would need 3.67 GB of memory, but ":          {Network: Network{Neuron: LIF(), Size: 20_000}, Target: sines{5}, Train: ms},
		"Record.Output.Every must be long enough":     {Network: Network{Neuron: LIF(), Size: 2}, Target: sines{5}, Test: 9000 * time.Hour, Record: Record{Output: Probe{Every: ms}}},
		"Record.Output would need 2.88 GB of memory,": {Network: Network{Neuron: LIF(), Size: 2}, Target: sines{5}, Test: 100 * time.Hour, Record: Record{Output: Probe{Every: ms}, Activity: Nothing().Activity}},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := e.Run(t.Context())
		if runtime.ReadMemStats(&after); err == nil || !strings.Contains(err.Error(), want) || after.TotalAlloc-before.TotalAlloc > 64<<20 {
			t.Errorf("got %v after allocating %d bytes, want %q", err, after.TotalAlloc-before.TotalAlloc, want)
		}
	}
}

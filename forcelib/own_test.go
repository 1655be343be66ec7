package forcelib

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
)

// randomMatrix has the given share of its elements uniform between lo and hi, and the rest 0.
func randomMatrix(rng *rand.Rand, rows, columns int, share, lo, hi float64) Matrix {
	m := mat.NewDense(rows, columns, nil)
	m.Apply(func(int, int, float64) float64 {
		if rng.Float64() >= share {
			return 0
		}
		return math.FMA(hi-lo, rng.Float64(), lo)
	}, m)
	return MatrixOf(m)
}

// unequalLIF is LIF neurons that each have their own time constant and reset.
func unequalLIF(rng *rand.Rand, size int) CustomNeuron {
	n := spelledOut["lif"]
	n.Equations, n.Reset, n.PerNeuron = "dv/dt = (I - v) / tau; tau = 1", "v = low", "tau, low"
	n.Values = Columns(randomMatrix(rng, size, 1, 1, 0.005, 0.02).column(0), randomMatrix(rng, size, 1, 1, -70, -55).column(0))
	return n
}

// ownEverything is an experiment that brings all that a user can. Fixtures depend on it.
func ownEverything(size int) Experiment {
	rng := rand.New(rand.NewPCG(9, 10))
	return Experiment{
		Network: Network{
			Neuron: unequalLIF(rng, size), Size: size, Step: ms / 20,
			Synapse: Synapse{Decay: 5 * ms}, LearnedSynapse: Synapse{3 * ms, 40 * ms},
			StaticWeights: randomMatrix(rng, size, size, 0.2, -0.05, 0.05),
			Encoders:      randomMatrix(rng, size, 3, 1, -10, 10),
			InputWeights:  randomMatrix(rng, size, 2, 0.5, -5, 5),
			Bias:          randomMatrix(rng, size, 1, 1, -41, -35),
			Feedback:      Columns([]float64{1, 0, 0.5}),
		},
		Target: harmonics(3), Input: pulses{2, 0.1},
		Settle: 30 * ms, Train: 200 * ms, Test: 30 * ms, Teach: 150 * ms,
	}
}

// ownWide has enough outputs fed back for folded weights, under a synapse of their own. Fixtures depend on it.
func ownWide(size int) Experiment {
	e := small()["izhikevich"]
	e.Network.Size, e.Network.Q, e.Network.LearnedSynapse = size, 700, Synapse{Decay: 50 * ms}
	e.Target, e.Network.Feedback = harmonics(40), Columns(slices.Repeat([]float64{0, 1, 1, 0.5}, 10))
	e.Teach = 60 * ms
	return e
}

// TestOwnNetworksAgainstTextbook gives small networks a random choice of the things that a user can bring.
func TestOwnNetworksAgainstTextbook(t *testing.T) {
	rng, models := rand.New(rand.NewPCG(5, 6)), small()
	models["custom"] = models["lif"]
	for trial := range 54 {
		name := slices.Sorted(maps.Keys(models))[trial%len(models)]
		e, size, outputs := models[name], 20+rng.IntN(50), []int{1, 3, 40}[trial/len(models)%3]
		n := &e.Network
		n.Size, n.Seed, n.Q = size, rng.Uint64(), n.Q/math.Sqrt(float64(outputs))
		e.Target, e.Input = harmonics(outputs), pulses{3, 0.05}
		if name == "custom" {
			n.Neuron = unequalLIF(rng, size)
		}
		maybe := func(change func()) {
			if rng.IntN(2) == 0 {
				change()
			}
		}
		density := []float64{0.3, 1}[trial/len(models)%2]
		bias, spread := n.Neuron.traits().bias, n.InputGain/5
		newBias := func() Matrix { return randomMatrix(rng, size, 1, 1, bias, bias+spread) }
		maybe(func() { n.StaticWeights, n.G = randomMatrix(rng, size, size, density, -n.G/2, n.G/2), 0 })
		maybe(func() { n.Encoders, n.Q = randomMatrix(rng, size, outputs, 0.8, -n.Q, n.Q), 0 })
		maybe(func() { n.InputWeights, n.InputGain = randomMatrix(rng, size, 3, 0.5, 0, n.InputGain), 0 })
		maybe(func() { n.Feedback = randomMatrix(rng, outputs, 1, 0.6, 0.1, 1) })
		maybe(func() { n.Bias = newBias() })
		maybe(func() { n.LearnedSynapse = []Synapse{{0, 50 * ms}, {ms, 7 * ms}}[rng.IntN(2)] })
		step := e.WithDefaults().Network.Step
		unit := 400 * step
		e.RLS.Every = time.Duration(1+rng.IntN(20)) * step
		if !n.spiking() {
			unit, e.RLS.Every = 30*step, step
		}
		t.Run(fmt.Sprint(name, trial), func(t *testing.T) {
			c := newComparison(t, e)
			maybe(func() { c.want.teacher = e.Target })
			c.advance(unit, nil)
			c.advance(2*unit, e.Target)
			c.want.teacher = nil
			c.advance(unit, e.Target)
			maybe(func() {
				var phi mat.Dense
				phi.Scale(0.7, c.want.phi)
				c.want.setDecoders(&phi)
				must(0, c.sim.SetDecoders(&phi))
			})
			maybe(func() {
				c.want.bias = newBias().column(0)
				must(0, c.sim.SetBias(c.want.bias))
			})
			saved := must(c.sim.Clone().MarshalBinary())
			must(0, c.sim.UnmarshalBinary(saved))
			c.advance(unit/2, nil)
			if n.LearnedSynapse == (Synapse{}) && trial%4 == 0 {
				c.want.scaleExcitation(0.8)
				must(0, c.sim.ScaleExcitation(0.8))
			}
			maybe(func() { c.want.teacher = affine{e.Target, 0.5, 0} })
			c.advance(unit, e.Target)
			c.want.teacher = nil
			c.advance(unit, nil)
			c.check()
		})
	}
}

func TestANetworkGivenItsOwnWeightsIsTheSame(t *testing.T) {
	for name, e := range featured() {
		e.Record.Spikes.Neurons = First(e.Network.Size)
		want := must(e.Run(t.Context()))
		e.Network.StaticWeights, e.Network.G = MatrixOf(must(e.Start()).Weights()), 0
		if !e.Network.Bias.given() {
			e.Network.Bias = Columns(slices.Repeat([]float64{e.Network.Neuron.traits().bias}, e.Network.Size))
		}
		got := must(e.Run(t.Context()))
		sameSpikes(t, got.Spikes, want.Spikes)
		near(t, name, got.Output.Values, want.Output.Values, 1e-9)
		if got.Digest != want.Digest && name != "sqrt" { // Its weights are multiplied and divided by F.
			t.Errorf("%s has another digest", name)
		}
	}
}

func TestPureReadoutsLeaveTheNetworkAlone(t *testing.T) {
	for _, fedBack := range []int{1, 30} {
		e := small()["izhikevich"]
		e.Target, e.Network.Q = harmonics(fedBack), 5e3/float64(fedBack)
		want := must(e.Run(t.Context()))
		strengths := make([]float64, fedBack+100)
		copy(strengths, slices.Repeat([]float64{1}, fedBack))
		e.Target, e.Network.Feedback = harmonics(len(strengths)), Columns(strengths)
		sim := must(e.Start())
		all := must(sim.Continue(t.Context(), e))
		sameSpikes(t, all.Spikes, want.Spikes)
		if rows := len(floatArrays(sim)["encoders"]); rows != fedBack || sim.readout.Folded() != (fedBack > 1) {
			t.Errorf("%d outputs are fed back, but there are %d encoders, or the wrong form of weights", fedBack, rows)
		}

		e.Record.Outputs = []int{0, fedBack + 7}
		chosen := must(e.Run(t.Context()))
		for i, k := range e.Record.Outputs {
			if !slices.Equal(chosen.Output.Column(i), all.Output.Column(k)) || chosen.Digest != all.Digest {
				t.Errorf("output %d differs when it is chosen", k)
			}
		}
	}
}

func TestTeachIsAPhaseWithATeacher(t *testing.T) {
	e := small()["lif"]
	e.Target, e.Units = affine{sines{5}, 20, -65}, Units{[]float64{-65}, []float64{20}}
	untaught := must(e.Run(t.Context()))
	e.Teach = 100 * ms
	got := must(e.Run(t.Context()))

	plain := small()["lif"]
	sim := must(plain.Start())
	for _, p := range []Phase{
		{Duration: 30 * ms, Teacher: plain.Target}, {Duration: 70 * ms, Teacher: plain.Target, Target: plain.Target},
		{Duration: 130 * ms, Target: plain.Target}, {Duration: 30 * ms},
	} {
		must(sim.Advance(t.Context(), p))
	}
	near(t, "decoders", got.Learned.RawMatrix().Data, sim.Decoders().RawMatrix().Data, 1e-7)
	if mat.EqualApprox(got.Learned, untaught.Learned, 1e-7) {
		t.Error("teaching changed nothing")
	}
}

func TestMatricesAreEqualByTheirNumbers(t *testing.T) {
	dense := mat.NewDense(2, 3, []float64{1, 0, 3, math.Copysign(0, -1), 5, 6})
	want := MatrixOf(dense)
	for k, got := range []Matrix{
		MatrixOf(want), MatrixOf(want.T().T()), Columns([]float64{1, 0}, []float64{0, 5}, []float64{3, 6}),
		SparseMatrix(2, 3, []int{1, 0, 1, 0, 1}, []int{2, 2, 1, 0, 0}, []float64{6, 3, 5, 1, 0}),
	} {
		if got != want || !mat.Equal(got, dense) {
			t.Errorf("matrix %d is\n%v", k, mat.Formatted(got))
		}
	}
	dense.Set(0, 0, 2)
	if MatrixOf(dense) == want || want.At(0, 0) != 1 {
		t.Error("a matrix follows the one that it was made from")
	}
	e := ownEverything(9)
	var loaded Simulation
	must(0, loaded.UnmarshalBinary(must(must(e.Start()).MarshalBinary())))
	if loaded.Parameters().Network != ownEverything(9).WithDefaults().Network {
		t.Error("a loaded network is not equal to the one that was saved")
	}
	e.Network.Bias = Columns(make([]float64, 9))
	if _, err := loaded.Continue(t.Context(), e); err == nil || !strings.Contains(err.Error(), "other numbers") {
		t.Errorf("going on with another bias gave %v", err)
	}
}

func TestOwnNumbersAreChecked(t *testing.T) {
	ones := func(rows, columns int) Matrix {
		return randomMatrix(rand.New(rand.NewPCG(1, 1)), rows, columns, 1, 1, 1)
	}
	neuron := func(e *Experiment, names string, values Matrix) {
		n := e.Network.Neuron.(CustomNeuron)
		n.PerNeuron, n.Values = names, values
		e.Network.Neuron = n
	}
	for want, change := range map[string]func(*Experiment){
		"StaticWeights must be 8×8 (receivers by senders), but is 8×7": func(e *Experiment) { e.Network.StaticWeights = ones(8, 7) },
		"Encoders must be 8×3 (neurons by outputs), but is 3×8":        func(e *Experiment) { e.Network.Encoders = ones(3, 8) },
		"InputWeights must be 8×0 (neurons by inputs), but is 8×2":     func(e *Experiment) { e.Input = nil },
		"Feedback must be 3×1 (a value for each output), but is 2×1":   func(e *Experiment) { e.Network.Feedback = ones(2, 1) },
		"Bias must be 8×1 (a value for each neuron), but is 0×1":       func(e *Experiment) { e.Network.Bias = Columns(nil) },
		"Values must be 8×2 (neurons by the names in PerNeuron)":       func(e *Experiment) { neuron(e, "tau low", ones(8, 1)) },
		"Values must be given":                    func(e *Experiment) { neuron(e, "tau low", Matrix{}) },
		"nosuch":                                  func(e *Experiment) { neuron(e, "nosuch low", ones(8, 2)) },
		"element (1, 0), counted from 0, is NaN":  func(e *Experiment) { e.Network.Feedback = Columns([]float64{1, math.NaN(), 1}) },
		"column 0 has 1 values, and column 1 has": func(e *Experiment) { e.Network.Encoders = Columns([]float64{1}, nil) },
		"(8, 0) lies outside its 8×8":             func(e *Experiment) { e.Network.StaticWeights = SparseMatrix(8, 8, []int{8}, []int{0}, []float64{1}) },
		"(1, 2) comes twice": func(e *Experiment) {
			e.Network.StaticWeights = SparseMatrix(8, 8, []int{1, 1}, []int{2, 2}, []float64{1, 1})
		},
		"made from nil":                          func(e *Experiment) { e.Network.Encoders = MatrixOf((*mat.Dense)(nil)) },
		"G must be 0 when":                       func(e *Experiment) { e.Network.G = 1 },
		"Q must be 0 when":                       func(e *Experiment) { e.Network.Q = 1 },
		"InputGain must be 0 when":               func(e *Experiment) { e.Network.InputGain = 1 },
		"is 1 from neuron 5 to neuron 0":         func(e *Experiment) { e.Network.StaticWeights, e.Network.Excitatory = ones(8, 8), 5 },
		"LearnedSynapse.Decay":                   func(e *Experiment) { e.Network.LearnedSynapse.Decay = 0 },
		"Teach must be from 0s to 230ms":         func(e *Experiment) { e.Teach = 231 * ms },
		"Record.Outputs must be in rising order": func(e *Experiment) { e.Record.Outputs = []int{2, 1, 0} },
		"Record.Outputs must be from 0 to 2":     func(e *Experiment) { e.Record.Outputs = []int{3} },
	} {
		e := ownEverything(8)
		change(&e)
		if err := e.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}

	sim := must(ownEverything(8).Trained(t.Context()))
	before := must(sim.MarshalBinary())
	_, teacher := sim.Advance(t.Context(), Phase{Duration: ms, Teacher: sines{5}})
	_, suggested := ownEverything(8).SuggestQ(t.Context())
	infinite := slices.Repeat([]float64{math.Inf(1)}, 8)
	for k, err := range []error{
		teacher, suggested, sim.ScaleExcitation(2), sim.SetBias(make([]float64, 7)), sim.SetBias(infinite),
		sim.SetDecoders(nil), sim.SetDecoders(Matrix{}), sim.SetDecoders(ones(3, 8)),
		sim.SetDecoders(mat.NewDense(8, 3, slices.Repeat(infinite, 3))),
	} {
		if _, ok := errors.AsType[*ParameterError](err); !ok {
			t.Errorf("call %d gave %v, want a ParameterError", k, err)
		}
	}
	if !bytes.Equal(before, must(sim.MarshalBinary())) {
		t.Error("a refused call changed the simulation")
	}
}

func TestWarningsSeeOwnTimeConstants(t *testing.T) {
	e := ownEverything(3)
	n := e.Network.Neuron.(CustomNeuron)
	n.Values = Columns([]float64{0.01, 0.0001, 0.02}, []float64{-65, -65, -65})
	e.Network.Neuron, e.Network.LearnedSynapse.Rise = n, ms/20
	for _, want := range []string{"v's time constant of 100µs", "the learned synapse's rise"} {
		if !strings.Contains(e.Warning(), want) {
			t.Errorf("the warning is %q, want %q in it", e.Warning(), want)
		}
	}
}

func TestSuggestedQFollowsTheFeedback(t *testing.T) {
	e := small()["lif"]
	want := must(e.SuggestQ(t.Context()))
	e.Target, e.Network.Feedback = sines{5, 9}, Columns([]float64{0.5, 0})
	near(t, "Q", []float64{must(e.SuggestQ(t.Context())) / want}, []float64{2}, 1e-9)
}

var writeVersion2 = flag.Bool("write-v2", false, "write the files that testdata/v2 lacks")

// The files in testdata/v2 were saved 100 ms into the training of these experiments, just after a change of bias
// and a Rewind. They must never be written again: every release has to open them.
func TestFormatVersion2(t *testing.T) {
	for name, digest := range map[string]string{"own": "462b06767d36b70239c94079362fec0a", "own-wide": "f4f897f3191aaca60bed9c89e13a00c3"} {
		e := map[string]Experiment{"own": ownEverything(32), "own-wide": ownWide(32)}[name]
		e.MaxRate = math.Inf(1)
		path := filepath.Join("testdata", "v2", name+".force")
		if _, err := os.Stat(path); err != nil && *writeVersion2 {
			early := e
			early.Train, early.Teach = 100*ms, 60*ms
			sim := must(early.Trained(t.Context()))
			must(0, sim.SetBias(slices.Repeat([]float64{sim.model.bias + 1}, 32)))
			sim.Rewind()
			must(0, sim.Save(path))
		}
		sim := must(Load(path))
		if !bytes.HasPrefix(must(os.ReadFile(path)), []byte("spikeforce simulation 2\n")) || mat.Norm(sim.Decoders(), 2) == 0 {
			t.Errorf("%s is not of version 2, or has learned nothing", name)
		}
		if !reflect.DeepEqual(sim.Parameters().Network, e.WithDefaults().Network) {
			t.Errorf("%s has the network %+v", name, sim.Parameters().Network)
		}
		if got := must(sim.Continue(t.Context(), e)).Digest; got != digest {
			t.Errorf("%s goes on to the digest %s, want %s", name, got, digest)
		}
	}
}

func TestFilesHaveTheEarliestVersionThatHoldsThem(t *testing.T) {
	for name, change := range map[string]func(*Network){
		"1":                  func(*Network) {},
		"2, for a synapse":   func(n *Network) { n.LearnedSynapse = Synapse{2 * ms, 20 * ms} },
		"2, for a feedback":  func(n *Network) { n.Feedback = Columns([]float64{1}) },
		"2, for own weights": func(n *Network) { n.StaticWeights, n.G = SparseMatrix(75, 75, nil, nil, nil), 0 },
	} {
		e := small()["lif"]
		change(&e.Network)
		saved := must(must(e.Trained(t.Context())).MarshalBinary())
		if !bytes.HasPrefix(saved, []byte("spikeforce simulation "+name[:1])) {
			t.Errorf("the file starts with %.23q, want version %s", saved, name)
		}
		must(0, new(Simulation).UnmarshalBinary(saved))
	}
}

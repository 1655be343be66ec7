package forcelib

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// eachNeuron is a small network in which every neuron learns a sine of its own.
func eachNeuron(size int) Experiment {
	neuron := LIF()
	neuron.Bias = -35
	return Experiment{
		Network: Network{
			Neuron: neuron, Size: size, G: 0.01, Step: 200 * time.Microsecond, Excitatory: size / 2,
			LearnedSynapse: Synapse{Decay: 50 * ms},
		},
		Rule:   NeuronRLS{Senders: 11, Initial: 0.002, Balance: 0.5},
		RLS:    RLS{Every: 2 * ms, InitialP: 1e-4},
		Target: harmonics(size),
		Settle: 30 * ms, Train: 200 * ms, Test: 40 * ms,
	}
}

// plasticSenders lists each learner's senders, as a saved file has them.
func plasticSenders(sim *Simulation) [][]int {
	rule, lists := sim.rule.(NeuronRLS), make([][]int, sim.outputs)
	for _, a := range sim.arrays() {
		if a.Name != "plastic_senders" {
			continue
		}
		saved := make([]int32, a.Shape[0])
		archive.Vector(a.Name, a.Type, saved).CopyFrom(a)
		for k := range lists {
			for i := range rule.Senders {
				lists[k] = append(lists[k], int(saved[kernel.Place(k, i, rule.Senders)]))
			}
		}
	}
	return lists
}

// A neuronTextbook is NeuronRLS, written down with no thought of speed. Its textbook steps the neurons
// and the filters, and the plastic current enters as a change of their bias.
type neuronTextbook struct {
	*textbook
	rule     NeuronRLS
	learners []int
	senders  [][]int
	weights  []*mat.VecDense
	inverses []*mat.Dense // each learner's P
	currents []float64    // of all learners, at every step
}

func newNeuronTextbook(e Experiment, sim *Simulation) *neuronTextbook {
	rule := e.Rule.(NeuronRLS)
	b := &neuronTextbook{textbook: newTextbook(e, sim), rule: rule, senders: plasticSenders(sim)}
	for j := range e.Network.Size {
		if !rule.Learners.given() || rule.Learners.At(j, 0) != 0 {
			b.learners = append(b.learners, j)
		}
	}
	for _, senders := range b.senders {
		w, penalty := mat.NewVecDense(len(senders), nil), mat.NewDense(len(senders), len(senders), nil)
		for i, sender := range senders {
			w.SetVec(i, b.sign(sender)*rule.Initial)
			for j, other := range senders {
				if b.sign(sender) == b.sign(other) {
					penalty.Set(i, j, rule.Balance)
				}
			}
			penalty.Set(i, i, rule.Balance+1)
		}
		var p mat.Dense
		must(0, p.Inverse(penalty))
		p.Scale(e.RLS.InitialP, &p)
		b.weights, b.inverses = append(b.weights, w), append(b.inverses, &p)
	}
	return b
}

func (b *neuronTextbook) sign(sender int) float64 {
	if sender < b.e.Network.Excitatory {
		return 1
	}
	return -1
}

func (b *neuronTextbook) inputs(k int) *mat.VecDense {
	r := mat.NewVecDense(len(b.senders[k]), nil)
	for i, sender := range b.senders[k] {
		r.SetVec(i, b.r.AtVec(sender))
	}
	return r
}

func (b *neuronTextbook) plastic(k int) float64 { return mat.Dot(b.weights[k], b.inputs(k)) }

func (b *neuronTextbook) run(d time.Duration, learn bool) {
	step := b.e.Network.Step
	for n := range d / step {
		for k, j := range b.learners {
			b.bias[j] = b.e.Network.Neuron.traits().bias + b.plastic(k)
		}
		b.textbook.run(step, false)
		target := valueAt(b.e.Target, time.Duration(b.steps)*step)
		for k, j := range b.learners {
			if learn && n%(b.e.RLS.Every/step) == 0 {
				b.update(k, b.s.AtVec(j)+b.plastic(k)-target.AtVec(k))
			}
			b.currents = append(b.currents, b.s.AtVec(j)+b.plastic(k))
		}
	}
}

func (b *neuronTextbook) update(learner int, e float64) {
	w, p, r := b.weights[learner], b.inverses[learner], b.inputs(learner)
	k := product(p, r)
	d := 1 + mat.Dot(r, k)
	w.AddScaledVec(w, -e/d, k)
	p.RankOne(p, -1/d, k, k)
	for i, sender := range b.senders[learner] {
		if b.e.Network.dale() && !b.rule.FreeSigns && w.AtVec(i)*b.sign(sender) < 0 {
			w.SetVec(i, 0)
		}
	}
}

func TestNeuronRLSAgainstTextbook(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 12 {
		size := 30 + rng.IntN(30)
		e := eachNeuron(size)
		e.Network.Seed = rng.Uint64()
		e.Network.LearnedSynapse = []Synapse{{}, {0, 50 * ms}, {10 * ms, 10 * ms}}[trial%3]
		rule := NeuronRLS{Senders: 1 + rng.IntN(20), Initial: 0.002, Balance: rng.Float64(), FreeSigns: trial%4 == 1}
		if trial%4 == 0 {
			e.Network.Excitatory, rule.Initial = 0, 0
		}
		if trial >= 6 {
			chosen := make([]float64, size)
			for _, j := range rng.Perm(size)[:1+rng.IntN(size)] {
				chosen[j] = 1
			}
			rule.Learners = Columns(chosen)
			e.Target = harmonics(rule.Learners.count())
		}
		e.Rule = rule
		t.Run(fmt.Sprint(trial), func(t *testing.T) { compareNeuronRLS(t, e) })
	}
}

func compareNeuronRLS(t *testing.T, e Experiment) {
	sim := must(e.Start())
	want, before := newNeuronTextbook(e, sim), sim.Weights()
	want.run(e.Settle, false)
	want.run(e.Train, true)
	want.run(e.Test, false)
	e.Record = Record{Output: Probe{Every: sim.Step()}, Spikes: Probe{Neurons: First(e.Network.Size)}}
	got := must(sim.Continue(t.Context(), e))
	sameSpikes(t, got.Spikes, want.spikes)
	near(t, "currents", got.Output.Values, want.currents, 1e-9)

	weights := mat.DenseCopyOf(want.w)
	for k, j := range want.learners {
		senders := want.senders[k]
		distinct := slices.Compact(slices.Sorted(slices.Values(append(senders, j))))
		if len(distinct) != want.rule.Senders+1 {
			t.Errorf("neuron %d has the senders %v", j, senders)
		}
		for i, sender := range senders {
			weights.Set(j, sender, weights.At(j, sender)+want.weights[k].AtVec(i))
		}
	}
	if !mat.EqualApprox(sim.Weights(), weights, 1e-9) || mat.EqualApprox(before, weights, 1e-4) {
		t.Error("the weights differ from the textbook's, or have not changed")
	}
}

func TestNeuronRLSGivesTheSameBitsEverywhere(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	e := eachNeuron(1403)
	e.Network.Noise, e.Network.Density, e.Settle, e.Train, e.Test = 2, 0.02, 10*ms, 30*ms, 10*ms
	var first string
	onEachTier(t, func(t *testing.T) {
		for cores, record := range map[int]Record{1: Nothing(), 3: {}} {
			runtime.GOMAXPROCS(cores)
			e.Record = record
			digest := must(e.Run(t.Context())).Digest
			first = cmp.Or(first, digest)
			if digest != first {
				t.Errorf("%d cores give the digest %s, want %s", cores, digest, first)
			}
		}
	})
}

// The file was saved 100 ms into training, and must never be written again.
func TestSavedNeuronRLSStillOpens(t *testing.T) {
	e, path := eachNeuron(24), filepath.Join("testdata", "v2", "neuron-rls.force")
	e.Rule = NeuronRLS{Senders: 7, Learners: Columns(slices.Repeat([]float64{1, 0}, 12)), Initial: 0.002, Balance: 0.5}
	e.Target = harmonics(12)
	if _, err := os.Stat(path); err != nil && *writeVersion2 {
		early := e
		early.Train = 100 * ms
		must(0, must(early.Trained(t.Context())).Save(path))
	}
	const want = "af458ebce240b96e95af0722e001c593"
	got := must(must(Load(path)).Continue(t.Context(), e)).Digest
	if got != want {
		t.Errorf("it goes on to the digest %s, want %s", got, want)
	}
}

func TestBalanceHoldsTheSumOfEachKind(t *testing.T) {
	drift := func(balance float64) (sum float64) {
		e := eachNeuron(40)
		e.Rule = NeuronRLS{Senders: 12, Initial: 0.002, Balance: balance, FreeSigns: true}
		var change mat.Dense
		change.Sub(must(e.Trained(t.Context())).Weights(), must(e.Start()).Weights())
		for j := range 40 {
			sum += math.Abs(mat.Sum(change.Slice(j, j+1, 0, 20))) + math.Abs(mat.Sum(change.Slice(j, j+1, 20, 40)))
		}
		return sum
	}
	if free, held := drift(0), drift(1e6); !(held < free/100) {
		t.Errorf("the sums drift by %g with the penalty, and by %g without", held, free)
	}
}

func TestNeuronRLSRefusesBadSettings(t *testing.T) {
	for want, change := range map[string]func(*Experiment, *NeuronRLS){
		"Rule.Senders must be from 1":     func(_ *Experiment, r *NeuronRLS) { r.Senders = 0 },
		"among 19 other neurons":          func(_ *Experiment, r *NeuronRLS) { r.Senders = 40 },
		"Rule.Learners must be 40×1":      func(_ *Experiment, r *NeuronRLS) { r.Learners = Columns([]float64{1}) },
		"other than 0 for some neuron":    func(_ *Experiment, r *NeuronRLS) { r.Learners = Columns(make([]float64, 40)) },
		"Rule.Balance":                    func(_ *Experiment, r *NeuronRLS) { r.Balance = math.NaN() },
		"Rule.Initial":                    func(e *Experiment, _ *NeuronRLS) { e.Network.Excitatory = 0 },
		"Network.Q":                       func(e *Experiment, _ *NeuronRLS) { e.Network.Q = 1 },
		"RLS.Forgetting":                  func(e *Experiment, _ *NeuronRLS) { e.RLS.Forgetting = 0.99 },
		"40, a current for each learner":  func(e *Experiment, _ *NeuronRLS) { e.Target = harmonics(39) },
		"Size must be from 1 to 1000000 ": func(e *Experiment, _ *NeuronRLS) { e.Network.Size = 1_000_001 },
	} {
		e := eachNeuron(40)
		rule := e.Rule.(NeuronRLS)
		change(&e, &rule)
		e.Rule = rule
		if err := e.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

func TestNeuronRLSTakesMemoryInProportion(t *testing.T) {
	e := Experiment{Network: Network{Neuron: LIF(), Size: 100_000}, Rule: NeuronRLS{Senders: 64}, Train: ms}
	if e.Memory() > 3e9 {
		t.Errorf("100,000 neurons would take %d bytes", e.Memory())
	}
	e.Network.Size, e.Target = 1000, make(sines, 1000)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	must(e.Trained(t.Context()))
	runtime.ReadMemStats(&after)
	if used := int64(after.TotalAlloc - before.TotalAlloc); used > e.Memory()*11/10 {
		t.Errorf("1,000 neurons took %d bytes, and were to take %d", used, e.Memory())
	}
}

// Go lets garbage grow as large as all that is in use, so any that an update made would double the memory.
func TestNeuronRLSMakesNoGarbageForEachNeuron(t *testing.T) {
	sim, target := must(eachNeuron(800).Start()), make([]float64, 800)
	if count := testing.AllocsPerRun(20, func() { sim.learner.Update(target) }); count > 10 {
		t.Errorf("an update allocates %v times", count)
	}
}

func TestReseedChangesTrialsAndNotWeights(t *testing.T) {
	e := eachNeuron(40)
	e.Network.Noise = 2
	sim := must(e.Trained(t.Context()))
	trial := func(seed uint64) string {
		clone := sim.Clone()
		clone.Reseed(seed)
		digest := must(clone.Clone().Advance(t.Context(), Phase{Duration: 50 * ms})).Digest
		if !mat.Equal(clone.Clone().Weights(), sim.Weights()) {
			t.Error("the weights have changed")
		}
		if must(clone.Advance(t.Context(), Phase{Duration: 50 * ms})).Digest != digest {
			t.Error("a clone has other noise")
		}
		return digest
	}
	if first := trial(1); first != trial(1) || first == trial(2) {
		t.Error("one seed gives two trials, or two give one")
	}
}

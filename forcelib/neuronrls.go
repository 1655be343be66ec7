package forcelib

import (
	"cmp"
	"fmt"
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/engine/learning"
)

// NeuronRLS is the [Rule] of Kim and Chow (2018), in which neurons learn their own inputs and nothing is decoded.
// Each learner has plastic synapses from a few random senders, and a matrix P of its own. With the senders'
// rates r, the learner's weights w and the error e = static current + w·r − target, an update is
//
//	k = P r,  d = 1 + r·k,  w −= k e/d,  P −= k kᵀ/d
//
// The target has a component for each learner, in order: the current that its synapses should give it,
// without its bias, input and noise. That current is also what a run records as its output.
// The experiment's [RLS] says when to update and how P starts, and Network.LearnedSynapse filters r.
//
// If Network.Excitatory is above 0, half of each learner's senders are excitatory, and the rest inhibitory.
type NeuronRLS struct {
	// Senders is how many each learner has, from 1 to 1,024. They are all different, and none is the learner itself.
	Senders int
	// Learners has a value for each neuron, and those whose value is not 0 learn. If it is not given, all do.
	Learners Matrix

	// Initial is the first value of the weights from excitatory senders. Those from inhibitory ones start at −Initial.
	Initial float64
	// Balance is a penalty on changing the sum of the weights from either kind of sender, relative to the one on
	// changing each weight. P starts as InitialP times the inverse of I + Balance·(1ₑ1ₑᵀ + 1ᵢ1ᵢᵀ).
	Balance float64
	// FreeSigns lets plastic weights break Dale's law. Otherwise one that would change its sign stops at 0.
	FreeSigns bool
}

const mostSenders = 1024

func (r NeuronRLS) validate(d design) error {
	n := d.network
	err := cmp.Or(
		between("Rule.Senders", r.Senders, 1, mostSenders),
		r.Learners.validate("Rule.Learners", n.Size, 1, "a value for each neuron"),
		require(r.learnerCount(n) > 0, "Rule.Learners", "other than 0 for some neuron", "all 0"),
		atLeast("Rule.Initial", r.Initial, 0),
		atLeast("Rule.Balance", r.Balance, 0),
		require(r.Initial == 0 || n.dale(), "Rule.Initial", "0 unless Network.Excitatory is set", r.Initial),
		require(n.Q == 0, "Network.Q", "0 for NeuronRLS, which feeds nothing back", n.Q),
		require(!d.rls.Undivided, "RLS.Undivided", "false for NeuronRLS", true),
		require(cmp.Or(d.rls.Forgetting, 1) == 1, "RLS.Forgetting", "0 or 1 for NeuronRLS", d.rls.Forgetting))
	if err != nil {
		return err
	}
	for _, k := range r.kinds(n) {
		if k.senders > 0 && k.senders >= k.neurons {
			bound := fmt.Sprintf("small enough that %d different senders can be found among %d other neurons",
				k.senders, k.neurons-1)
			return &ParameterError{"Rule.Senders", bound, r.Senders}
		}
	}
	bound := fmt.Sprintf("%d, a current for each learner", r.learnerCount(n))
	return require(d.outputs == 0 || d.outputs == r.learnerCount(n), "Target.Dim()", bound, d.outputs)
}

func (r NeuronRLS) needs(d design) needs {
	learners := kernel.Team * math.Ceil(float64(r.learnerCount(d.network))/kernel.Team)
	m := float64(min(max(r.Senders, 0), mostSenders))
	// A synapse has its weight, its sender, and an entry in its sender's list.
	return needs{maxSize: 1_000_000, bytes: 28 * learners * m, trainingBytes: 8 * learners * (float64(m*(m+1)/2) + m)}
}

func (r NeuronRLS) newRule(d design, parts learning.Parts) learning.Rule {
	settings := learning.NeuronSettings{
		Learners: r.learners(d.network), Senders: r.Senders, Draw: r.draw(d.network), InitialP: r.initialP(d),
	}
	if !r.FreeSigns {
		settings.Excitatory = d.network.Excitatory
	}
	return learning.NewNeuronRLS(parts, settings)
}

func (r NeuronRLS) learnerCount(n Network) int {
	if r.Learners.given() {
		return r.Learners.count()
	}
	return n.Size
}

func (r NeuronRLS) learners(n Network) []int {
	if !r.Learners.given() {
		return count(n.Size)
	}
	var learners []int
	r.Learners.DoNonZero(func(j, _ int, _ float64) { learners = append(learners, j) })
	return learners
}

// A kind is the neurons from number first on, of which each learner has so many senders.
type kind struct {
	first, neurons, senders int
	weight                  float64
}

// kinds lists the excitatory senders and then the inhibitory ones. Without Dale's law all are of the second kind.
func (r NeuronRLS) kinds(n Network) [2]kind {
	if !n.dale() {
		return [2]kind{1: {0, n.Size, r.Senders, 0}}
	}
	return [2]kind{
		{0, n.Excitatory, r.Senders / 2, r.Initial},
		{n.Excitatory, n.Size - n.Excitatory, r.Senders - r.Senders/2, -r.Initial},
	}
}

// draw gives the learners their senders, one learner after the other.
func (r NeuronRLS) draw(n Network) func(learner int, senders []int, weights []float64) {
	rng, kinds := n.random(senderStream), r.kinds(n)
	takenBy := make([]int, n.Size) // the last learner that took each neuron, counted from 1
	return func(learner int, senders []int, weights []float64) {
		takenBy[learner] = learner + 1
		i := 0
		for _, k := range kinds {
			for end := i + k.senders; i < end; {
				j := k.first + rng.IntN(k.neurons)
				if takenBy[j] != learner+1 {
					takenBy[j] = learner + 1
					senders[i], weights[i] = j, k.weight
					i++
				}
			}
		}
	}
}

// initialP inverts I + Balance·11ᵀ within each kind, by the formula of Sherman and Morrison.
func (r NeuronRLS) initialP(d design) func(i, j int) float64 {
	kinds := r.kinds(d.network)
	kindOf := func(i int) kind {
		if i < kinds[0].senders {
			return kinds[0]
		}
		return kinds[1]
	}
	return func(i, j int) float64 {
		if kindOf(i) != kindOf(j) {
			return 0
		}
		x := -r.Balance / (1 + float64(r.Balance*float64(kindOf(i).senders)))
		if i == j {
			x++
		}
		return d.rls.InitialP * x
	}
}

package forcelib

import (
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/learning"
	"example.org/spikeforce/forcelib/internal/engine/neurons"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/engine/rates"
	"example.org/spikeforce/forcelib/internal/engine/readout"
	"example.org/spikeforce/forcelib/internal/engine/synapses"
	"example.org/spikeforce/forcelib/internal/engine/workerpool"
)

// A Simulation is a live network, made by [Experiment.Start] or [Experiment.Trained].
// It is not safe for concurrent use: give each goroutine a [Simulation.Clone].
type Simulation struct {
	design
	model traits

	// These are the parts, which docs/architecture.md draws.
	neurons  *neurons.Population
	input    *synapses.Input
	static   *synapses.Synapses
	rates    *rates.Rates
	readout  *readout.Readout
	learner  learning.Rule
	plastic  learning.Plastic // the learner, if it has synapses of its own
	filters  *filter.Bank
	pathways []part.Pathway // those of the parts that turn spikes into a current
	paired   []part.Paired  // the same, unless the rule has synapses of its own
	saved    []part.Saved   // those that have state

	clock    clock
	noTrials bool // It is certain that no trial has begun since time 0. Files do not keep this.

	ops     *matrix.Ops
	shards  []part.Shard
	stepJob func(worker, workers int) // stepShards, which would otherwise be allocated at each step

	_      [64]byte // What follows changes at every step, and so has its own cache lines.
	orders part.Orders
	_      [64]byte
	counters
	spikes     []part.Spike // of the last step
	target, in []float64    // scratch for the signals' values
	mask       [1]float64
	timing     workerpool.Timing
}

// counters are the simulation's clock, and its count of spikes. They are exported for encoding/binary.
type counters struct {
	Steps       int64
	Moment      int64   // steps since the anchor of the static synapses' filter
	UntilUpdate int64   // training steps before the next update
	Spikes      float64 // in all; for rate neurons, the integral of |r|
	WindowStart int64   // Steps when the rate limit's window opened
	WindowBase  float64 // Spikes then
	Hash        uint64  // of all spikes
}

// assemble makes the parts and joins them. They keep the given weights, and the rest of their state is zero.
func (d design) assemble(w wiring) *Simulation {
	n := d.network
	s := &Simulation{
		design: d, model: n.Neuron.traits(), ops: matrix.NewOps(), shards: part.Shards(n.Size),
		spikes: make([]part.Spike, 0, n.Size), target: make([]float64, d.outputs), in: make([]float64, d.inputs),
	}
	s.stepJob = s.stepShards

	s.filters = &filter.Bank{Step: n.Step, Unit: s.model.unit, Instant: !n.spiking()}
	synapse := s.filters.Filter(n.Synapse.Rise, n.Synapse.Decay)
	noise := neurons.Noise{Deviation: n.Noise * math.Sqrt(in(n.Step, time.Millisecond)), Seed: n.Seed}
	s.neurons = neurons.New(n.Size, n.Neuron.at(n.Step), s.model.bias, noise, s.shards)
	s.input = synapses.NewInput(n.Size, w.input)
	s.static = synapses.New("", w.static, synapse, s.shards, s.ops)
	s.pathways = []part.Pathway{s.static}
	s.saved = []part.Saved{s.neurons, s.input, s.static}

	// Learned weights are folded into synapses of their own filter, which may be the static ones.
	learned, foldInto := s.filters.Filter(n.learnedSynapse().Rise, n.learnedSynapse().Decay), s.static
	if learned != synapse {
		foldInto = synapses.New("learned_", synapses.Empty(n.Size), learned, s.shards, s.ops)
		s.pathways = append(s.pathways, foldInto)
		s.saved = append(s.saved, foldInto)
	}
	s.rates = rates.New(n.Size, learned, s.ops)
	s.readout = readout.New(readout.Config{
		Size: n.Size, Outputs: d.decoded(), FedBack: d.fedBack(), Encoders: w.encoders, Excitatory: n.Excitatory,
		WholeRates: !n.spiking() && n.Encoders.given(), Rates: s.rates, Synapses: foldInto, Ops: s.ops,
	})
	s.learner = d.learningRule().newRule(d, learning.Parts{
		Size: n.Size, Outputs: d.outputs, Neurons: s.neurons, Static: s.static, Rates: s.rates, Readout: s.readout,
		Filters: s.filters, Shards: s.shards, Ops: s.ops,
	})
	s.pathways = append(s.pathways, s.readout)
	s.saved = append(s.saved, s.rates, s.readout, s.learner)
	s.plastic, _ = s.learner.(learning.Plastic)
	if s.plastic != nil {
		s.pathways = append(s.pathways, s.plastic)
		return s
	}
	s.filters.Paired = true
	for _, pathway := range s.pathways {
		s.paired = append(s.paired, pathway.(part.Paired))
	}
	return s
}

// start makes a simulation at time 0.
func (d design) start(w wiring) *Simulation {
	s := d.assemble(w)
	s.noTrials = true
	s.drawVoltages(voltageStream)
	if d.network.Bias.given() {
		s.neurons.SetBias(d.network.Bias.column(0))
	}
	if d.startsFolded() {
		s.readout.StartFolded()
	}
	return s
}

// drawVoltages gives the neurons an initial state.
func (s *Simulation) drawVoltages(stream uint64) {
	voltages := make([]float64, s.network.Size)
	s.network.uniform(stream, s.model.vMin, s.model.vMax, voltages)
	s.neurons.Start(voltages)
}

// Now is the simulated time since the start, or since the last [Simulation.Rewind].
func (s *Simulation) Now() time.Duration { return s.timeOf(s.Steps) }

func (s *Simulation) timeOf(step int64) time.Duration { return time.Duration(step) * s.network.Step }

// Step is the Euler step.
func (s *Simulation) Step() time.Duration { return s.network.Step }

// Parameters is an experiment with the simulation's network, learning and units, and no signals or phases.
func (s *Simulation) Parameters() Experiment {
	units := Units{slices.Clone(s.units.Offset), slices.Clone(s.units.Scale)}
	return Experiment{Network: s.network, RLS: s.rls, Rule: s.rule, Units: units}
}

// Dims is the number of components in the simulation's target and input.
func (s *Simulation) Dims() (outputs, inputs int) { return s.outputs, s.inputs }

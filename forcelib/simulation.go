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
	rule     learning.Rule
	filters  *filter.Bank
	pathways []part.Pathway // those of the parts that turn spikes into a current
	saved    []part.Saved   // those that have state

	clock    clock
	noTrials bool // It is certain that no trial has begun since time 0. Files do not keep this.

	ops     *matrix.Ops
	shards  []part.Shard
	stepJob func(worker, workers int) // stepShards, which would otherwise be allocated at each step

	_ [64]byte // What follows changes at every step, and so has its own cache lines.
	counters
	current    part.Current
	spikes     []part.Spike // of the last step
	target, in []float64    // scratch for the signals' values
	mask       [1]float64
	timing     workerpool.Timing
}

// design is what is fixed about a simulation.
type design struct {
	network         Network
	rls             RLS
	units           Units
	outputs, inputs int
}

// startsFolded reports whether the learned weights are dense from the start. Past so many outputs,
// a dense row for each spike is cheaper than all encoders at each step.
func (d design) startsFolded() bool {
	n := d.network
	return n.spiking() && !n.dale() && d.outputs > 16+n.Size/100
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
	noise := neurons.Noise{Deviation: n.Noise * math.Sqrt(in(n.Step, time.Millisecond)), Seed: n.Seed, Stream: noiseStream}
	s.neurons = neurons.New(n.Size, n.Neuron.at(n.Step), s.model.bias, noise, s.shards)
	s.input = synapses.NewInput(n.Size, w.input)
	s.static = synapses.New("", w.static, synapse, s.shards, s.ops)
	s.rates = rates.New(n.Size, synapse, s.ops)
	s.readout = readout.New(readout.Config{
		Size: n.Size, Encoders: w.encoders, Excitatory: n.Excitatory, Rates: s.rates, Synapses: s.static, Ops: s.ops,
	})
	s.rule = d.rls.newRule(learning.Parts{
		Size: n.Size, Outputs: d.outputs, Neurons: s.neurons, Static: s.static, Rates: s.rates, Readout: s.readout,
		Filters: s.filters, Shards: s.shards, Ops: s.ops,
	})

	s.pathways = []part.Pathway{s.static, s.readout}
	s.saved = []part.Saved{s.neurons, s.input, s.static, s.rates, s.readout, s.rule}
	return s
}

// start makes a simulation at time 0.
func (d design) start(w wiring) *Simulation {
	s := d.assemble(w)
	s.noTrials = true
	s.drawVoltages(voltageStream)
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

// Parameters is an experiment with the simulation's network, RLS and units, and no signals or phases.
func (s *Simulation) Parameters() Experiment {
	units := Units{slices.Clone(s.units.Offset), slices.Clone(s.units.Scale)}
	return Experiment{Network: s.network, RLS: s.rls, Units: units}
}

// Dims is the number of components in the simulation's target and input.
func (s *Simulation) Dims() (outputs, inputs int) { return s.outputs, s.inputs }

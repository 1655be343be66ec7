package forcelib

import (
	"slices"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/workerpool"
)

// A Simulation is a live network, made by [Experiment.Start] or [Experiment.Trained].
// It is not safe for concurrent use: give each goroutine a [Simulation.Clone].
type Simulation struct {
	design
	model    traits
	dynamics dynamics
	moments  []moment
	ops      *matrix.Ops
	stepJob  func(part, parts int)

	static  sparse
	encoder matrix.Matrix // Qη, a row per output
	input   matrix.Matrix // input weights, a row per input

	v        []float64
	u        matrix.Matrix // the neurons' other variables, a row each
	current  trace         // s, the recurrent current, without what passes through the loop
	rates    trace         // r
	muted    []mute        // per neuron
	recent   recent
	loop     loop
	folded   *folded  // nil while the loop carries all the feedback
	learner  *learner // nil before the first training
	shards   []shard
	sum      []float64 // each neuron's total current
	r, x, in []float64 // scratch: rates, target or output, and input
	mask     [1]float64

	clock    clock
	noTrials bool // It is certain that no trial has begun since time 0. Files do not keep this.

	_ [64]byte // what follows changes at every step
	broadcast
	counters
	reader
	habit workerpool.Habit
}

// design is what is fixed about a simulation.
type design struct {
	network         Network
	rls             RLS
	units           Units
	outputs, inputs int
}

// dense reports whether the weights start folded. Past so many outputs,
// a dense row for each spike is cheaper than all encoders at each step.
func (d design) dense() bool {
	n := d.network
	return n.Neuron.traits().rateScale == 0 && !n.dale() && d.outputs > 16+n.Size/100
}

// loopRank is the number of rows in a loop that carries all the feedback.
func (d design) loopRank() int {
	if d.network.dale() {
		return 3 * d.outputs
	}
	return d.outputs
}

// counters are the scalars of a simulation's state. They are exported for encoding/binary.
type counters struct {
	Steps       int64
	Moment      int64   // steps since the filter's anchor
	UntilUpdate int64   // training steps before the next RLS update
	Spikes      float64 // in all; for rate neurons, the integral of |r|
	WindowStart int64   // Steps when the rate limit's window opened
	WindowBase  float64 // Spikes then
	Hash        uint64  // of all spikes
}

// allocate makes a simulation whose state is all zeros.
func (d design) allocate(static sparse) *Simulation {
	n, size := d.network, kernel.Pad(d.network.Size)
	s := &Simulation{
		design: d, model: n.Neuron.traits(), dynamics: n.Neuron.at(n.Step), moments: n.filter(), ops: matrix.NewOps(),
		static: static, encoder: matrix.New(d.outputs, size), input: matrix.New(d.inputs, size),
		v: make([]float64, size), current: newTrace(size), rates: newTrace(size),
		muted: make([]mute, n.Size), recent: newRecent(size), sum: make([]float64, size),
		r: make([]float64, size), x: make([]float64, kernel.Pad(d.outputs)), in: make([]float64, d.inputs),
	}
	s.u, s.stepJob = matrix.New(max(1, s.dynamics.rows), size), s.stepShards
	out := s.encoder
	if n.dale() {
		out = matrix.New(d.loopRank(), size)
	}
	s.loop = newLoop(out, size)
	s.broadcast = newBroadcast(size, 2+max(d.loopRank(), foldEvery)+d.inputs)
	return s
}

// start makes a simulation at time 0, with the given static weights and the rest drawn from the seed.
func (d design) start(static sparse) *Simulation {
	s, n := d.allocate(static), d.network
	s.noTrials = true
	s.drawVoltages(voltageStream)
	n.uniform(encoderStream, -n.Q, n.Q, s.encoder.Rows...)
	if n.InputSphere {
		n.sphere(inputStream, n.InputGain, s.input.Rows...)
	} else {
		n.uniform(inputStream, -n.InputGain, n.InputGain, s.input.Rows...)
	}
	if d.dense() {
		s.densify()
	}
	s.derive()
	return s
}

// drawVoltages gives the neurons an initial state.
func (s *Simulation) drawVoltages(stream uint64) {
	s.network.uniform(stream, s.model.vMin, s.model.vMax, s.v)
	if clear(s.u.Data); s.dynamics.begin != nil {
		s.dynamics.begin(s.v, s.u.Rows)
	}
}

// Now is the simulated time since the start, or since the last [Simulation.Rewind].
func (s *Simulation) Now() time.Duration { return s.timeOf(s.Steps) }

func (s *Simulation) timeOf(step int64) time.Duration { return time.Duration(step) * s.network.Step }

// Step is the Euler step.
func (s *Simulation) Step() time.Duration { return s.network.Step }

// Parameters is an experiment with the simulation's network, RLS and units, and no signals or phases.
func (s *Simulation) Parameters() Experiment {
	return Experiment{Network: s.network, RLS: s.rls, Units: Units{slices.Clone(s.units.Offset), slices.Clone(s.units.Scale)}}
}

// Dims is the number of components in the simulation's target and input.
func (s *Simulation) Dims() (outputs, inputs int) { return s.outputs, s.inputs }

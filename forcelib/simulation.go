package forcelib

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/crew"
	"example.org/spikeforce/forcelib/internal/kernel"
	"example.org/spikeforce/forcelib/internal/matrix"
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

	v, u     []float64
	current  trace  // s, the recurrent current, without what passes through the loop
	rates    trace  // r
	muted    []mute // per neuron
	recent   recent
	loop     loop
	folded   *folded  // nil while the loop carries all the feedback
	learner  *learner // nil before the first training
	shards   []shard
	sum      []float64 // each neuron's total current
	r, x, in []float64 // scratch: rates, target or output, and input

	_ [64]byte // what follows changes at every step
	broadcast
	counters
	reader
	habit crew.Habit
}

// design is what is fixed about a simulation.
type design struct {
	network         Network
	rls             RLS
	outputs, inputs int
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
		v: make([]float64, size), u: make([]float64, size), current: newTrace(size), rates: newTrace(size),
		muted: make([]mute, n.Size), recent: newRecent(size), sum: make([]float64, size),
		r: make([]float64, size), x: make([]float64, kernel.Pad(d.outputs)), in: make([]float64, d.inputs),
	}
	s.stepJob = s.stepShards
	s.loop = newLoop(s.encoder, size)
	s.broadcast = newBroadcast(size, 2+max(d.outputs, foldEvery)+d.inputs)
	return s
}

// start makes a simulation at time 0, with the given static weights and the rest drawn from the seed.
func (d design) start(static sparse) *Simulation {
	s, n := d.allocate(static), d.network
	n.uniform(voltageStream, s.model.vMin, s.model.vMax, s.v)
	n.uniform(encoderStream, -n.Q, n.Q, s.encoder.Rows...)
	n.uniform(inputStream, -n.InputGain, n.InputGain, s.input.Rows...)
	// Past this many outputs, a dense row for each spike is cheaper than all encoders at each step.
	if s.model.rateScale == 0 && d.outputs > 16+n.Size/100 {
		s.densify()
	}
	s.divide()
	return s
}

// Now is the simulated time so far.
func (s *Simulation) Now() time.Duration { return s.timeOf(s.Steps) }

func (s *Simulation) timeOf(step int64) time.Duration { return time.Duration(step) * s.network.Step }

// Step is the Euler step.
func (s *Simulation) Step() time.Duration { return s.network.Step }

// A Phase is a stretch of simulation.
type Phase struct {
	Duration time.Duration // rounded to whole steps
	Target   Signal        // what to learn; if nil, learning is off
	Input    Signal        // may be nil
	Record   Record
	MaxRate  float64 // as in [Experiment]
}

const defaultMaxRate = 400

// Progress says how far a run has come.
type Progress struct {
	Done, Total time.Duration // simulated time
	Learning    bool
}

// Advance runs one more phase. It calls each watch function many times a second.
// If ctx ends first, the simulation stays whole at the step that it has reached.
// Splitting a phase in two changes no result.
func (s *Simulation) Advance(ctx context.Context, p Phase, watch ...func(Progress)) (*Recording, error) {
	err := cmp.Or(
		between("Phase.Duration", p.Duration, 0, maxDuration),
		require(p.MaxRate >= 0, "Phase.MaxRate", "at least 0", p.MaxRate),
		validSignal("Phase.Target", p.Target), validSignal("Phase.Input", p.Input),
		fits("Phase.Target", p.Target, s.outputs), fits("Phase.Input", p.Input, s.inputs),
		p.Record.validate(s.network.Size))
	if err != nil {
		return nil, err
	}
	rec, err := s.newRecorder(p.Record, stepsIn(p.Duration, s.Step()))
	if err != nil {
		return nil, err
	}
	if err := s.run(ctx, p, rec, watch); err != nil {
		return nil, err
	}
	return rec.finish(), nil
}

func (s *Simulation) run(ctx context.Context, p Phase, rec *recorder, watch []func(Progress)) error {
	if _, err := kernel.Active(); err != nil {
		return err
	}
	s.ops.Hire()
	defer s.ops.Release()
	if p.Target == nil && p.Duration > 0 {
		s.UntilUpdate = 0
	}
	p.MaxRate = cmp.Or(p.MaxRate, defaultMaxRate)
	stretch := int64(max(1, 1<<19/s.network.Size)) // steps between looks at the world outside
	if s.model.rateScale != 0 {
		stretch = 1 + stretch/64
	}
	for end := s.Steps + stepsIn(p.Duration, s.Step()); s.Steps < end; {
		if err := ctx.Err(); err != nil {
			return fmt.Errorf("stopped at %v: %w", s.Now(), err)
		}
		for pause := min(end, s.Steps+stretch); s.Steps < pause; {
			if err := s.step(&p); err != nil {
				return err
			}
			rec.observe()
			if err := s.limitRate(p.MaxRate); err != nil {
				return err
			}
		}
		for _, f := range watch {
			f(Progress{s.Now() - rec.Start, rec.End - rec.Start, p.Target != nil})
		}
	}
	return nil
}

// limitRate fails as soon as the spikes in a window are more than maxRate allows for all of it.
func (s *Simulation) limitRate(maxRate float64) error {
	const window = 200 * time.Millisecond
	spikes, elapsed := s.Spikes-s.WindowBase, s.Steps-s.WindowStart
	over := spikes > maxRate*float64(s.network.Size)*max(window, s.Step()).Seconds()
	if over || s.timeOf(elapsed) >= window {
		s.WindowStart, s.WindowBase = s.Steps, s.Spikes
	}
	if over {
		return &DivergenceError{s.Now(), s.rate(spikes, elapsed), maxRate}
	}
	return nil
}

func (s *Simulation) notFinite(p *Phase) error {
	return &DivergenceError{s.Now(), math.NaN(), p.MaxRate}
}

// rate is the mean rate in Hz of so many spikes in so many steps.
func (s *Simulation) rate(spikes float64, steps int64) float64 {
	if steps == 0 {
		return 0
	}
	return spikes / float64(s.network.Size) / s.timeOf(steps).Seconds()
}

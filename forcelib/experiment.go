package forcelib

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"
)

const (
	maxDuration = 10_000 * time.Hour
	maxDim      = 1 << 20
	maxCoupling = 1 << 29 // weights to and from the signals: 4 GB
)

// An Experiment lets a network settle, trains it, and tests it.
// The target reaches the network only through learning and through Teach, and never in the test.
type Experiment struct {
	Network Network
	Target  Signal // may be nil if Train is 0
	Input   Signal // may be nil; needs Network.InputGain or Network.InputWeights
	RLS     RLS
	Units   Units // of the target, if it is far from unit size: see [Experiment.Rescaled]

	Settle, Train, Test time.Duration // each rounded to whole steps

	Record Record
	// MaxRate stops a run with a [DivergenceError] once the network's mean rate over
	// 200 ms passes it. It is in Hz; 0 means 400, and math.Inf(1) lifts the limit.
	MaxRate float64

	// Mask and Resets make a task of trials, and signals.Trials sets them.
	Mask   Signal          // of one component: the error counts only while it is not 0. If nil, always
	Resets []time.Duration // the times, in order, of a [Simulation.Reset]

	// Teach is for how long, from time 0, the target is fed back in place of the output: see [Phase.Teacher].
	// It must end before the test.
	Teach time.Duration
	Rule  Rule // nil for the paper's
}

// A Result is what an experiment gave.
type Result struct {
	Experiment Experiment
	Recording
	SettleRate, TrainRate, TestRate float64    // each phase's mean firing rate, Hz
	Learned                         *mat.Dense // the final decoders, as [Simulation.Decoders] gives them
}

// WithDefaults is e with the defaults that its zero fields stand for written out.
func (e Experiment) WithDefaults() Experiment {
	if e.Network.Neuron != nil {
		e.Network = e.Network.withDefaults()
		e.RLS = e.RLS.withDefaults(e.Network)
	}
	e.MaxRate = cmp.Or(e.MaxRate, defaultMaxRate)
	return e
}

// Validate reports the first thing wrong with e, usually as a [ParameterError].
// A Target or Input that has a method Validate() error is asked too.
func (e Experiment) Validate() error {
	if e.Network.Neuron == nil {
		return &ParameterError{"Network.Neuron", "a model such as Izhikevich()", nil}
	}
	e = e.WithDefaults()
	if err := cmp.Or(validSignal("Target", e.Target), validSignal("Input", e.Input)); err != nil {
		return err
	}
	d := e.design()
	return cmp.Or(d.validate(e.Train > 0),
		between("Settle", e.Settle, 0, maxDuration),
		between("Train", e.Train, 0, maxDuration),
		between("Test", e.Test, 0, maxDuration),
		require(e.MaxRate > 0, "MaxRate", "at least 0", e.MaxRate),
		require(e.Target != nil || e.Train == 0, "Target", "set when there is training", nil),
		between("Teach", e.Teach, 0, e.Settle+e.Train),
		require(e.Teach == 0 || d.decoded() > 0, "Teach", "0 when there is no output to feed back", e.Teach),
		require(e.Input == nil || e.Network.InputGain > 0 || e.Network.InputWeights.given(),
			"Network.InputGain", "positive when there is an Input", e.Network.InputGain),
		validTrials("", e.Mask, e.Resets), e.Record.validate(d))
}

func (e Experiment) design() design {
	if pointer := reflect.ValueOf(e.Network.Neuron); pointer.Kind() == reflect.Pointer && !pointer.IsNil() {
		if neuron, ok := pointer.Elem().Interface().(Neuron); ok { // A later change to it must not reach a simulation.
			e.Network.Neuron = neuron
		}
	}
	e = e.WithDefaults()
	units := Units{slices.Clone(e.Units.Offset), slices.Clone(e.Units.Scale)}
	return design{e.Network, e.RLS, e.Rule, units, dim(e.Target), dim(e.Input)}
}

// Start builds the network, at time 0, for targets and inputs of the experiment's dimensions.
func (e Experiment) Start() (*Simulation, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	}
	if err := enoughMemory(e.Memory()); err != nil {
		return nil, err
	}
	d := e.design()
	return d.start(d.wiring()), nil
}

// Run runs the three phases. It calls each watch function many times a second.
func (e Experiment) Run(ctx context.Context, watch ...func(Progress)) (*Result, error) {
	s, err := e.Start()
	if err != nil {
		return nil, err
	}
	return s.Continue(ctx, e, watch...)
}

// Trained is the simulation after the settling and training phases, ready to be perturbed and tested.
func (e Experiment) Trained(ctx context.Context, watch ...func(Progress)) (*Simulation, error) {
	s, err := e.Start()
	if err != nil {
		return nil, err
	}
	e.Test, e.Record = 0, Nothing()
	if _, err := s.Continue(ctx, e, watch...); err != nil {
		return nil, err
	}
	return s, nil
}

// Continue runs what is left of an experiment's phases after the simulation's time, which it takes to have followed
// them so far. The result covers only that. To run all of another experiment, call [Simulation.Rewind] first.
// The experiment must have the simulation's [Simulation.Parameters].
func (s *Simulation) Continue(ctx context.Context, e Experiment, watch ...func(Progress)) (*Result, error) {
	return Checkpoint{}.Continue(ctx, s, e, watch...)
}

// remaining is the three phases, less what s has done of them.
func (e Experiment) remaining(s *Simulation) ([]Phase, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	}
	if d := e.design(); !reflect.DeepEqual(d, s.design) {
		got, _ := d.encode()
		want, _ := s.encode()
		if string(got) == string(want) {
			return nil, errors.New("the experiment's matrices have other numbers than the simulation's")
		}
		return nil, fmt.Errorf("the experiment has %.1000s, but the simulation has %.1000s", got, want)
	}
	phases, done := []Phase{{Duration: e.Settle}, {Duration: e.Train, Target: e.Target}, {Duration: e.Test}}, s.Now()
	for k := range phases {
		p, whole := &phases[k], phases[k].Duration.Round(s.Step())
		p.Duration, done = max(0, whole-done), max(0, done-whole)
		p.Input, p.MaxRate, p.Mask, p.Resets = e.Input, e.MaxRate, e.Mask, e.Resets
	}
	teacherEnd := e.Teach.Round(s.Step())
	if teacherEnd > 0 {
		for k := range phases[:2] {
			phases[k].Teacher, phases[k].teacherEnd = e.Target, teacherEnd
		}
	}
	if done > 0 {
		return nil, fmt.Errorf("the simulation is at %v already, past the experiment's end at %v: %s",
			s.Now(), s.Now()-done, rewindAdvice)
	}
	return phases, nil
}

// TestOutput is the output during the test phase.
func (r *Result) TestOutput() Series {
	return r.Output.Between(r.End-r.Experiment.Test.Round(r.Experiment.WithDefaults().Network.Step), r.End)
}

package forcelib

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"gonum.org/v1/gonum/mat"
)

const (
	maxDuration = 10_000 * time.Hour
	maxDim      = 1 << 20
	maxCoupling = 1 << 29 // weights to and from the signals: 4 GB
)

// An Experiment lets a network settle, trains it, and tests it.
// The target reaches the network only through RLS, and only while it trains.
type Experiment struct {
	Network Network
	Target  Signal // may be nil if Train is 0
	Input   Signal // may be nil; needs Network.InputGain
	RLS     RLS

	Settle, Train, Test time.Duration // each rounded to whole steps

	Record Record
	// MaxRate stops a run with a [DivergenceError] once the network's mean rate over
	// 200 ms passes it. It is in Hz; 0 means 400, and math.Inf(1) lifts the limit.
	MaxRate float64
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
	err := cmp.Or(e.Network.validate(), e.RLS.validate(e.Network),
		between("Settle", e.Settle, 0, maxDuration),
		between("Train", e.Train, 0, maxDuration),
		between("Test", e.Test, 0, maxDuration),
		require(e.MaxRate > 0, "MaxRate", "at least 0", e.MaxRate),
		require(e.Target != nil || e.Train == 0, "Target", "set when there is training", nil),
		require(e.Input == nil || e.Network.InputGain > 0, "Network.InputGain", "positive when there is an Input", e.Network.InputGain),
		validSignal("Target", e.Target), validSignal("Input", e.Input),
		e.Record.validate(e.Network.Size))
	if err != nil {
		return err
	}
	return e.design().validate()
}

func validSignal(field string, s Signal) error {
	if s == nil {
		return nil
	}
	if v, ok := s.(interface{ Validate() error }); ok {
		if err := v.Validate(); err != nil {
			return fmt.Errorf("%s: %w", field, err)
		}
	}
	return between(field+".Dim()", s.Dim(), 1, maxDim)
}

// fits checks a signal's dimension against the one that a simulation was made for.
func fits(field string, s Signal, want int) error {
	return require(s == nil || s.Dim() == want, field+".Dim()", fmt.Sprintf("%d, as in the simulation's Experiment", want), dim(s))
}

func dim(s Signal) int {
	if s == nil {
		return 0
	}
	return s.Dim()
}

func (e Experiment) design() design {
	e = e.WithDefaults()
	return design{e.Network, e.RLS, dim(e.Target), dim(e.Input)}
}

func (d design) validate() error {
	most := min(maxDim, maxCoupling/(2*d.network.Size))
	return cmp.Or(between("Target.Dim()", d.outputs, 0, most), between("Input.Dim()", d.inputs, 0, most))
}

// Start builds the network, at time 0, for targets and inputs of the experiment's dimensions.
func (e Experiment) Start() (*Simulation, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	}
	d := e.design()
	return d.start(d.network.static()), nil
}

// Run runs the three phases. It calls each watch function many times a second.
func (e Experiment) Run(ctx context.Context, watch ...func(Progress)) (*Result, error) {
	s, err := e.Start()
	if err != nil {
		return nil, err
	}
	return e.runOn(ctx, s, watch)
}

// Trained is the simulation after the settling and training phases, ready to be perturbed and tested.
func (e Experiment) Trained(ctx context.Context, watch ...func(Progress)) (*Simulation, error) {
	s, err := e.Start()
	if err != nil {
		return nil, err
	}
	never := Probe{From: 3 * maxDuration}
	e.Test, e.Record = 0, Record{Output: never, Activity: never, Spikes: never}
	if _, err := e.runOn(ctx, s, watch); err != nil {
		return nil, err
	}
	return s, nil
}

func (e Experiment) runOn(ctx context.Context, s *Simulation, watch []func(Progress)) (*Result, error) {
	rec, err := s.newRecorder(e.Record, stepsIn(e.Settle, s.Step())+stepsIn(e.Train, s.Step())+stepsIn(e.Test, s.Step()))
	if err != nil {
		return nil, err
	}
	var rates [3]float64
	for k, p := range []Phase{{Duration: e.Settle}, {Duration: e.Train, Target: e.Target}, {Duration: e.Test}} {
		p.Input, p.MaxRate = e.Input, e.MaxRate
		before := s.counters
		if err := s.run(ctx, p, rec, watch); err != nil {
			return nil, err
		}
		rates[k] = s.rate(s.Spikes-before.Spikes, s.Steps-before.Steps)
	}
	return &Result{e, *rec.finish(), rates[0], rates[1], rates[2], s.Decoders()}, nil
}

// TestOutput is the output during the test phase.
func (r *Result) TestOutput() Series {
	return r.Output.Between(r.End-r.Experiment.Test.Round(r.Experiment.WithDefaults().Network.Step), r.End)
}

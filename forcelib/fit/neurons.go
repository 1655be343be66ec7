package fit

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

// A NeuronJob is recorded neurons for a network to reproduce. Only the Rates are needed.
type NeuronJob struct {
	// Rates are in Hz, with a component for each neuron. They are one series, or one for each condition.
	// If they come with single trials, a quarter of those is held out of the training.
	Rates media.Data

	Rounds int // of training, with each condition once; 0 means 30
	Trials int // for each condition, in the test; 0 means 200
	// Size is the number of neurons in the network. The first are the recorded ones, and the others are hidden:
	// they learn made-up activity that keeps time. 0 lets [Neurons] choose.
	Size int
	Seed uint64

	Checkpoint forcelib.Checkpoint // keeps the training
}

// A NeuronResult is a network that was fitted to recorded neurons, and the account of its test.
// The test is new trials, in which the weights were frozen and no target reached the network.
type NeuronResult struct {
	// Network plays the model's PSTHs. Its neuron j stands for recorded neuron j.
	Network *Network
	// Recorded has the PSTH of each condition that was fitted, and Model those of the test.
	Recorded, Model []forcelib.Series
	NeuronScore     // of Model against Recorded

	// HeldOut scores Model against the mean of the trials that were kept from the training, if there were any.
	// Their noise cannot be explained: Ceiling is the Explained that the neurons' true rates would get.
	HeldOutTrials int
	HeldOut       NeuronScore
	Ceiling       float64

	Rounds, Trials int      // as they were run
	Remarks        []string // what else you should know
}

const (
	defaultRounds = 30
	defaultTrials = 200
	mostRounds    = 10_000
	mostTrials    = 1_000_000
	fastestRate   = 1000 // Hz
)

// Neurons trains a network in which each neuron learns its own inputs, by [forcelib.NeuronRLS], and tests it.
// A job always gives the same result. It calls each watch function many times a second.
// docs/neurons.md has the method, and where it stops working.
func Neurons(ctx context.Context, job NeuronJob, watch ...func(forcelib.Progress)) (*NeuronResult, error) {
	err := cmp.Or(upTo("Rounds", job.Rounds, mostRounds), upTo("Trials", job.Trials, mostTrials))
	if err != nil {
		return nil, err
	}
	r := &NeuronResult{Rounds: cmp.Or(job.Rounds, defaultRounds), Trials: cmp.Or(job.Trials, defaultTrials)}
	err = validateRates(job.Rates)
	if err != nil {
		return nil, fmt.Errorf("the rates: %w", err)
	}
	split := splitTrials(job.Rates)
	r.Recorded = split.training
	c, err := newCircuit(job, r.Recorded)
	if err != nil {
		return nil, err
	}
	r.Network, err = c.train(ctx, r.Rounds, watch)
	if err != nil {
		return nil, err
	}
	runtime.GC() // P can take gigabytes, which the test should not add to.

	played, err := r.Network.Play(ctx, Request{Trials: r.Trials}, watch...)
	if err != nil {
		return nil, fmt.Errorf("testing the network: %w", err)
	}
	r.Model = played.psths()
	r.NeuronScore, err = ScoreNeurons(r.Recorded, r.Model)
	if err != nil {
		return nil, err
	}
	r.remark(job, c)
	r.scoreHeldOut(job.Rates, split)
	return r, nil
}

func upTo(field string, x, most int) error {
	if x < 0 || x > most {
		return &forcelib.ParameterError{Field: field, Bound: fmt.Sprintf("from 0 to %d", most), Value: x}
	}
	return nil
}

// conditionsOf is the conditions of some data, of which a plain signal is the only one.
func conditionsOf(d media.Data) []forcelib.Series {
	if d.Conditions == nil {
		return []forcelib.Series{d.Series}
	}
	return d.Conditions
}

func validateRates(d media.Data) error {
	conditions := conditionsOf(d)
	for c, s := range conditions {
		k := slices.IndexFunc(s.Values, func(x float64) bool { return !(x >= 0 && x < 1e150) })
		if k >= 0 && s.Dim > 0 {
			return fmt.Errorf("neuron %d has the rate %v at %v (sample %d) of condition %d, counting from 1: "+
				"rates must be in Hz, and so finite and not negative", k%s.Dim+1, s.Values[k], s.Time(k/s.Dim), k/s.Dim+1, c+1)
		}
	}
	err := validate(d)
	if err != nil {
		return err
	}
	if d.Trials != nil && len(d.Trials) != len(conditions) {
		return fmt.Errorf("it has trials for %d conditions, but %d conditions", len(d.Trials), len(conditions))
	}
	for c, trials := range d.Trials {
		err = sameShapes(trials, slices.Repeat(conditions[:1], len(trials)))
		if err != nil {
			return fmt.Errorf("the trials of condition %d: %w", c+1, err)
		}
	}
	if conditions[0].Every < 100*time.Microsecond {
		return fmt.Errorf("its samples are %v apart, and must be at least 0.1 ms: check its rate", conditions[0].Every)
	}
	return checkLength(length(d, conditions[0]))
}

// remark says what a user could not tell from the scores.
func (r *NeuronResult) remark(job NeuronJob, c *circuit) {
	add := func(format string, args ...any) { r.Remarks = append(r.Remarks, fmt.Sprintf(format, args...)) }
	if c.hidden() > 0 {
		add("the %d recorded neurons are embedded among %d hidden ones, which learn made-up activity that keeps time",
			c.recorded(), c.hidden())
	}
	if r.Constant > 0 {
		add("%d of the neurons are silent or constant, and have no correlation", r.Constant)
	}
	if slices.Max(c.peaks) < 2 {
		add("no rate is above %.2g: if these are not Hz but counts, or calcium, scale them first", slices.Max(c.peaks))
	}
	if len(job.Rates.Trials) > 0 && !canHoldOut(job.Rates) {
		add("no trials are held out, as that takes two in every condition")
	}
	if r.Explained < 0.5 {
		add("the model explains only %.2g of the variance: the rates may be noisy, or too fast for so long a recording, "+
			"or the rounds or the test's trials too few", r.Explained)
	}
}

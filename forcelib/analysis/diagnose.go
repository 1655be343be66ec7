package analysis

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// A Verdict is how a training went.
type Verdict string

const (
	Learned Verdict = "learned"         // each output's squared error is under a quarter of its target's variance
	Silent  Verdict = "silent"          // the network has stopped firing
	Runaway Verdict = "runaway"         // it fires without bound
	TooFast Verdict = "target too fast" // a quarter of the target is too fast for the synapses, or for RLS
	Untamed Verdict = "chaos untamed"   // it fires, but not as the target asks
	Unknown Verdict = "unknown"         // there is nothing to judge by
)

// tolerated is the share of a target's variance that the squared error of a learned output stays under.
const tolerated = 0.25

// A Diagnosis is a verdict with its evidence, and what to try.
type Diagnosis struct {
	Verdict Verdict
	Advice  string
	Worst   int // the output that the verdict rests on, counted from 0
}

func (d Diagnosis) String() string { return string(d.Verdict) + ": " + d.Advice }

// Diagnose says how a training went, from what [forcelib.Experiment.Run] returned. It judges the test phase by
// the worst of [OutputErrors]. It forgives a periodic target a drift in phase, unless an input or a reset keeps time.
func Diagnose(r *forcelib.Result, err error) Diagnosis {
	if _, diverged := errors.AsType[*forcelib.DivergenceError](err); diverged {
		return Diagnosis{Verdict: Runaway, Advice: err.Error()}
	}
	if err != nil || r == nil || r.Experiment.Target == nil || r.Experiment.Train == 0 {
		return Diagnosis{Verdict: Unknown, Advice: "there was no training that ended"}
	}
	t := test{Experiment: r.Experiment.WithDefaults(), output: r.TestOutput()}
	t.timed = t.keepsTime()
	t.errors, err = t.judgedErrors()
	if err != nil {
		return Diagnosis{Verdict: Unknown, Advice: err.Error()}
	}
	t.worst = floats.MaxIdx(t.errors)
	say := func(v Verdict, format string, args ...any) Diagnosis {
		return Diagnosis{v, fmt.Sprintf(format, args...), t.worst}
	}
	if learned(t.errors[t.worst]) {
		return say(Learned, "%s", t.evidence())
	}
	late, tooFast := lateRate(r), t.tooFast()
	switch {
	case tooFast != "":
		return say(TooFast, "%s, and %s", t.evidence(), tooFast)
	case late < 0.02*max(r.TrainRate, r.SettleRate) || late == 0:
		return say(Silent, "the network fired at %.2g Hz by the end of the test, and %s: %s", late, t.evidence(),
			t.advise("raise G, or the neurons' bias, so that it stays active while the target is small"))
	case late > 200:
		return say(Runaway, "%s, and the network fires at %.0f Hz: %s", t.evidence(), late, t.advise(t.calm()))
	case signals.Period(t.Target) == 0 && !t.timed:
		return say(Unknown, "the target does not repeat and no input keeps time, "+
			"so even a good copy parts from it: compare their statistics")
	}
	return say(Untamed, "%s, at %.0f Hz: %s", t.evidence(), late, t.advise(t.tame()))
}

func learned(relativeError float64) bool { return relativeError*relativeError < tolerated }

// A test is the test phase of an experiment, as it is judged.
type test struct {
	forcelib.Experiment
	output forcelib.Series
	timed  bool      // something tells the network the time
	errors []float64 // of each output
	worst  int
}

// keepsTime reports whether the neurons are reset in the test, or the input changes in it.
func (t test) keepsTime() bool {
	start, end := t.Settle+t.Train, t.Settle+t.Train+t.Test
	if slices.ContainsFunc(t.Resets, func(at time.Duration) bool { return start <= at && at < end }) {
		return true
	}
	if signals.Validate(t.Input) != nil {
		return false
	}
	step := max(t.Network.Step, time.Microsecond)
	first, x := make([]float64, t.Input.Dim()), make([]float64, t.Input.Dim())
	t.Input.At((start - step).Seconds(), first)
	for at := start; at <= end; at += step {
		t.Input.At(at.Seconds(), x)
		if !slices.Equal(x, first) {
			return true
		}
	}
	return false
}

// judgedErrors is each output's error where the mask is on, and aligned if the network cannot know the phase.
func (t test) judgedErrors() ([]float64, error) {
	plain, err := OutputErrors(Masked(t.output, t.Target, t.Mask))
	period := signals.Period(t.Target)
	if err != nil || t.timed || period == 0 {
		return plain, err
	}
	aligned, err := AlignedOutputErrors(t.output, t.Target, period)
	if t.Mask != nil && (err != nil || floats.Max(plain) < floats.Max(aligned)) {
		return plain, nil // Aligning counts the errors that the mask excuses.
	}
	return aligned, err
}

func (t test) evidence() string {
	share := percent(t.errors[t.worst] * t.errors[t.worst])
	if len(t.errors) == 1 {
		return fmt.Sprintf("the error is %s of the target's variance", share)
	}
	return fmt.Sprintf("%d of %d outputs are learned; the worst is output %d, counted from 0, whose error is %s "+
		"of its target's variance", floats.Count(learned, t.errors), len(t.errors), t.worst, share)
}

// percent writes a share with two digits or more, so that a small one is not taken for none.
func percent(share float64) string {
	if share < 0.1 {
		return fmt.Sprintf("%.2g%%", 100*share)
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// lateRate is the mean rate in the last quarter of the test, or if that was not recorded in all of it.
func lateRate(r *forcelib.Result) float64 {
	if late := r.Activity.Between(r.End-r.Experiment.Test/4, r.End); late.Len() > 0 {
		return floats.Sum(late.Values) / float64(late.Len())
	}
	return r.TestRate
}

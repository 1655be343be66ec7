package analysis

import (
	"errors"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// A Verdict is how a training went.
type Verdict string

const (
	Learned Verdict = "learned"         // the error is under a quarter of the target's variance
	Silent  Verdict = "silent"          // the network has stopped firing
	Runaway Verdict = "runaway"         // it fires without bound
	TooFast Verdict = "target too fast" // the synapses pass under a quarter of the target's swing
	Untamed Verdict = "chaos untamed"   // it fires, but not as the target asks
	Unknown Verdict = "unknown"         // there is nothing to judge by
)

// A Diagnosis is a verdict with its evidence, and what to try.
type Diagnosis struct {
	Verdict Verdict
	Advice  string
}

func (d Diagnosis) String() string { return string(d.Verdict) + ": " + d.Advice }

// Diagnose says how a training went, from what [forcelib.Experiment.Run] returned.
// It judges the test phase, and forgives a periodic target a drift in phase.
func Diagnose(r *forcelib.Result, err error) Diagnosis {
	say := func(v Verdict, format string, args ...any) Diagnosis {
		return Diagnosis{v, fmt.Sprintf(format, args...)}
	}
	if _, diverged := errors.AsType[*forcelib.DivergenceError](err); diverged {
		return say(Runaway, "%v", err)
	}
	if err != nil || r == nil || r.Experiment.Target == nil || r.Experiment.Train == 0 {
		return say(Unknown, "there was no training that ended")
	}
	e := r.Experiment.WithDefaults()
	share, err := errorShare(r)
	if err != nil {
		return say(Unknown, "%v", err)
	}
	evidence := fmt.Sprintf("the error is %.0f%% of the target's variance", 100*share)
	tau, late := slowness(e.Network), lateRate(r)
	switch passed := sharePassed(e, tau); {
	case share < 0.25:
		return say(Learned, "%s", evidence)
	case passed < 0.25:
		return say(TooFast, "%s, and a decay time of %v passes only %.0f%% of its swing: shorten the decay, or slow the target down", evidence, tau, 100*passed)
	case late < 0.02*max(r.TrainRate, r.SettleRate) || late == 0:
		return say(Silent, "the network fired at %.2g Hz by the end of the test: raise G, or the neurons' bias, so that it stays active while the target is small", late)
	case late > 200:
		return say(Runaway, "%s, and the network fires at %.0f Hz: lower G and Q, or the size of the target", evidence, late)
	case signals.Period(e.Target) == 0 && e.Input == nil:
		return say(Unknown, "the target does not repeat and no input keeps time, so even a good copy parts from it: compare their statistics")
	}
	return say(Untamed, "%s, at %.0f Hz: raise Q or lower G, and if that is not enough train for longer or add neurons", evidence, late)
}

// errorShare is the test's mean squared error over the target's variance, or its power if it is constant.
func errorShare(r *forcelib.Result) (float64, error) {
	e := r.Experiment
	output, target := Masked(r.TestOutput(), e.Target, e.Mask)
	logL2, err := LogL2(output, target)
	if period := signals.Period(target); err == nil && period > 0 {
		logL2, err = AlignedLogL2(output, target, period)
	}
	if err != nil {
		return 0, err
	}
	want := signals.Sample(target, output)
	size := spread(want)
	if size == 0 {
		size = floats.Dot(want.Values, want.Values) / float64(len(want.Values))
	}
	if size == 0 {
		return 0, errors.New("the target is zero throughout the test")
	}
	return math.Exp(2*logL2) / size, nil
}

// spread is the mean of the components' variances.
func spread(s forcelib.Series) float64 {
	sds, _ := StdDevs(s)
	return floats.Dot(sds, sds) / float64(s.Dim)
}

// lateRate is the mean rate in the last quarter of the test, or if that was not recorded in all of it.
func lateRate(r *forcelib.Result) float64 {
	if late := r.Activity.Between(r.End-r.Experiment.Test/4, r.End); late.Len() > 0 {
		return floats.Sum(late.Values) / float64(late.Len())
	}
	return r.TestRate
}

// slowness is the time over which a network smooths what it is told.
func slowness(n forcelib.Network) time.Duration {
	switch neuron := n.Neuron.(type) {
	case forcelib.SqrtRateNeuron:
		return neuron.Tau
	case forcelib.TanhRateNeuron:
		return neuron.Tau
	}
	return max(n.Synapse.Rise, n.Synapse.Decay)
}

// sharePassed is the part of the target's standard deviation that is left after a low-pass filter.
// In the paper's Table S2, sines are learned where it is above about a quarter.
func sharePassed(e forcelib.Experiment, tau time.Duration) float64 {
	n := min(1<<15, 1<<22/e.Target.Dim())
	every := max(time.Microsecond, min(tau/20, max(e.Train, signals.Period(e.Target))/time.Duration(n)))
	target, err := readTarget(e.Target, e.Settle, every, max(n, 2))
	before := spread(target)
	if err != nil || before == 0 {
		return 1
	}
	pull := -math.Expm1(-float64(every) / float64(tau))
	for i := target.Dim; i < len(target.Values); i++ {
		last := target.Values[i-target.Dim]
		target.Values[i] = last + pull*(target.Values[i]-last)
	}
	return math.Sqrt(spread(target.Between(target.Time(target.Len()/4), target.Time(target.Len()))) / before)
}

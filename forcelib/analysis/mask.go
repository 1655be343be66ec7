package analysis

import (
	"fmt"
	"math"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// Masked is the samples of an output at which a mask is not 0, with the target at those times, for the
// scores that do not depend on time: [LogL2], [OutputErrors] and [Correlation].
// With a nil mask they are unchanged.
func Masked(output forcelib.Series, target, mask forcelib.Signal) (forcelib.Series, forcelib.Signal) {
	if signals.Validate(mask) != nil || checkPair(output, target) != nil {
		return output, target // The score will say what is wrong.
	}
	output = resolved(output, target)
	got := forcelib.Series{Every: output.Every, Dim: output.Dim}
	want := got
	counts, targets := signals.Sample(mask, output), signals.Sample(target, output)
	for i := range output.Len() {
		if counts.Row(i)[0] != 0 {
			got.Values, want.Values = append(got.Values, output.Row(i)...), append(want.Values, targets.Row(i)...)
		}
	}
	if got.Len() == 0 {
		return got, target
	}
	return got, signals.Sampled(want)
}

// A TrialResult is one trial of the test.
type TrialResult struct {
	Output forcelib.Series // with its time counted from the trial's start
	Answer []float64       // the output's mean while the mask is on
	Error  float64         // the root-mean-square error then
}

// ScoreTrials cuts the test phase at the experiment's resets, and scores each piece.
// For [signals.Trials] those are the test's trials, in order.
func ScoreTrials(r *forcelib.Result) ([]TrialResult, error) {
	e, test := r.Experiment, r.TestOutput()
	var results []TrialResult
	for k, start := range e.Resets {
		end := e.Settle + e.Train + e.Test
		if k+1 < len(e.Resets) {
			end = min(end, e.Resets[k+1])
		}
		if start < e.Settle+e.Train || start >= end {
			continue
		}
		output := test.Between(start, end)
		counted, target := Masked(output, e.Target, e.Mask)
		logL2, err := LogL2(counted, target)
		if err != nil {
			return nil, fmt.Errorf("the trial at %v, where its mask is on: %w", start, err)
		}
		answer := make([]float64, output.Dim)
		for i, x := range counted.Values {
			answer[i%output.Dim] += x / float64(counted.Len())
		}
		output.Start -= start
		results = append(results, TrialResult{output, answer, math.Exp(logL2)})
	}
	return results, nil
}

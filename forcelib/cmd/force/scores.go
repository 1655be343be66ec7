package main

import (
	"fmt"
	"slices"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

// addScores reports on a test phase whose output is not empty.
func (j job) addScores(r *report, result *forcelib.Result) {
	output, period := result.TestOutput(), signals.Period(j.Target)
	counted, target := analysis.Masked(output, j.Target, j.Mask)
	r.add("rate_hz", result.TestRate, nil)
	score, err := analysis.LogL2(counted, target)
	r.add("log_l2", score, err)
	if period > 0 {
		score, err = analysis.AlignedLogL2(output, j.Target, period)
		r.add("aligned_log_l2", score, err)
	}
	score, err = analysis.Correlation(counted, target)
	r.add("correlation", score, err)

	errs, err := analysis.OutputErrors(counted, target)
	r.add("output_errors", perOutput(errs), err)
	if r.values["aligned_log_l2"] != nil && err == nil {
		aligned, err := analysis.AlignedOutputErrors(output, j.Target, period)
		r.add("aligned_output_errors", perOutput(aligned), err)
	}
	if j.score != nil {
		j.score(r, output)
	}

	d := analysis.Diagnose(result, nil)
	if d.Verdict == analysis.Unknown {
		r.failed = err == nil && slices.Max(errs) >= 0.5
		return
	}
	r.add("diagnosis", string(d.Verdict), nil)
	remark := d.String()
	if output.Dim > 1 {
		r.add("worst_output", d.Worst, nil)
		if d.Worst < len(j.names) {
			r.add("worst_output_name", j.names[d.Worst], nil)
			remark = fmt.Sprintf("%s (output %d is %q)", remark, d.Worst, j.names[d.Worst])
		}
	}
	if d.Verdict != analysis.Learned {
		r.failed, r.remarks = true, append(r.remarks, remark)
	}
}

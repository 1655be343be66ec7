package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

// maxScoredValues keeps the test phase's output within 1 GiB.
const maxScoredValues = 1 << 27

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parseOptions(args)
	if err != nil {
		return err
	}
	j, err := o.job(ctx)
	if err != nil {
		return err
	}
	if period := signals.Period(j.Target); j.Train > 0 && j.Train < period {
		fmt.Fprintf(stderr, "force: the target lasts %v, so %v of training sees only part of it: raise --train, or check the unit of its times\n", period, j.Train)
	}
	began := time.Now()
	show, erase := progressLine(stderr, began)
	result, err := j.Run(ctx, show)
	erase()
	if err != nil {
		return err
	}
	r := j.report(o.name, result, time.Since(began))
	if err := errors.Join(r.err, ctx.Err()); err != nil {
		return err
	}
	if j.Test > 0 && result.TestRate == 0 {
		fmt.Fprintf(stderr, "force: the network was silent in the test: try raising --g and --q, which were %g and %g\n", j.Network.G, j.Network.Q)
	}
	for _, omission := range r.omissions {
		fmt.Fprintln(stderr, "force:", omission)
	}
	if o.json {
		return r.writeJSON(stdout)
	}
	return r.writeText(stdout)
}

// job is the named experiment with the options applied.
func (o options) job(ctx context.Context) (job, error) {
	t, err := findTask(o.name)
	if err != nil {
		return job{}, err
	}
	j, err := t.prepare(ctx, o.target)
	if err != nil {
		return job{}, err
	}
	j.Record = forcelib.Record{Output: forcelib.Probe{Every: j.Record.Output.Every}}
	for _, change := range o.changes {
		change(&j.Experiment)
	}
	err = j.Validate()
	if bad, ok := errors.AsType[*forcelib.ParameterError](err); ok && flagOfField[bad.Field] != "" {
		return job{}, misuse("%s must be %s, but is %v", flagOfField[bad.Field], bad.Bound, bad.Value)
	} else if err != nil {
		return job{}, err
	}
	return j, j.recordTest()
}

// recordTest keeps the output of the test phase alone, and never thins it:
// a sample every millisecond, or 200 to a period if that is more.
func (j *job) recordTest() error {
	probe, step := &j.Record.Output, j.WithDefaults().Network.Step
	probe.From = j.Settle.Round(step) + j.Train.Round(step)
	if probe.Every == 0 {
		probe.Every = time.Millisecond
		if period := signals.Period(j.Target); period > 0 {
			probe.Every = max(step, min(probe.Every, period/200).Truncate(step))
		}
	}
	if longest := time.Duration(maxScoredValues/j.Target.Dim()) * probe.Every; j.Test > longest {
		return misuse("--test must be at most %v for this target, so that its output fits in 1 GiB, but is %v", longest.Truncate(time.Second), j.Test)
	}
	return nil
}

func (j job) report(name string, result *forcelib.Result, took time.Duration) *report {
	r, period := new(report), signals.Period(j.Target)
	r.add("experiment", name, nil)
	if j.source != "" {
		r.add("target", j.source, nil)
	}
	r.add("outputs", j.Target.Dim(), nil)
	if period > 0 {
		r.add("period_s", period.Seconds(), nil)
	}
	r.add("seed", j.Network.Seed, nil)
	r.add("size", j.Network.Size, nil)
	r.add("g", j.Network.G, nil)
	r.add("q", j.Network.Q, nil)
	r.add("settle_s", j.Settle.Seconds(), nil)
	r.add("train_s", j.Train.Seconds(), nil)
	r.add("test_s", j.Test.Seconds(), nil)
	if output := result.TestOutput(); output.Len() == 0 {
		r.omissions = append(r.omissions, "no scores: the test phase is too short to hold a sample")
	} else {
		r.add("rate_hz", result.TestRate, nil)
		score, err := analysis.LogL2(output, j.Target)
		r.add("log_l2", score, err)
		if period > 0 {
			score, err = analysis.AlignedLogL2(output, j.Target, period)
			r.add("aligned_log_l2", score, err)
		}
		score, err = analysis.Correlation(output, j.Target)
		r.add("correlation", score, err)
		if j.score != nil {
			j.score(r, output)
		}
	}
	r.add("digest", result.Digest, nil)
	r.add("wall_s", took.Round(time.Millisecond).Seconds(), nil)
	return r
}

// progressLine keeps one line up to date if w is a terminal, and otherwise writes nothing.
func progressLine(w io.Writer, began time.Time) (show func(forcelib.Progress), erase func()) {
	if !isTerminal(w) {
		return func(forcelib.Progress) {}, func() {}
	}
	const width = 60
	shown := began
	show = func(p forcelib.Progress) {
		if time.Since(shown) < 200*time.Millisecond {
			return
		}
		shown = time.Now()
		line := fmt.Sprintf("%.1f of %.1f s simulated in %v", p.Done.Seconds(), p.Total.Seconds(), shown.Sub(began).Round(time.Second))
		if p.Learning {
			line += ", learning"
		}
		fmt.Fprintf(w, "\r%-*s", width, line)
	}
	return show, func() { fmt.Fprintf(w, "\r%*s\r", width+2, "") }
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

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
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// maxScoredValues keeps the test phase's output within 1 GiB.
const maxScoredValues = 1 << 27

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parseRunOptions(args, stderr)
	if err == nil {
		err = o.check(o.target.path, o.input.path, o.checkpoint, o.jsonFile())
	}
	if err != nil {
		return err
	}
	began := time.Now()
	j, sim, err := o.prepare(ctx)
	if err != nil {
		return err
	}
	show, erase := progressLine(stderr, began)
	runner := runner{runOptions: o, stderr: stderr, watch: show}
	j.warn(stderr)
	result, err := runner.run(ctx, sim, j.Experiment)
	erase()
	if _, diverged := errors.AsType[*forcelib.DivergenceError](err); diverged {
		runner.finish()
		if advice := o.fitAdvice(j); advice != "" {
			err = fmt.Errorf("%w\nforce: %s", err, advice)
		}
	}
	if err != nil {
		return err
	}
	r := j.report(o.name, result, time.Since(began))
	if err := errors.Join(r.err, ctx.Err()); err != nil {
		return err
	}
	if advice := o.fitAdvice(j); r.failed && advice != "" {
		r.remarks = append(r.remarks, advice)
	}
	for _, remark := range r.remarks {
		fmt.Fprintln(stderr, "force:", remark)
	}
	if err := errors.Join(o.write(sim, result, j.names), r.write(stdout, o.json)); err != nil {
		return err
	}
	runner.finish()
	return nil
}

// jsonFile is the file that describes the experiment, if one does.
func (o options) jsonFile() string {
	if hasExtension(o.name, ".json") {
		return o.name
	}
	return ""
}

// named is the named experiment with its files, before the other options are applied.
func (o options) named(ctx context.Context) (job, error) {
	t, err := findTask(o.name)
	if err != nil {
		return job{}, err
	}
	j, err := t.prepare(ctx, o.target)
	if err == nil && o.input.path != "" {
		var input media.Data
		input, err = o.input.readSignal(ctx)
		j.Input = input.Repeated()
	}
	j.Record = forcelib.Record{Output: forcelib.Probe{Every: j.Record.Output.Every}}
	return j, err
}

// job is the named experiment with the options applied.
func (o options) job(ctx context.Context) (job, error) {
	j, err := o.named(ctx)
	if err != nil {
		return job{}, err
	}
	o.apply(&j.Experiment)
	o.remarkOnGain(j.Experiment)
	err = j.Validate()
	if bad, ok := errors.AsType[*forcelib.ParameterError](err); ok && flagOfField[bad.Field] != "" {
		return job{}, misuse("%s must be %s, but is %v", flagOfField[bad.Field], bad.Bound, bad.Value)
	}
	return j, err
}

// recordTest keeps the output of the test phase alone, and never thins it. With spikes, it keeps all of those too.
func (j *job) recordTest(spikes bool) error {
	probe := analysis.ScoringProbe(j.Experiment)
	j.Record.Output, j.Record.Activity, j.Record.Spikes = probe, forcelib.Probe{From: probe.From}, forcelib.Nothing().Spikes
	if spikes {
		j.Record.Spikes = forcelib.Probe{Neurons: forcelib.First(j.Network.Size), From: probe.From}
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
	if result.TestOutput().Len() == 0 {
		r.remarks = append(r.remarks, "no scores: the test phase is too short to hold a sample")
	} else {
		j.addScores(r, result)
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

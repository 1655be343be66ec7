package main

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"

	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// warn says what is likely to spoil the training.
func (j job) warn(stderr io.Writer) {
	if period := signals.Period(j.Target); j.Train > 0 && j.Train < period {
		fmt.Fprintf(stderr, "force: the target lasts %v, so %v of training sees only part of it: "+
			"raise --train, or check the unit of its times\n", period, j.Train)
	}
	for line := range strings.Lines(j.Warning()) {
		fmt.Fprintln(stderr, "force: warning:", strings.TrimSpace(line))
	}
}

// warnOfPoints gives the warnings of a grid's first and last points, where its levels are most extreme, each once.
func warnOfPoints(stderr io.Writer, points []sweep.Point) {
	said := map[string]bool{}
	for _, p := range []sweep.Point{points[0], points[len(points)-1]} {
		for line := range strings.Lines(p.Experiment.Warning()) {
			line = strings.TrimSpace(line)
			if !said[line] {
				fmt.Fprintln(stderr, "force: warning:", line)
			}
			said[line] = true
		}
	}
}

// fitAdvice points from a failed training on --target to the command that needs no settings, if that can read it.
func (o options) fitAdvice(j job) string {
	_, melody := j.Target.(signals.Melody)
	if o.target.path == "" || j.Train == 0 || melody {
		return ""
	}
	advice := "to have all settings chosen for this target, try: force fit " + shellWord(o.target.path)
	if o.target.Options != (media.Options{}) {
		advice += " (with the same options for reading it)"
	}
	return advice
}

var plainWord = regexp.MustCompile(`^[\pL\d_./+:@,=-]+$`)

// shellWord is text as one word of a shell's command.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// prepare is the job of a command that takes an experiment, and does not run it.
func prepare(ctx context.Context, command string, args []string, stderr io.Writer) (options, job, error) {
	o := newOptions(stderr)
	if err := o.parse(command, o.experimentFlags(command), args); err != nil {
		return *o, job{}, err
	}
	j, err := o.job(ctx)
	return *o, j, err
}

func describe(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	_, j, err := prepare(ctx, "describe", args, stderr)
	if err != nil {
		return err
	}
	text, err := media.EncodeExperiment(j.Experiment)
	if err == nil {
		_, err = stdout.Write(text)
	}
	return err
}

func suggest(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, j, err := prepare(ctx, "suggest", args, stderr)
	if err != nil {
		return err
	}
	j.warn(stderr)
	q, err := j.SuggestQ(ctx)
	if err != nil {
		return err
	}
	r := new(report)
	r.add("g", j.Network.G, nil)
	r.add("q", rounded(q, 2), nil)
	return r.write(stdout, o.json)
}

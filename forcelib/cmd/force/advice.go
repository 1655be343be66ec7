package main

import (
	"context"
	"io"

	"example.org/spikeforce/forcelib/media"
)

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

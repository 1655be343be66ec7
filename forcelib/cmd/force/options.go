package main

import (
	"errors"
	"flag"
	"io"
	"strconv"
	"time"

	"example.org/spikeforce/forcelib"
)

// options are the arguments of force run.
type options struct {
	name, target string
	json         bool
	changes      []func(*forcelib.Experiment)
}

// flagOfField names the option that sets a field of an experiment.
var flagOfField = map[string]string{"Network.Size": "--size", "Network.G": "--g", "Network.Q": "--q", "Settle": "--settle", "Train": "--train", "Test": "--test"}

func parseOptions(args []string) (options, error) {
	var o options
	flags := flag.NewFlagSet("force run", flag.ContinueOnError)
	override(&o, flags, "seed", "a whole number from 0 up", parseSeed, func(e *forcelib.Experiment) *uint64 { return &e.Network.Seed })
	override(&o, flags, "size", "a whole number", strconv.Atoi, func(e *forcelib.Experiment) *int { return &e.Network.Size })
	override(&o, flags, "g", "a number", parseNumber, func(e *forcelib.Experiment) *float64 { return &e.Network.G })
	override(&o, flags, "q", "a number", parseNumber, func(e *forcelib.Experiment) *float64 { return &e.Network.Q })
	const duration = "a time with its unit, such as 5s or 500ms"
	override(&o, flags, "settle", duration, time.ParseDuration, func(e *forcelib.Experiment) *time.Duration { return &e.Settle })
	override(&o, flags, "train", duration, time.ParseDuration, func(e *forcelib.Experiment) *time.Duration { return &e.Train })
	override(&o, flags, "test", duration, time.ParseDuration, func(e *forcelib.Experiment) *time.Duration { return &e.Test })
	flags.BoolVar(&o.json, "json", false, "")
	flags.Func("target", "", func(path string) error {
		if o.target = path; path == "" {
			return errors.New("want the name of a file")
		}
		return nil
	})
	names, err := parseAnywhere(flags, args)
	switch {
	case err != nil:
		return o, err
	case len(names) == 0:
		return o, misuse("run needs the name of an experiment: force list shows them")
	case len(names) > 1:
		return o, misuse("run takes one experiment, but was given %q", names)
	}
	o.name = names[0]
	return o, nil
}

func parseSeed(text string) (uint64, error) { return strconv.ParseUint(text, 10, 64) }

func parseNumber(text string) (float64, error) { return strconv.ParseFloat(text, 64) }

// override defines a flag that, if given, replaces a field of the experiment.
func override[T any](o *options, flags *flag.FlagSet, name, want string, parse func(string) (T, error), field func(*forcelib.Experiment) *T) {
	flags.Func(name, "", func(text string) error {
		value, err := parse(text)
		if err != nil {
			return errors.New("want " + want)
		}
		o.changes = append(o.changes, func(e *forcelib.Experiment) { *field(e) = value })
		return nil
	})
}

// parseAnywhere parses flags before, between and after the other arguments, which it returns.
func parseAnywhere(flags *flag.FlagSet, args []string) (others []string, err error) {
	flags.SetOutput(io.Discard)
	for {
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, usageError{err}
		}
		if flags.NArg() == 0 {
			return others, nil
		}
		others, args = append(others, flags.Arg(0)), flags.Args()[1:]
	}
}

package main

import (
	"cmp"
	"errors"
	"flag"
	"io"
	"strconv"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

const experimentUsage = `The experiment:
  --seed N       picks the weights, the initial voltages and the noise (default 0)
  --size N       number of neurons
  --g X, --q X   strengths of the static weights and of the feedback
  --settle D     time before training, such as 5s, 500ms or 0s
  --train D      time with learning on
  --test D       time with learning off
  --noise X      size of each neuron's noise current
  --forgetting X RLS's forgetting factor, from 0.9 to 1
  --target FILE  what to learn, played end to end: a table, an array, a recording in NWB, a sound,
                 a video, pictures, or the kind of file that force list names
  --scale        learn the target at unit size, and give the output in its own units
  --input FILE, --input-gain X
                 an input, and the size of its weights
  --json         print one JSON object

` + ownUsage

// options name an experiment, and change it.
type options struct {
	name          string
	target, input source
	scale, json   bool
	matrixFiles   []string // for each of matrixOptions, its file or ""
	changes       []func(*forcelib.Experiment)
	given         map[string]bool // the names of the flags on the command line
}

func newOptions(stderr io.Writer) *options {
	return &options{target: source{remarks: stderr}, input: source{remarks: stderr}}
}

// runOptions are the arguments of force run.
type runOptions struct {
	*options
	outputs
	load, checkpoint string
	every            time.Duration
	rewind           bool
}

// flagOfField names the option that sets a field of an experiment.
var flagOfField = map[string]string{
	"Network.Size": "--size", "Network.G": "--g", "Network.Q": "--q", "Settle": "--settle", "Train": "--train", "Test": "--test",
	"Network.InputGain": "--input-gain", "Network.Noise": "--noise", "RLS.Forgetting": "--forgetting",
	"Network.StaticWeights": "--static-weights", "Network.Encoders": "--encoders", "Network.Bias": "--bias",
	"Network.InputWeights": "--input-weights", "Network.Feedback": "--feedback", "Teach": "--teach",
}

const wantDuration = "a time with its unit, such as 5s or 500ms"

func parseRunOptions(args []string, stderr io.Writer) (runOptions, error) {
	o := runOptions{options: newOptions(stderr)}
	flags := o.experimentFlags("run")
	o.outputs.flags(flags)
	fileFlag(flags, "load", &o.load)
	flags.BoolVar(&o.rewind, "rewind", false, "")
	fileFlag(flags, "checkpoint", &o.checkpoint)
	flags.Func("checkpoint-every", "", func(text string) (err error) {
		if o.every, err = time.ParseDuration(text); err != nil || o.every <= 0 {
			return errors.New("want " + wantDuration)
		}
		return nil
	})
	err := o.parse("run", flags, args)
	if err == nil {
		err = o.check(o.matrixFiles...)
	}
	if err == nil && o.rewind && o.load == "" {
		err = misuse("--rewind needs --load: a new network starts at 0 anyway")
	}
	return o, err
}

// experimentFlags defines the options of the commands that take a single experiment.
func (o *options) experimentFlags(command string) *flag.FlagSet {
	flags := o.commonFlags(command)
	override(o, flags, "seed", "a whole number from 0 up", parseSeed, func(e *forcelib.Experiment) *uint64 { return &e.Network.Seed })
	override(o, flags, "size", "a whole number", strconv.Atoi, func(e *forcelib.Experiment) *int { return &e.Network.Size })
	override(o, flags, "g", "a number", parseNumber, func(e *forcelib.Experiment) *float64 { return &e.Network.G })
	override(o, flags, "q", "a number", parseNumber, func(e *forcelib.Experiment) *float64 { return &e.Network.Q })
	flags.BoolVar(&o.json, "json", false, "")
	return flags
}

// commonFlags defines the options that a sweep has too.
func (o *options) commonFlags(command string) *flag.FlagSet {
	flags := flag.NewFlagSet("force "+command, flag.ContinueOnError)
	override(o, flags, "settle", wantDuration, time.ParseDuration, func(e *forcelib.Experiment) *time.Duration { return &e.Settle })
	override(o, flags, "train", wantDuration, time.ParseDuration, func(e *forcelib.Experiment) *time.Duration { return &e.Train })
	override(o, flags, "test", wantDuration, time.ParseDuration, func(e *forcelib.Experiment) *time.Duration { return &e.Test })
	override(o, flags, "input-gain", "a number", parseNumber, func(e *forcelib.Experiment) *float64 { return &e.Network.InputGain })
	override(o, flags, "noise", "a number", parseNumber, func(e *forcelib.Experiment) *float64 { return &e.Network.Noise })
	override(o, flags, "forgetting", "a number", parseNumber, func(e *forcelib.Experiment) *float64 { return &e.RLS.Forgetting })
	fileFlag(flags, "target", &o.target.path)
	fileFlag(flags, "input", &o.input.path)
	o.target.flags(flags, "")
	o.input.flags(flags, "input-")
	o.ownFlags(flags)
	flags.BoolVar(&o.scale, "scale", false, "")
	return flags
}

// parse reads the flags, and the one name among them.
func (o *options) parse(command string, flags *flag.FlagSet, args []string) error {
	o.watchRepeats(flags)
	names, err := parseAnywhere(flags, args)
	switch {
	case err != nil:
		return err
	case len(names) == 0:
		return misuse("%s needs the name of an experiment: force list shows them", command)
	case len(names) > 1:
		return misuse("%s takes one experiment, but was given %q", command, names)
	}
	o.name, o.given = names[0], map[string]bool{}
	flags.Visit(func(f *flag.Flag) { o.given[f.Name] = true })
	if o.input.path == "" && o.input.Options != (media.Options{}) {
		return misuse("the options for reading an input need --input")
	}
	o.input.Rate = cmp.Or(o.input.Rate, o.target.Rate)
	if o.target.path == "" && o.input.path == "" && o.target.Options != (media.Options{}) {
		return misuse("options such as --rate and --columns say how to read --target, which is not given")
	}
	o.remarkOnReading()
	return o.readMatrices()
}

func (o options) apply(e *forcelib.Experiment) {
	for _, change := range o.changes {
		change(e)
	}
	if o.scale {
		*e = e.Rescaled()
	}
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

package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

const fitUsage = `Options of fit, besides those for reading a file:
  --input FILE   learn FILE as the answer to this input
  --save FILE    save the network, for force play
  --output FILE  write what it makes, as .csv or .npz; a song also as .wav, and a movie as .gif
  --plot FILE    draw target, output, spikes and error, as .png, .svg or .pdf
  --size N, --seed N, --json
  --neuron M     lif (the default), izhikevich, theta, or a file of JSON with a neuron

`

// fitOptions are the arguments of force fit.
type fitOptions struct {
	target, input source
	job           fit.Job
	files         outputs
	neuron        string
	json          bool
}

func parseFitOptions(args []string, stderr io.Writer) (*fitOptions, error) {
	o := &fitOptions{target: source{remarks: stderr}, input: source{remarks: stderr}}
	flags := flag.NewFlagSet("force fit", flag.ContinueOnError)
	o.target.flags(flags, "")
	o.input.flags(flags, "input-")
	fileFlag(flags, "input", &o.input.path)
	o.files.playbackFlags(flags, "save", "output", "plot")
	flags.StringVar(&o.neuron, "neuron", "lif", "")
	flags.Uint64Var(&o.job.Seed, "seed", 0, "")
	flags.Func("size", "", func(text string) (err error) {
		o.job.Size, err = strconv.Atoi(text)
		if err != nil || o.job.Size < 1 {
			return errors.New("want a whole number from 1 up")
		}
		return nil
	})
	flags.BoolVar(&o.json, "json", false, "")
	paths, err := parseAnywhere(flags, args)
	switch {
	case err != nil:
		return nil, err
	case len(paths) != 1:
		return nil, misuse("fit takes one file to learn, but was given %q", paths)
	case o.input.path == "" && o.input.Options != (media.Options{}):
		return nil, misuse("the options for reading an input need --input")
	}
	o.target.path = paths[0]
	return o, o.files.check(o.target.path, o.input.path, o.neuron)
}

func runFit(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parseFitOptions(args, stderr)
	if err != nil {
		return err
	}
	began := time.Now()
	if err := o.read(ctx); err != nil {
		return err
	}
	show, erase := progressLine(stderr, began)
	told := 0
	result, err := fit.Run(ctx, o.job, func(p fit.Progress) {
		for ; told < len(p.Attempts); told++ {
			erase()
			fmt.Fprintf(stderr, "force: attempt %d: %v\n", told+1, p.Attempts[told])
		}
		show(p.Progress)
	})
	erase()
	if err != nil {
		return err
	}
	for _, remark := range result.Remarks {
		fmt.Fprintln(stderr, "force:", remark)
	}
	if result.Diagnosis.Verdict != analysis.Learned {
		fmt.Fprintln(stderr, "force:", result.Diagnosis)
	}
	r := o.report(result, time.Since(began))
	return errors.Join(o.write(ctx, result, stderr), r.write(stdout, o.json))
}

// read fills the job from the files.
func (o *fitOptions) read(ctx context.Context) (err error) {
	o.job.Neuron, err = namedNeuron(o.neuron)
	if err != nil {
		return err
	}
	o.job.Target, err = readTargetOrMelody(ctx, o.target)
	if err != nil {
		return err
	}
	format := o.job.Target.Format
	isSong := format == "melody" || format == "audio" && o.input.path == ""
	switch {
	case hasExtension(o.files.output, ".wav") && !isSong:
		return misuse("only a song or a melody can be written as WAV: use .csv or .npz for --output")
	case hasExtension(o.files.output, ".gif") && o.job.Target.Height == 0:
		return misuse("only a movie can be written as GIF: use .csv or .npz for --output")
	case o.input.path == "":
		return nil
	}
	o.input.Rate = cmp.Or(o.input.Rate, o.target.Rate)
	o.job.Input, err = o.input.readSignal(ctx)
	return err
}

func namedNeuron(name string) (forcelib.Neuron, error) {
	switch {
	case name == "lif":
		return forcelib.LIF(), nil
	case name == "izhikevich":
		return forcelib.Izhikevich(), nil
	case name == "theta":
		return forcelib.Theta(), nil
	case hasExtension(name, ".json"):
		return loadNeuron(name)
	}
	return nil, misuse("--neuron must be lif, izhikevich, theta or a file that ends in .json, but is %q", name)
}

// startsAsMelody matches a text whose first line that is no comment sets the slot, or has only notes and spaces.
var startsAsMelody = regexp.MustCompile(`\A(\s*#.*\n)*\s*(slot\s|(([A-G][#b]?\d?-*|[.|]) *)+(#.*)?(\r?\n|\z))`)

// readTargetOrMelody takes a text for a melody if it is one, and blames it as a melody if it is no table either.
func readTargetOrMelody(ctx context.Context, file source) (media.Data, error) {
	tune, notMelody := signals.Melody{}, error(nil)
	if isRegular(file.path) && file.Options == (media.Options{}) {
		text, _ := plaintext.ReadFile(file.path, 1<<20) // What is wrong with the file will show when it is read as data.
		if startsAsMelody.MatchString(text) {
			tune, notMelody = signals.ReadMelody(file.path)
		}
	}
	if notMelody == nil && tune.Dim() > 0 {
		return fit.Melody(tune), nil
	}
	d, err := file.read(ctx)
	if err != nil && notMelody != nil {
		err = fmt.Errorf("%w; nor is it a melody: %w", err, notMelody)
	}
	return d, err
}

func (o *fitOptions) report(result *fit.Result, took time.Duration) *report {
	r, settings := new(report), result.Settings
	r.add("target", o.target.path, nil)
	if names := result.Network.Names(); names != nil {
		r.add("names", names, nil)
	}
	r.add("seed", o.job.Seed, nil)
	r.add("size", settings.Size, nil)
	r.add("g", settings.G, nil)
	r.add("q", settings.Q, nil)
	r.add("train_s", result.Experiment.Train.Seconds(), nil)
	conditions := len(result.Network.Conditions())
	switch {
	case result.LinearErrors != nil:
		r.add("linear_errors", result.LinearErrors, nil)
	case settings.ExternalClock:
		r.add("clock", "external", nil)
	default:
		r.add("clock", "own", nil)
	}
	if conditions > 0 {
		r.add("conditions", conditions, nil)
	} else if result.LinearErrors == nil {
		r.add("period_s", tidy(signals.Period(result.Experiment.Target).Seconds()), nil)
		r.add("period_drift", result.Drift, nil)
	}
	r.add("errors", result.Errors, nil)
	r.add("error", result.Error, nil)
	r.add("correlation", result.Correlation, nil)
	if len(result.Verdicts) > 1 || o.json {
		r.add("diagnoses", result.Verdicts, nil)
	}
	r.add("diagnosis", string(result.Diagnosis.Verdict), nil)
	r.add("rate_hz", result.Rate, nil)
	if o.json {
		r.add("advice", result.Diagnosis.Advice, nil)
		r.add("remarks", append([]string{}, result.Remarks...), nil)
		r.add("attempts", attemptsAsJSON(result.Attempts), nil)
	}
	r.add("digest", result.Network.Simulation.Digest(), nil)
	r.add("wall_s", took.Round(time.Millisecond).Seconds(), nil)
	return r
}

func attemptsAsJSON(attempts []fit.Attempt) (all []map[string]any) {
	for _, a := range attempts {
		fields := map[string]any{"settings": a.Settings.String(), "error": a.Error}
		if a.Failure != "" {
			fields["error"], fields["failure"] = nil, a.Failure
		}
		all = append(all, fields)
	}
	return all
}

// write tries every file, whatever becomes of the others.
func (o *fitOptions) write(ctx context.Context, result *fit.Result, stderr io.Writer) error {
	return errors.Join(
		ifNamed(o.files.save, result.Network.Save),
		ifNamed(o.files.plot, func(path string) error { return result.Figure().Save(path) }),
		ifNamed(o.files.output, func(path string) error {
			if result.LinearErrors != nil { // Only the held-out stretch is a fair sample.
				return media.SaveSeries(path, result.Output, result.Network.Names()...)
			}
			_, err := perform(ctx, result.Network, fit.Request{}, outputs{output: path}, stderr)
			return err
		}))
}

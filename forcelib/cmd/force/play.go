package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/media"
)

const playUsage = `Options of play:
  --for D        how long (default: one period, one condition, or all of the input)
  --input FILE   a new input, from its start
  --condition K  which condition, by its name or its number from 1 (default: all, in turn)
  --output FILE  as for fit
  --spikes FILE  write all spikes, as .csv or .npz
  --plot FILE, --json

`

// rasterNeurons is how many neurons a plot shows.
const rasterNeurons = 50

// playOptions are the arguments of force play.
type playOptions struct {
	path, condition string
	input           source
	request         fit.Request
	files           outputs
	trials          trialOptions
	json            bool
}

func parsePlayOptions(args []string, stderr io.Writer) (*playOptions, error) {
	o := &playOptions{input: source{remarks: stderr}}
	flags := flag.NewFlagSet("force play", flag.ContinueOnError)
	fileFlag(flags, "input", &o.input.path)
	o.input.flags(flags, "input-")
	o.files.playbackFlags(flags, "output", "spikes", "plot")
	flags.StringVar(&o.condition, "condition", "", "")
	flags.Func("for", "", func(text string) (err error) {
		o.request.For, err = time.ParseDuration(text)
		if err != nil || o.request.For <= 0 {
			return errors.New("want " + wantDuration)
		}
		return nil
	})
	o.trials.flags(flags, &o.request)
	flags.BoolVar(&o.json, "json", false, "")
	// The input is the only file to read, so its options need no prefix, where their names are free.
	o.input.freeFlags(flags)
	paths, err := parseAnywhere(flags, args)
	switch {
	case err != nil:
		return nil, err
	case len(paths) != 1:
		return nil, misuse("play takes one saved network, but was given %q", paths)
	case o.input.path == "" && o.input.Options != (media.Options{}):
		return nil, misuse("the options for reading an input need --input")
	}
	o.path = paths[0]
	return o, o.files.check(o.path, o.input.path)
}

func play(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parsePlayOptions(args, stderr)
	if err != nil {
		return err
	}
	network, err := fit.Load(o.path)
	if err != nil {
		return err
	}
	err = o.trials.apply(&o.request, network)
	if err == nil && o.condition != "" {
		o.request.Condition, err = conditionNumber(o.condition, network.Conditions())
	}
	if err == nil && o.input.path != "" {
		o.request.Input, err = o.input.readSignal(ctx)
	}
	if err != nil {
		return err
	}
	played, err := perform(ctx, network, o.request, o.files, stderr)
	if err != nil {
		return err
	}
	r, output := new(report), played.Output
	r.add("network", o.path, nil)
	r.add("channels", output.Dim, nil)
	if names := network.Names(); names != nil {
		r.add("names", names, nil)
	}
	r.add("samples", output.Len(), nil)
	r.add("duration_s", tidy((output.Time(output.Len()) - output.Start).Seconds()), nil)
	r.add("rate_hz", played.Rate, nil)
	return r.write(stdout, o.json)
}

// conditionNumber finds a condition by its name, or else by its number from 1.
func conditionNumber(text string, names []string) (int, error) {
	if len(names) == 0 {
		return 0, misuse("--condition is given, but the network has no conditions")
	}
	if k := slices.Index(names, text); k >= 0 {
		return k + 1, nil
	}
	number, err := strconv.Atoi(text)
	if err != nil || number < 1 || number > len(names) {
		return 0, misuse("--condition must be a number from 1 to %d, or one of %.300s, but is %q",
			len(names), fmt.Sprintf("%q", names), text)
	}
	return number, nil
}

// perform plays a network, and writes the files.
func perform(
	ctx context.Context, network *fit.Network, request fit.Request, files outputs, stderr io.Writer,
) (*fit.Playback, error) {
	size := network.Simulation.Parameters().Network.Size
	switch {
	case files.spikes != "":
		request.Neurons = forcelib.First(size)
	case files.plot != "":
		request.Neurons = forcelib.First(min(size, rasterNeurons))
	}
	show, erase := progressLine(stderr, time.Now())
	played, err := network.Play(ctx, request, show)
	erase()
	if err != nil {
		return nil, err
	}
	for _, remark := range played.Remarks {
		fmt.Fprintln(stderr, "force:", remark)
	}
	return played, errors.Join(
		ifNamed(files.output, func(path string) error { return played.Save(ctx, path) }),
		ifNamed(files.spikes, func(path string) error { return media.SaveSpikes(path, played.Spikes) }),
		ifNamed(files.plot, func(path string) error { return played.Figure().Save(path) }))
}

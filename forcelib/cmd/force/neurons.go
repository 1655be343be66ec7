package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/internal/cache"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

const neuronsUsage = `Options of fit-neurons, besides those for reading a file:
  --rounds N     of training, with each condition once (default 30)
  --trials N     for each condition, in the test (default 200); a name is still the table of trials
  --size N       neurons in all; those past the recorded ones are hidden, and keep time
  --save FILE, --plot FILE, --seed N, --json

Options of play, for a network of fit-neurons, whose output is PSTHs:
  --trials N     for each condition (default 200)
  --seed N       picks their noise
  --lesion LIST  silence these neurons: names, numbers from 1 and ranges, as in 3-8,12
  --current X --into LIST [--during FROM:TO]
                 add a current, where 1 takes a neuron from reset to threshold; times as in 0.5s:1s

`

// neuronOptions are the arguments of force fit-neurons.
type neuronOptions struct {
	rates source
	job   fit.NeuronJob
	files outputs
	json  bool
}

func setCount(count *int) func(text string) error {
	return func(text string) (err error) {
		*count, err = strconv.Atoi(text)
		if err != nil || *count < 1 {
			return errors.New("want a whole number from 1 up")
		}
		return nil
	}
}

func parseNeuronOptions(args []string, stderr io.Writer) (*neuronOptions, error) {
	o := &neuronOptions{rates: source{remarks: stderr}}
	flags := flag.NewFlagSet("force fit-neurons", flag.ContinueOnError)
	o.files.playbackFlags(flags, "save", "plot")
	flags.Func("rounds", "", setCount(&o.job.Rounds))
	flags.Func("size", "", setCount(&o.job.Size))
	flags.Uint64Var(&o.job.Seed, "seed", 0, "")
	flags.BoolVar(&o.json, "json", false, "")
	flags.Func("trials", "", func(text string) error {
		_, err := parseNumber(text)
		if err == nil {
			return setCount(&o.job.Trials)(text)
		}
		o.rates.Trials = text
		return nil
	})
	o.rates.freeFlags(flags)
	paths, err := parseAnywhere(flags, args)
	if err != nil {
		return nil, err
	}
	if len(paths) != 1 {
		return nil, misuse("fit-neurons takes one file of rates or spike times, but was given %q", paths)
	}
	o.rates.path = paths[0]
	return o, o.files.check(o.rates.path, o.rates.Trials)
}

// freeFlags defines those of the options for reading whose names are not yet taken, without a prefix.
func (s *source) freeFlags(flags *flag.FlagSet) {
	plain := flag.NewFlagSet("", flag.ContinueOnError)
	s.flags(plain, "")
	plain.VisitAll(func(f *flag.Flag) {
		if flags.Lookup(f.Name) == nil {
			flags.Var(f.Value, f.Name, "")
		}
	})
}

func fitNeurons(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, err := parseNeuronOptions(args, stderr)
	if err != nil {
		return err
	}
	began := time.Now()
	o.job.Rates, err = o.rates.readAsItIs(ctx)
	if err != nil {
		return err
	}
	o.job.Checkpoint = neuronCheckpoint(o.job, stderr)
	show, erase := progressLine(stderr, began)
	result, err := fit.Neurons(ctx, o.job, show)
	erase()
	if bad, ok := errors.AsType[*forcelib.ParameterError](err); ok {
		field := strings.TrimPrefix(bad.Field, "Network.")
		if slices.Contains([]string{"Size", "Rounds", "Trials"}, field) {
			return misuse("--%s must be %s, but is %v", strings.ToLower(field), bad.Bound, bad.Value)
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", o.rates.path, err)
	}
	for _, remark := range result.Remarks {
		fmt.Fprintln(stderr, "force:", remark)
	}
	err = errors.Join(
		ifNamed(o.files.save, result.Network.Save),
		ifNamed(o.files.plot, func(path string) error { return result.Figure().Save(path) }),
		o.report(result, time.Since(began)).write(stdout, o.json))
	if err == nil {
		os.Remove(o.job.Checkpoint.Path)
	}
	return err
}

// neuronCheckpoint is a file in the cache's folder that only this job would use.
func neuronCheckpoint(job fit.NeuronJob, stderr io.Writer) forcelib.Checkpoint {
	warn := cache.Once(func(err error) { fmt.Fprintln(stderr, "force: warning:", err) })
	k := key.For("force fit-neurons")
	k.Fit()
	k.Value(job)
	name, noName := k.Sum()
	folder, noFolder := cache.Open()
	err := errors.Join(noName, noFolder)
	if err != nil {
		warn(fmt.Errorf("there will be no checkpoints: %w", err))
		return forcelib.Checkpoint{}
	}
	folder.Trim()
	return cache.Checkpoint(folder, name, warn)
}

func (o *neuronOptions) report(result *fit.NeuronResult, took time.Duration) *report {
	r, sim := new(report), result.Network.Simulation
	r.add("rates", o.rates.path, nil)
	r.add("neurons", result.Recorded[0].Dim, nil)
	r.add("conditions", len(result.Recorded), nil)
	r.add("size", sim.Parameters().Network.Size, nil)
	r.add("seed", o.job.Seed, nil)
	r.add("rounds", result.Rounds, nil)
	r.add("trials", result.Trials, nil)
	r.add("variance_explained", result.Explained, nil)
	r.add("median_correlation", result.Correlation, nil)
	if result.HeldOutTrials > 0 {
		r.add("held_out_trials", result.HeldOutTrials, nil)
		r.add("held_out_variance_explained", result.HeldOut.Explained, nil)
		r.add("held_out_ceiling", result.Ceiling, nil)
		r.add("held_out_median_correlation", result.HeldOut.Correlation, nil)
	}
	if o.json {
		r.add("remarks", append([]string{}, result.Remarks...), nil)
	}
	r.add("digest", sim.Digest(), nil)
	r.add("wall_s", took.Round(time.Millisecond).Seconds(), nil)
	return r
}

// trialOptions are the lists of neurons for force play, which only the network can make sense of.
type trialOptions struct{ lesion, into string }

func (o *trialOptions) flags(flags *flag.FlagSet, r *fit.Request) {
	flags.Func("trials", "", setCount(&r.Trials))
	flags.Uint64Var(&r.Seed, "seed", 0, "")
	flags.StringVar(&o.lesion, "lesion", "", "")
	flags.StringVar(&o.into, "into", "", "")
	flags.Func("current", "", func(text string) (err error) {
		r.Stimulus.Current, err = parseNumber(text)
		if err != nil || !(r.Stimulus.Current >= -1e3 && r.Stimulus.Current <= 1e3) {
			return errors.New("want a number from -1000 to 1000")
		}
		return nil
	})
	flags.Func("during", "", func(text string) error {
		from, to, _ := strings.Cut(text, ":")
		var badFrom, badTo error
		r.Stimulus.From, badFrom = time.ParseDuration(from)
		r.Stimulus.To, badTo = time.ParseDuration(to)
		if badFrom != nil || badTo != nil || r.Stimulus.From >= r.Stimulus.To {
			return errors.New("want a time and a later one, such as 0.5s:1s")
		}
		return nil
	})
}

func (o trialOptions) apply(r *fit.Request, network *fit.Network) (err error) {
	r.Lesion, err = neuronList("lesion", o.lesion, network)
	if err != nil {
		return err
	}
	r.Stimulus.Neurons, err = neuronList("into", o.into, network)
	return err
}

// neuronList reads names, numbers from 1 and ranges. A name comes first, as it does in --columns.
func neuronList(option, list string, network *fit.Network) (neurons []int, err error) {
	if list == "" {
		return nil, nil
	}
	names, size := network.Names(), network.Simulation.Parameters().Network.Size
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		if j := slices.Index(names, item); j >= 0 {
			neurons = append(neurons, j)
			continue
		}
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, badFirst := strconv.Atoi(from)
		last, badLast := strconv.Atoi(to)
		if badFirst != nil || badLast != nil || first < 1 || last < first || last > size {
			return nil, misuse("--%s takes names, and numbers or ranges from 1 to %d, but has %q", option, size, item)
		}
		neurons = append(neurons, forcelib.First(last)[first-1:]...)
	}
	return neurons, nil
}

package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/spikeforce/forcelib/sweep"
)

const sweepUsage = `Options of sweep:
  --out DIR      the folder for the points, results.csv and the heat maps
  --g LIST, --q LIST, --size LIST, --decay LIST
                 values to try, as 1e3,2e3,5e3 or FIRST:LAST:COUNT; decay is in ms
  --seeds N      try the seeds 0 to N-1
  --coarse       for one of the meshes below, take the coarser one of data/sweeps
  --collect      run nothing, and write out what DIR holds
  --slurm        run as a Slurm job array; DIR must be shared with the nodes
  --partition P, --time T, --mem M
                 for each task, as sbatch takes them
  --tasks N      most tasks in the array (default 200)
  --sbatch OPT   one more option for sbatch, such as --account=lab; may be repeated

For sweep, NAME may also be one of the supplement's full meshes:
`

// maxPoints is forty times the paper's three largest sweeps together.
const maxPoints = 1_000_000

// sweepOptions are the arguments of force sweep.
type sweepOptions struct {
	*options
	out              string
	lists            map[string][]float64 // by the name of the option
	seeds            int
	coarse           bool
	onSlurm, collect bool
	slurm            sweep.Slurm
}

func parseSweepOptions(args []string, stderr io.Writer) (sweepOptions, error) {
	o := sweepOptions{options: newOptions(stderr), lists: map[string][]float64{}}
	flags := o.commonFlags("sweep")
	for _, name := range []string{"size", "decay", "g", "q"} {
		flags.Func(name, "", func(text string) (err error) {
			o.lists[name], err = parseList(text, name == "size")
			return err
		})
	}
	for name, count := range map[string]*int{"seeds": &o.seeds, "tasks": &o.slurm.Tasks} {
		flags.Func(name, "", func(text string) (err error) {
			if *count, err = strconv.Atoi(text); err != nil || *count < 1 {
				return errors.New("want a count from 1 up")
			}
			return nil
		})
	}
	flags.StringVar(&o.out, "out", "", "")
	flags.BoolVar(&o.coarse, "coarse", false, "")
	flags.BoolVar(&o.collect, "collect", false, "")
	flags.BoolVar(&o.onSlurm, "slurm", false, "")
	flags.StringVar(&o.slurm.Partition, "partition", "", "")
	flags.StringVar(&o.slurm.Time, "time", "", "")
	flags.StringVar(&o.slurm.Memory, "mem", "", "")
	flags.Func("sbatch", "", func(option string) error {
		if o.slurm.Options = append(o.slurm.Options, option); !strings.HasPrefix(option, "-") {
			return errors.New("want one option of sbatch, such as --account=lab")
		}
		return nil
	})
	err := o.parse("sweep", flags, args)
	flags.Visit(func(f *flag.Flag) {
		if err == nil && !o.onSlurm && slices.Contains([]string{"partition", "time", "mem", "tasks", "sbatch"}, f.Name) {
			err = misuse("--%s is for a cluster: add --slurm", f.Name)
		}
	})
	if err == nil && o.out == "" {
		err = misuse("sweep needs --out, a folder for its results")
	}
	return o, err
}

// parseList reads numbers with commas between them, or FIRST:LAST:COUNT.
func parseList(text string, whole bool) ([]float64, error) {
	bad := errors.New("want distinct numbers such as 1e3,2e3,5e3, or evenly spaced ones as FIRST:LAST:COUNT")
	separator := ","
	if strings.Contains(text, ":") {
		separator = ":"
	}
	var xs []float64
	for word := range strings.SplitSeq(text, separator) {
		x, err := parseNumber(strings.TrimSpace(word))
		if err != nil || !(math.Abs(x) < 1e15) {
			return nil, bad
		}
		xs = append(xs, x)
	}
	if separator == ":" {
		if len(xs) != 3 || xs[2] < 2 || xs[2] > maxPoints || xs[2] != math.Trunc(xs[2]) {
			return nil, bad
		}
		xs = spaced(xs[0], xs[1], int(xs[2]))
	}
	if whole && slices.ContainsFunc(xs, func(x float64) bool { return x != math.Trunc(x) }) {
		return nil, errors.New("want whole numbers")
	}
	if len(slices.Compact(slices.Sorted(slices.Values(xs)))) < len(xs) {
		return nil, bad
	}
	return xs, nil
}

// spaced is n evenly spaced numbers.
func spaced(first, last float64, n int) []float64 {
	xs := make([]float64, n)
	for k := range xs {
		xs[k] = tidy(first + (last-first)*float64(k)/float64(n-1))
	}
	return xs
}

func (o sweepOptions) axes() (axes []sweep.Axis) {
	if list := o.lists["size"]; list != nil {
		sizes := make([]int, len(list))
		for k, x := range list {
			sizes[k] = int(x)
		}
		axes = append(axes, sweep.Size(sizes...))
	}
	for _, axis := range []sweep.Axis{sweep.Decay(o.lists["decay"]...), sweep.G(o.lists["g"]...), sweep.Q(o.lists["q"]...), sweep.Seeds(min(o.seeds, maxPoints+1))} {
		if len(axis.Levels) > 0 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// sweep is the named sweep or experiment, crossed with the axes that the options give.
func (o sweepOptions) sweep(ctx context.Context, stderr io.Writer) (sweep.Sweep, error) {
	base, err := o.base(ctx, stderr)
	if err != nil {
		return base, err
	}
	axes, points := o.axes(), float64(len(base.Points))
	for _, axis := range axes {
		if points *= float64(len(axis.Levels)); slices.Contains(base.Points[0].Axes, axis.Name) {
			return base, misuse("%s varies %s already", o.name, axis.Name)
		}
	}
	if points > maxPoints {
		return base, misuse("these lists make %.0f points, and a sweep may have %d", points, maxPoints)
	}
	err = o.checkMesh(base)
	if err != nil {
		return base, err
	}
	s := sweep.Sweep{Measures: base.Measures}
	for _, outer := range base.With(o.apply).Points {
		for _, p := range sweep.Grid(outer.Experiment, axes...) {
			p.Axes, p.Labels = slices.Concat(outer.Axes, p.Axes), slices.Concat(outer.Labels, p.Labels)
			s.Points = append(s.Points, p)
		}
	}
	if err := s.Validate(); err != nil {
		return s, usageError{err}
	}
	if len(base.Points) == 1 {
		warnOfPoints(stderr, s.Points)
	}
	return s, nil
}

func (o sweepOptions) base(ctx context.Context, stderr io.Writer) (sweep.Sweep, error) {
	if k := slices.IndexFunc(meshes, func(m mesh) bool { return m.name == o.name }); k >= 0 {
		if o.input.path != "" {
			return sweep.Sweep{}, misuse("%s takes no --input", o.name)
		}
		return meshes[k].build(ctx, o.coarse, o.target)
	}
	if o.coarse {
		return sweep.Sweep{}, misuse("--coarse is for the supplement's meshes, such as s4, and not for %s", o.name)
	}
	j, err := o.named(ctx)
	if j.source != "" && err == nil {
		fmt.Fprintln(stderr, "force: the target is", j.source)
	}
	return sweep.Sweep{Points: sweep.Grid(j.Experiment)}, err
}

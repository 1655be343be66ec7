package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

func inspect(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	file, flags := source{remarks: stderr}, flag.NewFlagSet("force inspect", flag.ContinueOnError)
	file.flags(flags, "")
	asJSON := flags.Bool("json", false, "")
	var plot string
	fileFlag(flags, "plot", &plot)
	paths, err := parseAnywhere(flags, args)
	if err != nil {
		return err
	}
	if len(paths) != 1 {
		return misuse("inspect takes one file, but was given %q", paths)
	}
	file.path = paths[0]
	if plot != "" && !hasExtension(plot, ".png", ".svg", ".pdf") {
		return misuse("--plot must end in .png, .svg or .pdf, but is %s", plot)
	}
	if plot != "" && resolve(plot) == resolve(file.path) {
		return misuse("--plot would replace %s, which is to be read", plot)
	}
	d, err := file.readAsItIs(ctx)
	if err != nil {
		listChoices(stderr, d)
		return err
	}
	r := describeData(d)
	if *asJSON {
		for name, list := range map[string][]string{"notes": d.Notes, "variables": d.Variables, "columns": d.Columns} {
			if list != nil {
				r.add(name, list, nil)
			}
		}
	}
	if err := r.write(stdout, *asJSON); err != nil {
		return err
	}
	if !*asJSON {
		listChoices(stdout, d)
	}
	if plot == "" {
		return nil
	}
	return drawData(d).Save(plot)
}

// listChoices shows what --variable and --columns can choose from.
func listChoices(w io.Writer, d media.Data) {
	if len(d.Variables) > 1 {
		fmt.Fprintf(w, "\nFor --variable:\n  %s\n\n", strings.Join(d.Variables, "\n  "))
	}
	if slices.ContainsFunc(d.Columns, func(name string) bool { return name != "" }) {
		fmt.Fprint(w, "\nFor --columns:\n")
		for k, name := range d.Columns {
			fmt.Fprintf(w, "  %3d  %s\n", k+1, strings.Join(strings.Fields(name), " "))
		}
		fmt.Fprintln(w)
	}
}

// seriesOf is the conditions of a file, or its one signal.
func seriesOf(d media.Data) []forcelib.Series {
	if d.Conditions != nil {
		return d.Conditions
	}
	return []forcelib.Series{d.Series}
}

func describeData(d media.Data) *report {
	first := seriesOf(d)[0]
	r := new(report)
	r.add("format", d.Format, nil)
	if d.Conditions != nil {
		r.add("conditions", len(d.Conditions), nil)
	}
	if d.ConditionNames != nil {
		r.add("condition_names", d.ConditionNames, nil)
	}
	if d.Trials != nil {
		var counts []int
		for _, trials := range d.Trials {
			counts = append(counts, len(trials))
		}
		r.add("trials", counts, nil)
	}
	r.add("samples", first.Len(), nil)
	r.add("channels", first.Dim, nil)
	if d.Height > 0 {
		r.add("height", d.Height, nil)
		r.add("width", d.Width, nil)
	}
	r.add("rate_hz", tidy(d.Rate), nil)
	r.add("start_s", first.Start.Seconds(), nil)
	r.add("duration_s", tidy(float64(first.Len())/d.Rate), nil)
	if d.Names != nil {
		r.add("names", d.Names, nil)
	}
	means, sds := moments(d)
	r.add("mean", means, nil)
	r.add("sd", sds, nil)
	return r
}

// moments gives each channel's mean and standard deviation over all conditions, without overflowing.
func moments(d media.Data) (means, sds []float64) {
	all := seriesOf(d)
	for k := range all[0].Dim {
		xs := all[0].Column(k)
		for _, s := range all[1:] {
			xs = append(xs, s.Column(k)...)
		}
		_, exponent := math.Frexp(floats.Norm(xs, math.Inf(1)))
		for i, x := range xs {
			xs[i] = math.Ldexp(x, -exponent)
		}
		mean, sd := stat.PopMeanStdDev(xs, nil)
		means, sds = append(means, math.Ldexp(mean, exponent)), append(sds, math.Ldexp(sd, exponent))
	}
	return means, sds
}

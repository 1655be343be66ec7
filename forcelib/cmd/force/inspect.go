package main

import (
	"context"
	"flag"
	"io"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib/media"
)

func inspect(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	file, flags := source{remarks: stderr}, flag.NewFlagSet("force inspect", flag.ContinueOnError)
	file.flags(flags, "")
	asJSON := flags.Bool("json", false, "")
	paths, err := parseAnywhere(flags, args)
	if err != nil {
		return err
	}
	if len(paths) != 1 {
		return misuse("inspect takes one file, but was given %q", paths)
	}
	file.path = paths[0]
	d, err := file.read(ctx)
	if err != nil {
		return err
	}
	r := new(report)
	r.add("format", d.Format, nil)
	r.add("samples", d.Series.Len(), nil)
	r.add("channels", d.Series.Dim, nil)
	r.add("rate_hz", tidy(d.Rate), nil)
	r.add("duration_s", tidy(float64(d.Series.Len())/d.Rate), nil)
	if d.Names != nil {
		r.add("names", d.Names, nil)
	}
	means, sds := moments(d)
	r.add("mean", means, nil)
	r.add("sd", sds, nil)
	if *asJSON && d.Notes != nil {
		r.add("notes", d.Notes, nil)
	}
	return r.write(stdout, *asJSON)
}

// moments gives each channel's mean and standard deviation, without overflowing.
func moments(d media.Data) (means, sds []float64) {
	for k := range d.Series.Dim {
		xs := d.Series.Column(k)
		_, exponent := math.Frexp(floats.Norm(xs, math.Inf(1)))
		for i, x := range xs {
			xs[i] = math.Ldexp(x, -exponent)
		}
		mean, sd := stat.PopMeanStdDev(xs, nil)
		means, sds = append(means, math.Ldexp(mean, exponent)), append(sds, math.Ldexp(sd, exponent))
	}
	return means, sds
}

package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
)

const readingUsage = `Reading a file, also for inspect; for --input, put input- in front:
  --rate HZ      samples a second, if it has no times
  --variable V   which array of a MAT or NPZ file
  --time-along rows|columns
                 whether each row of an array is a sample, or each column
  --pixels HxW   size of the frames of a video (default 30x64)

`

// A source is a file that was named on the command line, or none.
type source struct {
	path string
	media.Options
	remarks io.Writer // for the choices that reading makes
}

// flags defines the options that say how to read the file, each with a prefix to its name.
func (s *source) flags(flags *flag.FlagSet, prefix string) {
	flags.Func(prefix+"rate", "", func(text string) (err error) {
		if s.Rate, err = parseNumber(text); err != nil || !(s.Rate >= 1e-6 && s.Rate <= 1e9) {
			return errors.New("want a number of samples a second, from 1e-6 to 1e9")
		}
		return nil
	})
	flags.StringVar(&s.Variable, prefix+"variable", "", "")
	flags.StringVar(&s.Axes, prefix+"axes", "", "")
	flags.Func(prefix+"time-along", "", func(text string) error {
		if s.Time = text; text != "rows" && text != "columns" {
			return errors.New("want rows or columns")
		}
		return nil
	})
	flags.Func(prefix+"pixels", "", func(text string) error {
		if _, err := fmt.Sscanf(text+"\n", "%dx%d\n", &s.Height, &s.Width); err != nil || min(s.Height, s.Width) < 1 {
			return errors.New("want a height and a width, such as 30x64")
		}
		return nil
	})
}

// fileFlag defines an option that names a file.
func fileFlag(flags *flag.FlagSet, name string, path *string) {
	flags.Func(name, "", func(text string) error {
		if *path = text; text == "" {
			return errors.New("want the name of a file")
		}
		return nil
	})
}

// read gives the file's samples, with their times counted from 0.
func (s source) read(ctx context.Context) (media.Data, error) {
	d, err := media.Read(ctx, s.path, s.Options)
	for _, note := range d.Notes {
		fmt.Fprintf(s.remarks, "force: %s: %s\n", s.path, note)
	}
	d.Series.Start = 0
	return d, err
}

// readSignal is read for a command that cannot take several conditions.
func (s source) readSignal(ctx context.Context) (media.Data, error) {
	d, err := s.read(ctx)
	if err == nil && d.Conditions != nil {
		return d, fmt.Errorf("%s holds %d conditions, not one signal: force fit learns those", s.path, len(d.Conditions))
	}
	return d, err
}

func (s source) describe(d media.Data) string {
	return fmt.Sprintf("%s: %d samples, %v apart", s.path, d.Series.Len(), d.Series.Every)
}

func (j *job) learnFile(ctx context.Context, target source) error {
	d, err := target.readSignal(ctx)
	j.Target, j.names, j.source = d.Repeated(), d.Names, target.describe(d)
	return err
}

// jsonTask is the experiment that a file describes.
func jsonTask(path string) task {
	return task{name: path, prepare: func(ctx context.Context, target source) (j job, err error) {
		var notes []string
		j.Experiment, notes, err = media.LoadExperiment(ctx, path)
		for _, note := range notes {
			fmt.Fprintln(target.remarks, "force:", note)
		}
		remarkOnRecord(path, j.Record, target)
		if err == nil && target.path != "" {
			if len(j.Units.Scale) > 0 {
				fmt.Fprintf(target.remarks, "force: the units in %s are its own target's, and are left out for --target\n", path)
			}
			j.Units = forcelib.Units{}
			err = j.learnFile(ctx, target)
		}
		if err == nil && j.Target == nil {
			err = fmt.Errorf("%s has no target", path)
		}
		return j, err
	}}
}

func hasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

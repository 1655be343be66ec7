package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/table"
	"example.org/spikeforce/forcelib/media"
)

const readingUsage = `Reading a file, also for inspect; for --input, put input- in front:
  --rate HZ      samples a second, if it has no times
  --variable V   which array or sheet, such as emg, data.emg, 'Data(2).A' or 'Data(:).A'
  --columns LIST which columns, channels or neurons: names, numbers from 1 and ranges, as in x,y or 3-8
  --time COLUMN  the column or variable of times, or none; in a sweep, write --time-column
  --time-unit U  their unit: s, ms, us, ns or min
  --from D, --to D
                 a stretch, on the file's own clock, such as --from 2s --to 4.5s
  --fill N       bridge gaps of up to N samples by straight lines
  --time-along rows|columns
                 whether each row is a sample, or each column
  --axes A       three dimensions: movie, conditions, or an order such as channels,time,conditions
  --pixels HxW   size of the frames of a movie (default 30x64; an array keeps its own)
  --bin D        make rates of spike times, in bins of this width
  --trials FILE, --align COLUMN, --condition COLUMN
                 make PSTHs: a table of trials (NWB has its own), its events, and its groups
  --plot FILE    inspect only: draw what was read, as .png, .svg or .pdf

`

// A source is a file that was named on the command line, or none.
type source struct {
	path string
	media.Options
	remarks io.Writer // for the choices that reading makes
	prefix  string    // of its flags

	timeIsTaken bool // --time is Slurm's limit, so only --time-column names the times
}

// flags defines the options that say how to read the file, each with a prefix to its name.
func (s *source) flags(flags *flag.FlagSet, prefix string) {
	s.prefix = prefix
	s.timeIsTaken = flags.Name() == "force sweep" && prefix == ""
	if !s.timeIsTaken {
		flags.StringVar(&s.TimeColumn, prefix+"time", "", "")
	}
	flags.Func(prefix+"rate", "", func(text string) (err error) {
		if s.Rate, err = parseNumber(text); err != nil || !(s.Rate >= 1e-6 && s.Rate <= 1e9) {
			return errors.New("want a number of samples a second, from 1e-6 to 1e9")
		}
		return nil
	})
	for name, text := range map[string]*string{
		"variable": &s.Variable, "columns": &s.Columns, "time-column": &s.TimeColumn, "axes": &s.Axes,
		"trials": &s.Trials, "align": &s.Align, "condition": &s.Condition,
	} {
		flags.StringVar(text, prefix+name, "", "")
	}
	for name, at := range map[string]**time.Duration{"from": &s.From, "to": &s.To} {
		flags.Func(prefix+name, "", func(text string) error {
			d, err := time.ParseDuration(text)
			if err != nil {
				return errors.New("want " + wantDuration)
			}
			*at = &d
			return nil
		})
	}
	flags.Func(prefix+"bin", "", func(text string) (err error) {
		s.Bin, err = time.ParseDuration(text)
		if err != nil || s.Bin <= 0 {
			return errors.New("want a time with its unit, such as 20ms")
		}
		return nil
	})
	flags.Func(prefix+"time-unit", "", func(text string) (err error) {
		s.TimeUnit, err = table.ParseUnit(text)
		return err
	})
	flags.Func(prefix+"fill", "", func(text string) (err error) {
		s.Fill, err = strconv.Atoi(text)
		if err != nil || s.Fill < 0 {
			return errors.New("want the most samples that a gap may have, such as 5")
		}
		return nil
	})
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

// readingFlag matches the flags that package media names in its messages.
var readingFlag = regexp.MustCompile(`--(rate|variable|columns|time[-a-z]*|from|to|fill|` +
	`axes|pixels|bin|trials|align|condition)\b`)

// respell gives the flags in a message the names that they have for this file.
func (s source) respell(message string) string {
	return readingFlag.ReplaceAllStringFunc(message, func(name string) string {
		if name == "--time" && s.timeIsTaken {
			return "--time-column"
		}
		return "--" + s.prefix + name[2:]
	})
}

// readAsItIs gives the file's samples on its own clock, and prints the remarks.
func (s source) readAsItIs(ctx context.Context) (media.Data, error) {
	d, err := media.Read(ctx, s.path, s.Options)
	for _, note := range d.Notes {
		fmt.Fprintf(s.remarks, "force: %s: %s\n", s.path, s.respell(note))
	}
	if err != nil && s.respell(err.Error()) != err.Error() {
		err = errors.New(s.respell(err.Error()))
	}
	return d, err
}

// read gives the file's samples. The times of a plain signal count from 0.
func (s source) read(ctx context.Context) (media.Data, error) {
	d, err := s.readAsItIs(ctx)
	d.Series.Start = 0
	return d, err
}

// readSignal is read for a command that cannot take several conditions.
func (s source) readSignal(ctx context.Context) (media.Data, error) {
	d, err := s.read(ctx)
	if len(d.Conditions) > 1 {
		return d, fmt.Errorf("%s holds %d conditions, not one signal: force fit learns those",
			s.path, len(d.Conditions))
	}
	if len(d.Conditions) == 1 {
		d.Series, d.Conditions = d.Conditions[0], nil
		d.Series.Start = 0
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
				fmt.Fprintf(target.remarks, "force: the units in %s are its own target's, "+
					"and are left out for --target\n", path)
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

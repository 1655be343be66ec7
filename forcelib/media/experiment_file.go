package media

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/table"
)

// A fileSignal is read with [Read], and played end to end unless it is to play once.
// Its keys are named as the flags are.
type fileSignal struct {
	Path, Variable, TimeAlong string
	Rate                      float64
	Height, Width             int
	Once                      bool

	Axes, Columns, Time      string
	TimeUnit, From, To       string
	Fill                     int
	Bin                      time.Duration
	Trials, Align, Condition string
}

// options finds a file of trials from the given folder.
func (f fileSignal) options(dir string) (o Options, err error) {
	o = Options{
		Rate: f.Rate, Variable: f.Variable, Time: f.TimeAlong, Height: f.Height, Width: f.Width,
		Axes: f.Axes, Columns: f.Columns, TimeColumn: f.Time, Fill: f.Fill,
		Bin: f.Bin, Trials: f.Trials, Align: f.Align, Condition: f.Condition,
	}
	if f.TimeUnit != "" {
		o.TimeUnit, err = table.ParseUnit(f.TimeUnit)
		if err != nil {
			return o, fmt.Errorf("time_unit: %w", err)
		}
	}
	if f.Trials != "" && !filepath.IsAbs(f.Trials) {
		beside := filepath.Join(dir, f.Trials)
		_, missing := os.Stat(beside)
		if missing == nil || filepath.Ext(f.Trials) != "" { // Otherwise it names a table in the file.
			o.Trials = beside
		}
	}
	var fromErr, toErr error
	o.From, fromErr = optionalTime("from", f.From)
	o.To, toErr = optionalTime("to", f.To)
	return o, cmp.Or(fromErr, toErr)
}

func optionalTime(key, text string) (*time.Duration, error) {
	if text == "" {
		return nil, nil
	}
	at, err := time.ParseDuration(text)
	if err != nil {
		return nil, fmt.Errorf(`%s: want a time with its unit, such as "5s", not %.40q`, key, text)
	}
	return &at, nil
}

// read finds the file from the given folder. Each note starts with its path.
func (f fileSignal) read(ctx context.Context, dir string) (_ forcelib.Signal, notes []string, err error) {
	o, err := f.options(dir)
	if err != nil {
		return nil, nil, err
	}
	if !filepath.IsAbs(f.Path) {
		f.Path = filepath.Join(dir, f.Path)
	}
	d, err := Read(ctx, f.Path, o)
	if err != nil {
		return nil, nil, err
	}
	for _, note := range d.Notes {
		notes = append(notes, f.Path+": "+note)
	}
	signal := d.Repeated()
	if f.Once {
		signal = d.Sampled()
	}
	return signal, notes, signal.Validate()
}

package media

import (
	"errors"
	"fmt"
	"time"
)

// Options tell [Read] what a file does not say itself, and which part of it to take.
// Each has a flag of the command force, by which messages name it.
type Options struct {
	Rate     float64 // --rate: samples a second, for a file without times
	Variable string  // --variable: which array or sheet, such as "emg", "Data(2).A" or "Data(:).A"
	Time     string  // --time-along: "rows" if each row is a sample, "columns" if each column is

	Height, Width int // --pixels: of the frames of a video or of pictures; 0 means the paper's 30×64

	// Axes (--axes) says what an array of three dimensions is: "conditions", "movie", or
	// a name for each axis, as in "channels,time,conditions" and "time,height,width".
	Axes string

	Columns    string        // --columns: names, numbers from 1 and ranges, such as "x,y" or "3-8"
	TimeColumn string        // --time: the column or variable that holds the times, or "none"
	TimeUnit   time.Duration // --time-unit: the unit of those times

	// From and To (--from, --to) keep the times from one up to, but without, the other. They are on
	// the file's own clock, or for trials count from each one's event. Write new(2 * time.Second).
	From, To *time.Duration

	Fill int // --fill: the most missing samples in a row to bridge by a straight line

	Bin       time.Duration // --bin: the width of the bins in which spike times become rates
	Trials    string        // --trials: a table with a row for each trial, in another file or in this one
	Align     string        // --align: its column with the time of each trial's event
	Condition string        // --condition: its column by which trials are grouped
}

func (o Options) validate() error {
	switch {
	case o.Rate != 0 && !isRate(o.Rate):
		return fmt.Errorf("the rate must be from 1e-6 to 1e9 Hz, not %v", o.Rate)
	case o.Time != "" && o.Time != "rows" && o.Time != "columns":
		return fmt.Errorf(`time runs along "rows" or "columns", not %q`, o.Time)
	case o.TimeUnit < 0 || o.Fill < 0 || o.Bin < 0:
		return errors.New("--time-unit, --fill and --bin cannot be negative")
	case o.From != nil && o.To != nil && *o.From >= *o.To:
		return fmt.Errorf("--from %v must come before --to %v", *o.From, *o.To)
	case o.Bin == 0 && o.wantsTrials():
		return errors.New("--trials, --align and --condition are for spike times, and need --bin")
	}
	return nil
}

func isRate(hz float64) bool { return hz >= 1e-6 && hz <= 1e9 }

func (o Options) wantsTrials() bool { return o.Trials != "" || o.Align != "" || o.Condition != "" }

func (o Options) wantsStretch() bool { return o.From != nil || o.To != nil }

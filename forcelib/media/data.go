package media

import (
	"errors"
	"fmt"
	"math"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// Data is a signal from a file, with how it was understood.
type Data struct {
	Series forcelib.Series // empty if there are Conditions
	Format string          // "table", "xlsx", "npy", "npz", "mat", "hdf5", "nwb", "audio", "video" or "images"
	Rate   float64         // samples a second, exactly: Series.Every is rounded to a nanosecond
	Names  []string        // of the components, if the file has them
	Notes  []string        // every choice that was made for you

	// Conditions has a series for each condition, all with the same times and components.
	// It is nil for a plain signal.
	Conditions     []forcelib.Series
	ConditionNames []string // if the file has them
	// Trials[c] has the single trials whose mean is Conditions[c], if the file has trials.
	Trials [][]forcelib.Series

	Height, Width int // of a frame, if the components are its pixels, row by row from the top left

	// Variables and Columns list what there was to choose from: the arrays, each with its
	// shape, or the sheets; and the headings of a table, which are empty where it has none.
	Variables, Columns []string
}

// Repeated plays the samples end to end for ever, with the first at time 0.
// Unlike [signals.Repeated], it keeps to a Rate whose interval is no whole number of nanoseconds.
func (d Data) Repeated() signals.Waveform { return d.play(signals.Repeated) }

// Sampled is like [Data.Repeated], but plays the samples once, and then holds the last.
func (d Data) Sampled() signals.Waveform { return d.play(signals.Sampled) }

func (d Data) play(join func(forcelib.Series) signals.Waveform) signals.Waveform {
	if len(d.Conditions) == 1 {
		d.Series = d.Conditions[0]
	}
	d.Series.Start = 0
	signal := join(d.Series)
	if len(d.Conditions) > 1 {
		return severalConditions{signal}
	}
	speed := d.Rate * float64(d.Series.Every) / 1e9
	nanosecondsOff := math.Abs(speed-1) * float64(d.Series.Len()) * float64(d.Series.Every)
	if d.Rate == 0 || nanosecondsOff < 0.5 {
		return signal
	}
	return signals.Speed(signal, speed)
}

// severalConditions stands in for the signal that conditions do not make.
type severalConditions struct{ signals.Waveform }

func (severalConditions) Validate() error {
	return errors.New("the file holds several conditions, not one signal: force fit and package fit learn those")
}

func (d *Data) note(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

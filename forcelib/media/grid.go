package media

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
)

// onGrid gives d the table's samples, evenly spaced.
func (t *table) onGrid(d *Data) (err error) {
	if err := t.orderTimes(); err != nil {
		return err
	}
	if d.Series, d.Rate, err = t.series(); err == nil && !t.even {
		d.note("its %d times are uneven, so it was interpolated to %d samples %v apart", len(t.times), d.Series.Len(), d.Series.Every)
	}
	return err
}

// orderTimes turns round a table that was sorted from last to first, and refuses any other disorder.
func (t *table) orderTimes() error {
	if slices.IsSortedFunc(t.times, func(a, b float64) int { return cmp.Compare(b, a) }) && t.times[0] > t.times[1] && t.headed {
		slices.Reverse(t.lines)
		slices.Reverse(t.times)
		for _, column := range t.columns {
			slices.Reverse(column)
		}
	}
	for i := 1; i < len(t.times); i++ {
		if t.times[i] <= t.times[i-1] {
			hint := "sort the rows, and give each a time of its own"
			if !t.headed {
				hint = "with no header, the first column must be the time, unless you give --rate HZ"
			}
			return t.errorAt(t.lines[i], t.timeColumn, "time %v does not come after %v: %s", t.times[i], t.times[i-1], hint)
		}
	}
	return nil
}

// series puts the samples on an even grid.
func (t *table) series() (_ forcelib.Series, rate float64, _ error) {
	n := len(t.times)
	steps := make([]float64, n-1)
	for i := range steps {
		steps[i] = t.times[i+1] - t.times[i]
	}
	sorted := slices.Sorted(slices.Values(steps))
	first, usual, longest := t.times[0], sorted[(n-2)/2], sorted[n-2]
	every := (t.times[n-1] - first) / float64(n-1)
	if !t.headed && every >= 1 {
		return forcelib.Series{}, 0, errors.New(`there is no header, and the first column could be seconds, milliseconds or row numbers: ` +
			`add a header that calls it "time (s)" or "time (ms)", or if it is a signal too, give --rate HZ`)
	}
	if regular := n > 20 && sorted[n*9/10-1] < 1.5*sorted[n/10]; regular && longest > 10.5*usual {
		i := slices.Index(steps, longest)
		return forcelib.Series{}, 0, t.errorAt(t.lines[i+1], t.timeColumn, "a gap from time %v to %v, where rows are usually %.3g apart", t.times[i], t.times[i+1], usual)
	}

	even := true // but for the rounding of the times
	for i, at := range t.times {
		even = even && math.Abs(at-first-float64(i)*every) < 0.05*every
	}
	if !even {
		// The last sample lasts the usual step, so that the data can be repeated end to end.
		length := t.times[n-1] - first + usual
		n = int(min(math.Round(length/max(sorted[0], every/8)), 16*float64(n)))
		every = length / float64(n)
	}
	unit := float64(t.unit)
	if !(every*unit >= 1 && (math.Abs(first)+float64(n)*every)*unit < math.MaxInt64 && n >= 2) {
		return forcelib.Series{}, 0, fmt.Errorf("times from %v in steps of %.3g are out of range for a unit of %v: "+
			`give the unit in the heading, as in "time (ms)"`, first, every, t.unit)
	}

	if err := room(float64(n) * float64(len(t.columns))); err != nil {
		return forcelib.Series{}, 0, err
	}
	s := forcelib.Series{
		Start: time.Duration(math.Round(first * unit)), Every: time.Duration(math.Round(every * unit)),
		Dim: len(t.columns), Values: make([]float64, n*len(t.columns)),
	}
	for i := range n {
		from, part := i, 0.0
		if !even {
			at := first + float64(i)*every
			next, _ := slices.BinarySearch(t.times, at)
			from = min(max(next-1, 0), len(steps)-1)
			part = min(1, (at-t.times[from])/steps[from])
		}
		for k, column := range t.columns {
			if s.Row(i)[k] = column[from]; part > 0 {
				s.Row(i)[k] = (1-part)*column[from] + part*column[from+1]
			}
		}
	}
	t.even = even
	return s, 1e9 / (every * unit), nil
}

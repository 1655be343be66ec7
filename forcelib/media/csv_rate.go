package media

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// atRate gives d the columns of a table without times, and says where it could be mistaken.
func (t *table) atRate(d *Data, rate float64) error {
	if step := evenStep(t.columns[0]); step > 0 && len(t.columns) > 1 && !t.headed {
		if math.Abs(step*rate-1) > 0.01 {
			return fmt.Errorf("its first column rises in steps of %.4g, like times, but not at %g Hz: add a header that says what it is", step, rate)
		}
		t.columns = t.columns[1:]
		d.note("its first column was taken for times, as it rises at the rate given")
	}
	if evenStep(t.columns[0]) > 0 && t.headed {
		d.note("its column %.30q rises evenly, but is not headed as time, so it was taken for a signal", d.Names[0])
	}
	if len(t.columns) == 2 && t.separator == ',' && !t.headed && whole(t.columns[0]) && whole(t.columns[1]) && slices.Min(t.columns[1]) >= 0 {
		return errors.New("it could be two columns of whole numbers, or one with decimal commas: add a header, or save it with decimal points")
	}
	if slices.ContainsFunc(d.Names, func(name string) bool { return decimal.MatchString(name) }) {
		d.note("%.80q was taken for its header", d.Names)
	}
	for i, line := range t.lines[1:] {
		if line != t.lines[i]+1 {
			d.note("skipped row %d, and any others without numbers: if those are gaps, the samples after them come too early", t.lines[i]+1)
			break
		}
	}
	counts := !t.headed && !whole(t.columns[0])
	for k, column := range t.columns {
		counts = counts && column[0] == float64(k)
	}
	if counts {
		d.note("its first row was taken for a sample: if those are the numbers of the columns, as pandas writes them, give the columns names")
	}
	values := make([]float64, 0, len(t.lines)*len(t.columns))
	for i := range t.lines {
		for _, column := range t.columns {
			values = append(values, column[i])
		}
	}
	return d.atRate(rate, len(t.columns), values)
}

// evenStep is the step of numbers that rise evenly, and otherwise 0.
func evenStep(xs []float64) float64 {
	step := (xs[len(xs)-1] - xs[0]) / float64(len(xs)-1)
	for i, x := range xs {
		if len(xs) < 3 || !(math.Abs(x-xs[0]-float64(i)*step) < 0.05*step) {
			return 0
		}
	}
	return step
}

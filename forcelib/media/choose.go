package media

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"
)

// readArrays chooses the signal among the arrays of a file, and says how it chose.
func readArrays(format string, list func(io.ReaderAt, int64) ([]array, error), file io.ReaderAt, size int64, o Options) (Data, error) {
	all, err := list(file, size)
	if err != nil {
		return Data{}, err
	}
	d := Data{Format: format}
	a, clock, unit, err := d.choose(all, o.Variable)
	if err != nil {
		return Data{}, err
	}
	if err := d.fill(a, clock, unit, o); err != nil {
		return Data{}, fmt.Errorf("the array %v: %w", a, err)
	}
	return d, nil
}

// choose finds the signal, and the vector of its times if there is one.
func (d *Data) choose(all []array, variable string) (signal array, clock *array, unit time.Duration, err error) {
	listed := fmt.Sprintf("%.400s", fmt.Sprint(all))
	signals := slices.DeleteFunc(slices.Clone(all), func(a array) bool { return a.unusable != "" || a.count() < 2 })
	var names []string
	for _, a := range signals {
		if names = append(names, a.name); len(a.squeezed()) != 1 || a.name == variable {
			names[len(names)-1] = ""
		}
	}
	if k, units := timeColumns(names); len(k) == 1 && len(signals) > 1 {
		times := signals[k[0]]
		clock, unit, signals = &times, units[0], slices.Delete(signals, k[0], k[0]+1)
	}
	named := func(name string) int { return slices.IndexFunc(all, func(a array) bool { return a.name == name }) }
	switch {
	case len(all) == 1 && all[0].name == "":
		signal = all[0]
	case variable != "" && named(variable) < 0:
		return signal, nil, 0, fmt.Errorf("it has no variable %q, only %s", variable, listed)
	case variable != "":
		signal = all[named(variable)]
	case named("zx") >= 0:
		signal = all[named("zx")]
		d.note("took the variable zx, as the authors' scripts do")
	case len(signals) == 1:
		signal = signals[0]
		d.note("took the variable %.64s, the only one that can be the signal", signal.name)
	case len(signals) == 0:
		return signal, nil, 0, fmt.Errorf("it has no array of real numbers, only %s", listed)
	default:
		return signal, nil, 0, fmt.Errorf("it has several variables, %s: choose one, as --variable NAME or Options.Variable", listed)
	}
	if clock != nil && !slices.Contains(signal.shape, int(min(clock.count(), math.MaxInt32))) {
		d.note("%v is not as long as either side of the signal, and was not taken for its times", *clock)
		clock = nil
	}
	return signal, clock, unit, nil
}

// orient says whether each row of a two-dimensional array is a sample.
func (d *Data) orient(a array, rows, columns int, clock *array, along string) (byRow bool, err error) {
	reason := ""
	switch {
	case along != "":
		return along == "rows", nil
	case clock != nil && rows != columns:
		byRow, reason = int(clock.count()) == rows, "to match the times"
	case a.name == "zx":
		byRow, reason = false, "as in the authors' scripts"
	case rows == columns:
		return false, errors.New("it is square, so say whether its rows or its columns are the samples, as --time-along rows|columns or Options.Time")
	default:
		byRow, reason = rows > columns, "as time is usually the longer side"
	}
	d.note("took each %s of the %d×%d array for a sample, %s; --time-along rows|columns says otherwise", map[bool]string{true: "row", false: "column"}[byRow], rows, columns, reason)
	return byRow, nil
}

func (d *Data) fill(a array, clock *array, unit time.Duration, o Options) error {
	shape := a.squeezed()
	switch err := room(a.count()); {
	case a.unusable != "":
		return errors.New("it does not hold real numbers")
	case err != nil:
		return err
	case a.count() < 2:
		return errors.New("a signal needs at least 2 samples")
	case len(shape) == 3:
		return d.fillCube(a, o)
	case len(shape) > 3:
		return errors.New("it has over three dimensions: reshape it to samples × components")
	case clock == nil && o.Rate == 0:
		return errNoRate
	}
	rows, columns, byRow := shape[0], 1, true
	if len(shape) == 2 {
		var err error
		columns = shape[1]
		if byRow, err = d.orient(a, rows, columns, clock, o.Time); err != nil {
			return err
		}
	}
	values, err := a.values()
	if err != nil {
		return err
	}
	if k := slices.IndexFunc(values, func(x float64) bool { return x-x != 0 }); k >= 0 {
		row, column := k/columns, k%columns
		if a.columnMajor {
			row, column = k%rows, k/rows
		}
		if len(shape) == 1 && a.shape[0] == 1 {
			row, column = column, row
		}
		return fmt.Errorf("row %d, column %d, counted from 1: the value is not finite", row+1, column+1)
	}
	samples, dim := rows, columns
	if !byRow {
		samples, dim = columns, rows
	}
	if byRow == a.columnMajor { // stored component by component
		ordered := make([]float64, len(values))
		for k, x := range values {
			ordered[k%samples*dim+k/samples] = x
		}
		values = ordered
	}
	if clock == nil {
		return d.atRate(o.Rate, dim, values)
	}
	return d.atTimes(*clock, unit, dim, values)
}

// atTimes treats the values and their times as a table.
func (d *Data) atTimes(clock array, unit time.Duration, dim int, values []float64) error {
	if int(clock.count())*dim != len(values) {
		return fmt.Errorf("its samples are not as many as the times in %v", clock)
	}
	times, err := clock.values()
	if err != nil {
		return fmt.Errorf("its times: %w", err)
	}
	if unit == 0 {
		unit = time.Second
	}
	d.note("took %.64s for the times, in units of %v", clock.name, unit)
	t := table{tableLayout: tableLayout{headed: true, headings: []string{clock.name}, unit: unit}, times: times, columns: make([][]float64, dim)}
	for i, at := range times {
		if t.lines = append(t.lines, i+1); at-at != 0 {
			return t.errorAt(i+1, 0, "the time is not finite")
		}
		for k := range dim {
			t.columns[k] = append(t.columns[k], values[i*dim+k])
		}
	}
	return t.onGrid(d)
}

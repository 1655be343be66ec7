package media

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.org/spikeforce/forcelib/internal/format/table"
)

func headingsOf(t *table.Table) []string {
	headings := make([]string, len(t.Columns))
	for k, column := range t.Columns {
		headings[k] = column.Heading
	}
	return headings
}

// columnName is how a message calls a column.
func columnName(t *table.Table, k int) string {
	if t.Columns[k].Heading == "" {
		return fmt.Sprint("column ", k+1)
	}
	return fmt.Sprintf("column %d (%.30s)", k+1, t.Columns[k].Heading)
}

func (r *reading) readTable(t *table.Table) error {
	r.Columns = headingsOf(t)
	if r.o.Bin > 0 {
		return r.binColumns(tableColumns(t), nil)
	}
	if r.o.Columns == "" && holdsSpikes(tableColumns(t)) {
		return errSpikes
	}
	if t.Len() < 2 {
		return errors.New("a signal needs at least 2 rows of numbers, and there is only 1: " +
			"if its columns are the samples, give --time-along columns")
	}
	rec := record{samples: t.Len(), width: len(t.Columns)}
	if isRate(t.Rate) {
		rec.rate, rec.rateFrom = t.Rate, "its header"
	}
	if t.Headed || r.o.Columns != "" && !slices.Contains(r.Columns, "") {
		rec.names = r.Columns
	}
	times, err := r.timeColumn(t, cmp.Or(r.o.Rate, rec.rate))
	if err != nil {
		return err
	}
	if times >= 0 {
		rec.clock = tableClock(t, times)
		rec.clock.guessed = !t.Headed && r.o.TimeColumn == ""
	}
	var remarks []string
	rec.usual, remarks = usualColumns(t, times)
	if r.o.Columns == "" {
		r.Notes = append(r.Notes, remarks...)
		if err := r.checkUsual(t, times, rec.usual); err != nil {
			return err
		}
	}
	rec.read = func(from, to int, columns []int) ([]float64, error) {
		values := make([]float64, 0, (to-from)*len(columns))
		for i := from; i < to; i++ {
			for _, k := range columns {
				values = append(values, t.Columns[k].Values[i])
			}
		}
		return values, nil
	}
	rec.fault = func(_, i, k int) string { return t.Place(i, k) + ": " + t.Fault(i, k) }
	return r.take(rec)
}

// timeColumn finds the column of times, or −1. The rate is 0 unless the user or the file has stated one.
func (r *reading) timeColumn(t *table.Table, rate float64) (int, error) {
	clock := slices.IndexFunc(t.Columns, func(c table.Column) bool { return c.Kind == table.Clock })
	switch {
	case r.o.TimeColumn == "none":
		return -1, nil
	case r.o.TimeColumn != "":
		k, err := columnSet{names: r.Columns, count: len(t.Columns)}.one(r.o.TimeColumn)
		if err != nil {
			return 0, fmt.Errorf("--time: %w", err)
		}
		return k, nil
	case len(t.Times) > 1:
		return 0, fmt.Errorf("columns %d and %d are both headed as time: choose one with --time",
			t.Times[0]+1, t.Times[1]+1)
	case len(t.Times) == 1:
		return t.Times[0], nil
	case clock >= 0:
		r.note("took %s for the times", columnName(t, clock))
		return clock, nil
	case t.Headed && len(t.Columns) == 1 && rate == 0 && timesAmong(tableColumns(t)) == 0:
		return 0, nil
	case t.Headed && rate == 0:
		return 0, fmt.Errorf(`none of the headings %q is "time" or "time (ms)": `+
			"name the column of times with --time COLUMN, or if there is none give --rate HZ", inBrief(r.Columns))
	case t.Headed || len(t.Columns) == 1:
		return -1, nil
	case rate == 0:
		r.note("it has no header, so its first column was taken for times")
		return 0, nil
	}
	first := t.Columns[0].Values
	switch {
	case !risesEvenly(first) || countsRows(first):
		return -1, nil
	case unitAtRate(meanStep(first), rate) != 0:
		r.note("its first column was taken for times, as it rises at the rate given")
		return 0, nil
	case r.o.Columns != "":
		return -1, nil
	}
	return 0, fmt.Errorf("its first column rises in steps of %.4g, like times, but not at %g Hz: "+
		"give --time 1 if it holds the times, and --time none if it is a signal", meanStep(first), rate)
}

func tableClock(t *table.Table, k int) *clock {
	return &clock{
		name: columnName(t, k), column: k, unit: t.Columns[k].Unit,
		read:  func(from, to int) ([]float64, error) { return t.Columns[k].Values[from:to], nil },
		place: func(i int) string { return t.Place(i, k) },
		interleaved: func(period int) string {
			for j, column := range t.Columns {
				if period < 2 || t.Len() < 2*period || counterHeading.MatchString(column.Heading) {
					continue
				}
				// Reading a column's text takes a pass over the file, which only a few are worth.
				if column.Kind == table.Words && j < 10 && goesRound(t.Labels(j), period) || goesRound(column.Values,
					period) {
					return columnName(t, j)
				}
			}
			return ""
		},
	}
}

// goesRound reports whether values change, and come again after a period.
func goesRound[T comparable](values []T, period int) bool {
	return values[0] != values[1] && slices.Equal(values[period:], values[:len(values)-period])
}

package media

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/table"
)

var (
	indexHeading   = regexp.MustCompile(`(?i)^(|unnamed: 0|index|row)$`)
	counterHeading = regexp.MustCompile(`(?i)^(sub|packet)?[ _.]?(frames?|samples?|count(er)?|idx|no\.?|nr\.?|items?)` +
		`[ _.]?(#|no\.?|nr|num(ber)?|id|idx|index|count(er)?)?$`)
	confidenceHeading = regexp.MustCompile(`(?i)^(.*[ ._]|)(likelihood|score|confidence)$`)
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
		return 0, fmt.Errorf("columns %d and %d are both headed as time: choose one with --time", t.Times[0]+1, t.Times[1]+1)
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
				if column.Kind == table.Words && j < 10 && goesRound(t.Labels(j), period) || goesRound(column.Values, period) {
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

// usualColumns lists the columns that hold signals, with a remark on each kind of those that do not.
func usualColumns(t *table.Table, times int) (usual []int, remarks []string) {
	var reasons []string
	skipped := map[string][]string{}
	for k, column := range t.Columns {
		reason := noSignal(t, k)
		switch {
		case k == times, column.Kind == table.Empty && column.Heading == "":
		case reason == "":
			usual = append(usual, k)
		default:
			if skipped[reason] == nil {
				reasons = append(reasons, reason)
			}
			skipped[reason] = append(skipped[reason], columnName(t, k))
		}
	}
	for _, reason := range reasons {
		remarks = append(remarks, fmt.Sprintf("skipped %s: %s", inBrief(skipped[reason]), reason))
	}
	return usual, append(remarks, skippedFrames(t, times)...)
}

// noSignal says why a column is left out unless it is asked for, or is empty if it is not.
func noSignal(t *table.Table, k int) string {
	column := t.Columns[k]
	switch {
	case column.Kind == table.Empty:
		return "blank cells are no signal"
	case column.Kind == table.Words:
		return "words are no signal"
	case column.Kind == table.Clock || slices.Contains(t.Times, k):
		return "times are no signal, unless --columns asks for them"
	case isCounter(t, k):
		return "a counter is no signal, unless --columns asks for it"
	case isConfidence(t, k):
		return "a tracker's confidence is no signal, unless --columns asks for it"
	}
	return ""
}

// isConfidence reports whether a column is headed as "paw likelihood" is, near one such as "paw y".
func isConfidence(t *table.Table, k int) bool {
	parts := confidenceHeading.FindStringSubmatch(t.Columns[k].Heading)
	isCoordinate := func(c table.Column) bool { return strings.EqualFold(c.Heading, parts[1]+"y") }
	return parts != nil && slices.ContainsFunc(t.Columns[max(k-3, 0):min(k+4, len(t.Columns))], isCoordinate)
}

// isCounter reports whether a column numbers rows, frames or samples: by
// its heading and its values together, or in the first place by its values alone.
func isCounter(t *table.Table, k int) bool {
	column := t.Columns[k]
	if len(t.Columns) == 1 || !allWhole(column.Values) {
		return false
	}
	sorted := slices.IsSorted(column.Values)
	switch {
	case t.Headed && indexHeading.MatchString(column.Heading):
		return sorted
	case counterHeading.MatchString(column.Heading):
		return sorted || 3*stepsOfOne(column.Values) >= t.Len() // It may start again.
	}
	return k == 0 && countsRows(column.Values)
}

func stepsOfOne(xs []float64) int {
	n := 0
	for i := 1; i < len(xs); i++ {
		if xs[i] == xs[i-1]+1 {
			n++
		}
	}
	return n
}

// countsRows reports whether numbers go up by 1 from each row to the next, for too long to be chance.
func countsRows(xs []float64) bool {
	return len(xs) >= 5 && stepsOfOne(xs) == len(xs)-1 && allWhole(xs)
}

// risesEvenly reports whether numbers rise as times do, which may be rounded.
func risesEvenly(xs []float64) bool {
	allowed := 0.1
	if len(xs) >= 10 {
		allowed = 0.75
	}
	return len(xs) >= 3 && spread(xs, meanStep(xs)) < allowed*meanStep(xs)
}

// skippedFrames remarks on a counter that jumps, in a table without times.
func skippedFrames(t *table.Table, times int) []string {
	if times >= 0 || !isCounter(t, 0) {
		return nil
	}
	counter := t.Columns[0].Values
	for i := 1; i < len(counter); i++ {
		if counter[i] > counter[i-1]+1 {
			return []string{fmt.Sprintf("%s: the counter jumps from %v to %v, so later samples may come too early: "+
				"--time 1 with --rate would keep them in their places", t.Place(i, 0), counter[i-1], counter[i])}
		}
	}
	return nil
}

// checkUsual refuses, or remarks on, what may be mistaken in the columns that nobody chose.
func (r *reading) checkUsual(t *table.Table, times int, usual []int) error {
	if len(usual) == 0 {
		return errors.New("there is no column of values beside the times and counters: " +
			"--columns takes one all the same, and --bin takes the times for spikes")
	}
	if len(t.Columns) > t.Len() && !t.Headed && r.o.Time == "" {
		r.note("took each of its %d rows for a sample, though it has %d columns; --time-along columns says otherwise",
			t.Len(), len(t.Columns))
	}
	if times >= 0 {
		return nil
	}
	first := t.Columns[usual[0]].Values
	if t.Headed && risesEvenly(first) && r.o.TimeColumn == "" {
		r.note("%s rises evenly, but is not headed as time, so it was taken for a signal; --time says otherwise",
			columnName(t, usual[0]))
	}
	if t.Headed {
		return nil
	}
	if len(usual) == 2 && len(t.Columns) == 2 && t.Commas && allWhole(first) &&
		allWhole(t.Columns[1].Values) && slices.Min(t.Columns[1].Values) >= 0 {
		return errors.New("it could be two columns of whole numbers, or one with decimal commas: " +
			"give --columns 1,2 for the first, and save it with decimal points for the second")
	}
	numbered := !allWhole(first)
	for k, column := range t.Columns {
		numbered = numbered && column.Values[0] == float64(k)
	}
	if numbered {
		r.note("its first row was taken for a sample: " +
			"if those are the numbers of the columns, as pandas writes them, give the columns names")
	}
	return nil
}

package media

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/table"
)

var (
	indexHeading   = regexp.MustCompile(`(?i)^(|unnamed: 0|index|row)$`)
	counterHeading = regexp.MustCompile(`(?i)^(sub|packet)?[ _.]?(frames?|samples?|count(er)?|idx|no\.?|nr\.?|items?|` +
		`trials?|epochs?|sweeps?)[ _.]?(#|no\.?|nr|num(ber)?|id|idx|index|count(er)?)?$`)
	confidenceHeading = regexp.MustCompile(`(?i)^(.*[ ._]|)(likelihood|score|confidence)$`)
)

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
	if t.Columns[k].Heading == "instance.score" { // SLEAP has one for the whole animal.
		return true
	}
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

package media

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/plaintext"
)

const maxTableBytes = 512 << 20

// ReadCSV reads a table with a header, a column headed time, and a column for each component.
//
// Times are in seconds unless the heading or a row under it gives a unit, as in "time (ms)".
// Unevenly spaced samples are interpolated on to an even grid. A table with no header has
// seconds in its first column. The encoding, the separator and the decimal mark are taken
// from the file. Titles, comments, blank rows, and columns of remarks or row numbers are skipped.
// A missing value, or one that is not a finite number, is an error that gives its row and column.
func ReadCSV(path string) (forcelib.Series, error) {
	text, err := plaintext.ReadFile(path, maxTableBytes)
	if err != nil {
		return forcelib.Series{}, err
	}
	s, err := parseTable(text)
	if err != nil {
		return forcelib.Series{}, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func parseTable(text string) (forcelib.Series, error) {
	layout, err := findLayout(text)
	if err != nil {
		return forcelib.Series{}, err
	}
	t := table{tableLayout: layout}
	if err := t.read(text); err != nil {
		return forcelib.Series{}, err
	}
	if err := t.orderTimes(); err != nil {
		return forcelib.Series{}, err
	}
	return t.series()
}

// A table holds the numbers of a file, column by column.
type table struct {
	tableLayout
	lines   []int       // the line of the file that each sample came from
	times   []float64   // in the file's unit
	columns [][]float64 // the components
}

func (t *table) errorAt(line, column int, format string, args ...any) error {
	heading := ""
	if column < len(t.headings) && t.headings[column] != "" {
		heading = fmt.Sprintf(" (%.30s)", t.headings[column])
	}
	return fmt.Errorf("row %d, column %d%s: %s", line, column+1, heading, fmt.Sprintf(format, args...))
}

func (t *table) read(text string) error {
	mark, err := t.decimalMark(text)
	if err != nil {
		return err
	}
	columns := make([][]float64, len(t.headings))
	skipped := t.columnsWithoutNumbers(text)
	for row := range t.dataRows(text) {
		if len(row.cells) > len(columns) {
			return t.errorAt(row.line, len(row.cells)-1, "the table has only %d columns; is %q also used inside numbers?", len(columns), t.separator)
		}
		for k := range columns {
			switch x, ok := parseNumber(row.cell(k), mark); {
			case skipped[k]:
			case row.cell(k) == "":
				return t.errorAt(row.line, k, "the value is missing")
			case !ok || math.IsNaN(x) || math.IsInf(x, 0):
				return t.errorAt(row.line, k, "%.30q is not a finite number", row.cell(k))
			default:
				columns[k] = append(columns[k], x)
			}
		}
		t.lines = append(t.lines, row.line)
	}
	if len(t.lines) < 2 {
		return fmt.Errorf("a signal needs at least 2 rows of numbers, and there is only %d", len(t.lines))
	}
	t.times = columns[t.timeColumn]
	for k, column := range columns {
		if k != t.timeColumn && !skipped[k] && !(indexHeading.MatchString(t.headings[k]) && t.headed && numbersRows(column)) {
			t.columns = append(t.columns, column)
		}
	}
	if len(t.columns) == 0 {
		return errors.New("there is no column of values beside the times")
	}
	return nil
}

// columnsWithoutNumbers marks the columns of remarks, and the empty ones that have no heading.
func (t *table) columnsWithoutNumbers(text string) []bool {
	without, values := make([]bool, len(t.headings)), make([]bool, len(t.headings))
	for k, heading := range t.headings {
		without[k] = heading == ""
	}
	for row := range t.dataRows(text) {
		for k := range values {
			if cell := row.cell(k); cell != "" && !values[k] {
				values[k] = !remark.MatchString(cell) || valueInWords.MatchString(cell)
				without[k] = !values[k]
			}
		}
		if !slices.Contains(values, false) {
			break
		}
	}
	return without
}

// numbersRows reports whether a column holds rising whole numbers, as a data frame's index does.
func numbersRows(column []float64) bool {
	return slices.IsSorted(column) && !slices.ContainsFunc(column, func(x float64) bool { return x != math.Floor(x) })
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
				hint = "with no header, the first column must be the time"
			}
			return t.errorAt(t.lines[i], t.timeColumn, "time %v does not come after %v: %s", t.times[i], t.times[i-1], hint)
		}
	}
	return nil
}

// series puts the samples on an even grid.
func (t *table) series() (forcelib.Series, error) {
	n := len(t.times)
	steps := make([]float64, n-1)
	for i := range steps {
		steps[i] = t.times[i+1] - t.times[i]
	}
	sorted := slices.Sorted(slices.Values(steps))
	first, usual, longest := t.times[0], sorted[(n-2)/2], sorted[n-2]
	every := (t.times[n-1] - first) / float64(n-1)
	if !t.headed && every >= 1 {
		return forcelib.Series{}, errors.New(`there is no header, and the first column could be seconds, milliseconds or row numbers: ` +
			`add a header that calls it "time (s)" or "time (ms)"`)
	}
	if regular := n > 20 && sorted[n*9/10-1] < 1.5*sorted[n/10]; regular && longest > 10.5*usual {
		i := slices.Index(steps, longest)
		return forcelib.Series{}, t.errorAt(t.lines[i+1], t.timeColumn, "a gap from time %v to %v, where rows are usually %.3g apart", t.times[i], t.times[i+1], usual)
	}

	even := true // but for the rounding of the times
	for i, at := range t.times {
		even = even && math.Abs(at-first-float64(i)*every) < 0.05*every
	}
	if !even {
		// The last sample lasts the usual step, so that the data can be repeated end to end.
		length := t.times[n-1] - first + usual
		n = int(math.Round(length / max(sorted[0], every/8)))
		every = length / float64(n)
	}
	unit := float64(t.unit)
	if !(every*unit >= 1 && (math.Abs(first)+float64(n)*every)*unit < math.MaxInt64) {
		return forcelib.Series{}, fmt.Errorf("times from %v in steps of %.3g are out of range for a unit of %v: "+
			`give the unit in the heading, as in "time (ms)"`, first, every, t.unit)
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
	return s, nil
}

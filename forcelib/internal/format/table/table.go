// Package table finds the columns of numbers in text and in Excel's workbooks, as docs/files.md describes them.
package table

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

const (
	// MaxBytes is the length of the longest text.
	MaxBytes = 512 << 20

	maxColumns = 1 << 20
)

// Options say how to read a table.
type Options struct {
	Part    string // which one, of a file that has several
	Across  bool   // each column of the text is a sample
	OwnTime bool   // the caller names the times, so a column that is headed as time may hold anything
}

// A Kind is what a column holds. Of the kinds of its cells, it has the last in this list.
type Kind int

const (
	Empty   Kind = iota
	Missing      // only marks such as NaN
	Faulty       // text that may be meant for a number, such as "1 V"
	Words
	Numbers
	Clock // times as a clock shows them, whose values are seconds from the first
)

// A Column has a value for each row: NaN if it is missing, and infinity for any other text.
type Column struct {
	Heading string
	Kind    Kind
	Unit    time.Duration // 0 unless the header gives a unit of time
	Values  []float64
}

// A Table is the columns of a file.
type Table struct {
	Columns []Column
	Headed  bool     // without a header, a comment may still give the columns headings
	Times   []int    // the columns that are headed as time
	Rate    float64  // samples a second, if the lines above the header say it
	Commas  bool     // whether commas part the columns
	Parts   []string // the tables of a file that has several
	Notes   []string // what was skipped

	layout
	text   string
	across bool
	lines  []int // the line that each row came from
	end    int   // the last line of numbers
}

// Parse reads a table. Its Parts are listed even if there is an error.
func Parse(text string, o Options) (*Table, error) {
	t := &Table{across: o.Across}
	text, err := t.choosePart(text, o.Part)
	if err == nil && o.Across {
		text, err = t.transpose(text)
	}
	if err != nil {
		return t, err
	}
	t.text = text
	t.layout, err = findLayout(text, o.OwnTime)
	if err != nil {
		return t, err
	}
	if len(t.headings) > maxColumns {
		return t, fmt.Errorf("it has over %d columns: if those are the samples, give --time-along columns", maxColumns)
	}
	if o.Across && t.headed && len(t.times) == 0 && slices.ContainsFunc(t.headings, isNumber) {
		return t, fmt.Errorf("its first column mixes numbers and words: %.80q", t.headings[:min(len(t.headings), 8)])
	}
	t.Headed, t.Times, t.Rate, t.Commas = t.headed, t.times, t.rate, t.separator == ','
	t.Notes = append(t.Notes, t.remarks...)
	for k, heading := range t.headings {
		unit := cmp.Or(UnitIn(heading), timeUnit(t.units.cell(k)))
		t.Columns = append(t.Columns, Column{Heading: heading, Unit: unit})
	}
	mark, err := t.survey()
	if err != nil {
		return t, err
	}
	return t, t.read(mark)
}

// Len is the number of rows of numbers.
func (t *Table) Len() int { return len(t.lines) }

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// body yields the rows of numbers, without comments or repeats of the header.
func (t *Table) body() iter.Seq[row] {
	return func(yield func(row) bool) {
		for r := range rowsOf(t.text, t.separator) {
			if t.end > 0 && r.line > t.end {
				return
			}
			if r.line >= t.firstLine && !r.comment && !slices.Equal(r.cells, t.header) && !yield(r) {
				return
			}
		}
	}
}

// survey finds the rows, the kind of each column, and the decimal mark.
func (t *Table) survey() (mark byte, err error) {
	var doubt error
	footer := 0 // rows of words since the last row of numbers
	for r := range t.body() {
		t.lines = append(t.lines, r.line)
		if values := float64(len(t.lines)) * float64(len(t.Columns)); values > arrays.MaxValues {
			return 0, arrays.Room(values)
		}
		if len(t.lines) > 1 && !slices.ContainsFunc(r.cells, isValue) && r.isWords() {
			footer++
			continue
		}
		footer = 0
		for k, cell := range r.cells {
			if k >= len(t.Columns) {
				if isValue(cell) {
					return 0, fmt.Errorf("%s: the table has only %d columns; is %q also used inside numbers?",
						t.place(r.line, len(r.cells)-1), len(t.Columns), t.separator)
				}
				continue
			}
			if t.Columns[k].Kind < Numbers {
				t.Columns[k].Kind = max(t.Columns[k].Kind, kindOf(cell))
			}
			if mark == 0 {
				var unclear bool
				mark, unclear = decimalMark(cell, t.separator)
				if unclear && doubt == nil {
					doubt = fmt.Errorf("%s: %w", t.place(r.line, k), twoReadings(cell))
				}
			}
		}
	}
	if mark == 0 && doubt != nil {
		return 0, doubt
	}
	if footer > 0 {
		t.note("skipped the words under the numbers, from row %d", t.lines[len(t.lines)-footer])
		t.lines = t.lines[:len(t.lines)-footer]
	}
	if len(t.lines) == 0 {
		return 0, errNoTable
	}
	t.end = t.lines[len(t.lines)-1]
	return cmp.Or(mark, '.'), arrays.Room(float64(len(t.lines) * len(t.Columns)))
}

func (t *Table) read(mark byte) error {
	origins := make([]time.Time, len(t.Columns))
	for k := range t.Columns {
		t.Columns[k].Values = make([]float64, len(t.lines))
		if t.Columns[k].Kind == Clock {
			t.Columns[k].Unit = time.Second
		}
	}
	i, next, skipped := 0, t.firstLine, 0
	for r := range t.body() {
		if r.line > next && skipped == 0 {
			skipped = next
		}
		next = r.line + r.height()
		for k, column := range t.Columns {
			cell := r.cell(k)
			x, ok := 0.0, false
			switch column.Kind {
			case Numbers:
				x, ok = parseNumber(cell, mark)
			case Clock:
				var at time.Time
				at, ok = parseClock(cell)
				if i == 0 {
					origins[k] = at
				}
				x = at.Sub(origins[k]).Seconds()
			}
			if !ok && (column.Kind == Words || isMissing(cell)) {
				x = math.NaN()
			} else if !ok {
				x = math.Inf(1)
			}
			column.Values[i] = x
		}
		i++
	}
	switch {
	case skipped > 0 && len(t.Times) > 0:
		t.note("skipped row %d, and any others that are blank, comments or the header again", skipped)
	case skipped > 0:
		t.note("skipped row %d, and any others without numbers: if those are gaps, "+
			"the samples after them come too early",
			skipped)
	}
	return nil
}

// Labels is the text of column k's cells.
func (t *Table) Labels(k int) []string {
	labels := make([]string, 0, len(t.lines))
	for r := range t.body() {
		labels = append(labels, r.cell(k))
	}
	return labels
}

// Place names the cell of row i and column k as the file has it.
func (t *Table) Place(i, k int) string { return t.place(t.lines[i], k) }

func (t *Table) place(line, k int) string {
	heading := ""
	if k < len(t.headings) && t.headings[k] != "" {
		heading = fmt.Sprintf(" (%.30s)", t.headings[k])
	}
	if t.across {
		return fmt.Sprintf("column %d, row %d of the table%s", line, k+1, heading)
	}
	return fmt.Sprintf("row %d, column %d%s", line, k+1, heading)
}

// Fault says what is wrong with a cell whose value is not finite.
func (t *Table) Fault(i, k int) string {
	cell := t.Labels(k)[i]
	if cell == "" {
		return "the value is missing"
	}
	return fmt.Sprintf("%.30q is not a finite number", cell)
}

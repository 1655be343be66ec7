package media

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

const maxTableBytes = 512 << 20

// parseTable reads CSV or TSV, as docs/files.md describes it. It needs a rate only for a table without times.
func parseTable(text string, rate float64) (Data, error) {
	layout, err := findLayout(text, rate != 0)
	if err != nil {
		return Data{}, err
	}
	t, d := table{tableLayout: layout}, Data{Format: "table"}
	if err := t.read(text, &d); err != nil {
		return Data{}, err
	}
	if t.timeColumn >= 0 {
		if !t.headed {
			d.note("it has no header, so its first column was taken for times in seconds")
		}
		err := t.onGrid(&d)
		return d, err
	}
	err = t.atRate(&d, rate)
	return d, err
}

// A table holds the numbers of a file, column by column.
type table struct {
	tableLayout
	lines   []int       // the line of the file that each sample came from
	times   []float64   // in the file's unit
	columns [][]float64 // the components
	even    bool        // whether the times were on a grid already
}

func (t *table) errorAt(line, column int, format string, args ...any) error {
	heading := ""
	if column < len(t.headings) && t.headings[column] != "" {
		heading = fmt.Sprintf(" (%.30s)", t.headings[column])
	}
	return fmt.Errorf("row %d, column %d%s: %s", line, column+1, heading, fmt.Sprintf(format, args...))
}

func (t *table) read(text string, d *Data) error {
	mark, err := t.decimalMark(text)
	if err != nil {
		return err
	}
	columns := make([][]float64, len(t.headings))
	skipped := t.columnsWithoutNumbers(text)
	var origin time.Time // of times that are written as a clock shows them
	for row := range t.dataRows(text) {
		if len(t.lines)*len(columns) > maxValues {
			return room(float64(len(t.lines) * len(columns)))
		}
		if len(row.cells) > len(columns) {
			return t.errorAt(row.line, len(row.cells)-1, "the table has only %d columns; is %q also used inside numbers?", len(columns), t.separator)
		}
		for k := range columns {
			x, ok := parseNumber(row.cell(k), mark)
			if t.clock && k == t.timeColumn {
				var at time.Time
				if at, ok = parseClock(row.cell(k)); len(t.lines) == 0 {
					origin = at
				}
				x = at.Sub(origin).Seconds()
			}
			switch {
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
	for k, column := range columns {
		switch {
		case k == t.timeColumn:
			t.times = column
		case skipped[k]:
			if t.headings[k] != "" {
				d.note("skipped column %d (%.30s), which holds words", k+1, t.headings[k])
			}
		case indexHeading.MatchString(t.headings[k]) && t.headed && numbersRows(column):
			d.note("skipped column %d, which numbers the rows", k+1)
		default:
			if t.columns = append(t.columns, column); t.headed {
				d.Names = append(d.Names, t.headings[k])
			}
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
	return slices.IsSorted(column) && whole(column)
}

func whole(column []float64) bool {
	return !slices.ContainsFunc(column, func(x float64) bool { return x != math.Floor(x) })
}

package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

const statusColumn = "status"

// A Table has a row for each point. Its columns are the axes, then "status", the measures,
// and the run's "digest". The status is "ok", "diverged" or "missing".
type Table struct {
	Columns []string
	Rows    []Row
}

// A Row holds each column's text, as in the CSV file. A measure without a value is "".
type Row map[string]string

// Number is a column's value, and whether it has one.
func (r Row) Number(column string) (float64, bool) {
	x, err := strconv.ParseFloat(r[column], 64)
	return x, err == nil && x-x == 0
}

func (r Row) at(columns []string) []string {
	labels := make([]string, len(columns))
	for k, column := range columns {
		labels[k] = r[column]
	}
	return labels
}

// Where is the rows that have the given value in a column: Where("target", "5 Hz"), Where("g", 5e3).
func (t Table) Where(column string, value any) Table {
	want := label(value)
	return Table{t.Columns, slices.DeleteFunc(slices.Clone(t.Rows), func(r Row) bool { return !same(r[column], want) })}
}

// same reports whether two labels are one text, or one number however it is written.
func same(a, b string) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return a == b || errA == nil && errB == nil && x == y
}

// Labels lists a column's distinct values, in the order in which they first appear.
func (t Table) Labels(column string) (labels []string) {
	for _, row := range t.Rows {
		if !slices.Contains(labels, row[column]) {
			labels = append(labels, row[column])
		}
	}
	return labels
}

// Numbers lists a column's values, leaving out the rows that have none.
func (t Table) Numbers(column string) (xs []float64) {
	for _, row := range t.Rows {
		if x, ok := row.Number(column); ok {
			xs = append(xs, x)
		}
	}
	return xs
}

// Lowest is the row with the lowest value in a column, and that value.
func (t Table) Lowest(column string) (Row, float64, error) {
	var best Row
	var lowest float64
	for _, row := range t.Rows {
		if x, ok := row.Number(column); ok && (best == nil || x < lowest) {
			best, lowest = row, x
		}
	}
	if best == nil {
		return nil, 0, cmp.Or(t.has(column), fmt.Errorf("none of the %d rows has a value for %s", len(t.Rows), column))
	}
	return best, lowest, nil
}

func (t Table) has(columns ...string) error {
	for _, column := range columns {
		if !slices.Contains(t.Columns, column) {
			return fmt.Errorf("the table has no column %q, only %q", column, t.Columns)
		}
	}
	return nil
}

// Axes names the axes that have more than one level, other than the seed.
func (t Table) Axes() []string {
	axes := slices.Clone(t.Columns[:max(0, slices.Index(t.Columns, statusColumn))])
	return slices.DeleteFunc(axes, func(name string) bool { return name == seedAxis || len(t.Labels(name)) < 2 })
}

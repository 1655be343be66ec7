package table

import (
	"encoding/csv"
	"errors"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

// transpose rewrites a table with its rows as columns. Comments and titles are left out.
func (t *Table) transpose(text string) (string, error) {
	separator, most := separators[0], 0
	for _, candidate := range separators {
		numbers := 0
		for _, r := range topRows(text, candidate) {
			if !r.comment && len(r.cells) > 1 {
				numbers += r.numbers()
			}
		}
		if numbers > most {
			separator, most = candidate, numbers
		}
	}

	var rests []string // what is left of each row
	width := 0
	for r := range rowsOf(text, separator) {
		switch {
		case r.comment:
		case len(r.cells) < 2 && (len(rests) == 0 || r.isWords()), len(rests) == 0 && r.isWords():
			t.note("skipped row %d, which has no samples", r.line)
		case len(rests) == maxColumns:
			return "", errors.New("it has too many rows for each to be a component: leave out --time-along columns")
		default:
			rests = append(rests, r.text)
			width = max(width, len(r.cells))
			if len(r.cells) > maxColumns { // The row was cut off.
				width = max(width, strings.Count(r.text, string(separator)))
			}
		}
	}
	if err := arrays.Room(float64(width) * float64(len(rests))); err != nil {
		return "", err
	}

	var turned strings.Builder
	out := csv.NewWriter(&turned)
	out.Comma = rune(separator)
	if separator == ' ' { // A missing cell must keep its place.
		out.Comma = '\t'
	}
	cells := make([]string, len(rests))
	for more := true; more; {
		more = false
		for k := range rests {
			var goesOn bool
			cells[k], rests[k], goesOn = cutCell(rests[k], separator)
			more = more || goesOn
		}
		if turned.Len() > 2*MaxBytes {
			return "", errors.New("its rows are too unlike in length to be components")
		}
		out.Write(cells)
	}
	out.Flush()
	return turned.String(), nil
}

package sweep

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// Save writes the table as CSV, with every digit of each number. Text that a spreadsheet would
// take for a formula gets an apostrophe in front. After an error, what was at path is still there.
func (t Table) Save(path string) error {
	records := [][]string{slices.Clone(t.Columns)}
	for _, row := range t.Rows {
		records = append(records, row.at(t.Columns))
	}
	for _, record := range records {
		for k, text := range record {
			record[k] = plaintext.Inert(text)
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(records) })
}

// Load reads a table that [Table.Save] wrote. A spreadsheet may have saved it since, with tabs,
// with semicolons and decimal commas, or with a column of remarks.
func Load(path string) (Table, error) {
	text, err := plaintext.ReadFile(path, 1<<30)
	if err != nil {
		return Table{}, err
	}
	t, err := parse(text)
	if err != nil {
		return Table{}, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

func parse(text string) (Table, error) {
	reader := csv.NewReader(strings.NewReader(text))
	headings, _, _ := strings.Cut(text, "\n")
	reader.FieldsPerRecord = -1
	reader.Comma = slices.MaxFunc([]rune(",;\t"), func(a, b rune) int {
		return strings.Count(headings, string(a)) - strings.Count(headings, string(b))
	})
	records, err := reader.ReadAll()
	if err != nil {
		return Table{}, err
	}
	var t Table
	for _, record := range records {
		for k, text := range record {
			record[k] = cell(text, reader.Comma == ';')
		}
		switch {
		case strings.Join(record, "") == "":
		case t.Columns == nil:
			t.Columns = record
		case len(record) != len(t.Columns):
			return Table{}, fmt.Errorf("the first row has %d headings, but row %d has %d cells", len(t.Columns), len(t.Rows)+2, len(record))
		default:
			row := Row{}
			for k, column := range t.Columns {
				row[column] = record[k]
			}
			t.Rows = append(t.Rows, row)
		}
	}
	if len(t.Columns) < 2 {
		return Table{}, errors.New("this is not a sweep's table: its first row must have headings, separated by commas")
	}
	return t, t.checkMeasures()
}

// cell is the text as Save had it.
func cell(text string, decimalComma bool) string {
	text = strings.TrimPrefix(strings.TrimSpace(text), "'")
	number := strings.Replace(text, "−", "-", 1)
	if decimalComma {
		number = strings.Replace(number, ",", ".", 1)
	}
	if _, err := strconv.ParseFloat(number, 64); err == nil {
		return number
	}
	return text
}

// checkMeasures reports text in a column of results, which [Table.Numbers] would pass over.
// Those lie between the status and the digest.
func (t Table) checkMeasures() error {
	status := slices.Index(t.Columns, statusColumn)
	for k := status + 1; status >= 0 && k < len(t.Columns) && t.Columns[k] != "digest"; k++ {
		for i, row := range t.Rows {
			if _, ok := row.Number(t.Columns[k]); !ok && row[t.Columns[k]] != "" {
				return fmt.Errorf("row %d, column %d (%.30s): %.30q is not a number", i+2, k+1, t.Columns[k], row[t.Columns[k]])
			}
		}
	}
	return nil
}

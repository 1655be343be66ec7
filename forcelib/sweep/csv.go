package sweep

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.org/spikeforce/forcelib/internal/atomicfile"
	"example.org/spikeforce/forcelib/internal/plaintext"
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

// Load reads a table that [Table.Save] wrote.
func Load(path string) (Table, error) {
	text, err := plaintext.ReadFile(path, 1<<30)
	if err != nil {
		return Table{}, err
	}
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		return Table{}, fmt.Errorf("%s: %w", path, err)
	}
	if len(records) == 0 || len(records[0]) < 2 {
		return Table{}, fmt.Errorf("%s is not a sweep's table: its first row must have headings, separated by commas", path)
	}
	for _, record := range records {
		for k, text := range record {
			record[k] = strings.TrimPrefix(strings.TrimSpace(text), "'")
		}
	}
	t := Table{Columns: records[0]}
	status := slices.Index(t.Columns, statusColumn)
	for i, record := range records[1:] {
		row := Row{}
		for k, column := range t.Columns {
			row[column] = record[k]
			if _, ok := row.Number(column); !ok && status >= 0 && k > status && column != "digest" && record[k] != "" {
				return Table{}, fmt.Errorf("%s: row %d, column %d (%.30s): %.30q is not a number", path, i+2, k+1, column, record[k])
			}
		}
		if strings.Join(record, "") != "" {
			t.Rows = append(t.Rows, row)
		}
	}
	return t, nil
}

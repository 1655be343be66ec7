package media

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"time"
)

// tableSeparators are tried in order: a comma or a space may be inside a cell of the ones before.
const tableSeparators = "\t;,| "

// maxPreamble is the number of rows among which the header is sought.
const maxPreamble = 1000

// A tableLayout says where in a text file the numbers are.
type tableLayout struct {
	separator  rune
	headed     bool
	headings   []string // one for each column, empty if it has none
	timeColumn int      // −1 if there is none
	clock      bool     // the times are written as a clock shows them
	unit       time.Duration
	firstLine  int // of numbers
}

type tableRow struct {
	line    int
	cells   []string // trimmed, and without empty ones at the end
	comment bool
}

func (r tableRow) cell(k int) string {
	if k >= len(r.cells) {
		return ""
	}
	return r.cells[k]
}

// tableRows yields the rows that are not blank.
func tableRows(text string, separator rune) iter.Seq[tableRow] {
	return func(yield func(tableRow) bool) {
		r := csv.NewReader(strings.NewReader(text))
		r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = separator, -1, true, separator != '\t'
		// With these settings, the only error is the end of the text.
		for cells, err := r.Read(); err == nil; cells, err = r.Read() {
			row := tableRow{}
			row.line, _ = r.FieldPos(0)
			// "#N/A" and its kin are a spreadsheet's missing values, and "#" alone may head row numbers.
			if first := strings.TrimSpace(cells[0]); commentMark.MatchString(first) && !sheetError.MatchString(first) {
				row.comment, cells[0] = true, commentMark.ReplaceAllString(first, "")
				if cells[0] == "" && separator == ' ' {
					cells = cells[1:]
				}
			}
			for k := range cells {
				cells[k] = strings.TrimSpace(cells[k])
				if cells[k] != "" {
					row.cells = cells[:k+1]
				}
			}
			if len(row.cells) > 0 && !yield(row) {
				return
			}
		}
	}
}

// dataRows yields the rows of numbers, without comments or repeats of the header.
func (l tableLayout) dataRows(text string) iter.Seq[tableRow] {
	return func(yield func(tableRow) bool) {
		for row := range tableRows(text, l.separator) {
			if row.line >= l.firstLine && !row.comment && !slices.Equal(row.cells, l.headings) && !yield(row) {
				return
			}
		}
	}
}

var (
	commentMark  = regexp.MustCompile(`^(#+|%+|//)`)
	sheetError   = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|#{3,})$`)
	remark       = regexp.MustCompile(`^\pL`)
	valueInWords = regexp.MustCompile(`(?i)^(nan|n/?a|null|none|inf|infinity|true|false)$`)
	indexHeading = regexp.MustCompile(`(?i)^(|unnamed: 0|index|row)$`)
	timeHeading  = regexp.MustCompile(`(?i)^(?:(?:time[ _]?stamp|date[ _]?time)|times?|zeit|temps|tiempo|tempo|t\b|t_)(?:\s+in\s|[\s_.,/([]+)?([\pL ]*)[\s.)\]]*$`)
	timeUnits    = map[string]time.Duration{
		"min": time.Minute, "minutes": time.Minute,
		"s": time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
		"ms": time.Millisecond, "msec": time.Millisecond, "millisecond": time.Millisecond, "milliseconds": time.Millisecond,
		"us": time.Microsecond, "µs": time.Microsecond, "μs": time.Microsecond, "microseconds": time.Microsecond,
		"ns": time.Nanosecond, "nanoseconds": time.Nanosecond,
	}
)

func timeUnit(text string) time.Duration {
	return timeUnits[strings.ToLower(strings.Trim(text, "()[] "))]
}

// timeColumns lists the headings that stand for time, with the unit that each gives, if any.
// A lone "t" gives way to a clearer heading, since it may be a temperature.
func timeColumns(headings []string) (columns []int, units []time.Duration) {
	for _, short := range []bool{false, true} {
		for k, heading := range headings {
			heading = strings.Join(strings.Fields(strings.Trim(heading, "'")), " ") // whatever kind its spaces are
			parts, unit := timeHeading.FindStringSubmatch(heading), timeUnit(heading)
			if parts != nil {
				unit = timeUnit(parts[1])
			}
			isTime := unit > 0 && (parts != nil || heading != "s" && heading != "min") || parts != nil && parts[1] == ""
			if isTime && (short || len(heading) > 2) {
				columns, units = append(columns, k), append(units, unit)
			}
		}
		if len(columns) > 0 {
			break
		}
	}
	return columns, units
}

// findLayout looks for a heading for time with a number under it, and failing that for a row of numbers.
// With timeless, a table that has no such heading has no times.
func findLayout(text string, timeless bool) (tableLayout, error) {
	tops := map[rune][]tableRow{}
	var fault error
	for _, separator := range tableSeparators {
		for row := range tableRows(text, separator) {
			if tops[separator] = append(tops[separator], row); len(tops[separator]) == maxPreamble {
				break
			}
		}
		for i := range tops[separator] {
			layout, err := layoutUnder(tops[separator][i:], separator)
			if layout.headed {
				return layout, err
			}
			fault = cmp.Or(fault, err)
		}
	}
	return findNumbers(tops, timeless, fault)
}

// layoutUnder takes the first of the rows for the header. If it is one, the layout is headed.
// If it only looks like one, there is an error but no layout.
func layoutUnder(rows []tableRow, separator rune) (tableLayout, error) {
	header, rows := rows[0], rows[1:]
	headings := slices.Clone(header.cells)
	for k := len(headings) - 1; k > 0 && separator == ' '; k-- { // "time (ms)" is one heading
		if strings.IndexAny(headings[k], "([") == 0 {
			headings = slices.Replace(headings, k-1, k+1, headings[k-1]+" "+headings[k])
		}
	}
	columns, units := timeColumns(headings)
	if len(columns) == 0 || len(headings) < 2 {
		return tableLayout{}, nil
	}
	l := tableLayout{separator: separator, headed: true, timeColumn: columns[0], unit: units[0]}
	for ; len(rows) > 0; rows = rows[1:] {
		if unit := timeUnit(rows[0].cell(l.timeColumn)); unit > 0 && cmp.Or(l.unit, unit) == unit {
			l.unit = unit
		} else if blankUnit := strings.Trim(rows[0].cell(l.timeColumn), "-–[]() ") == ""; blankUnit && isUnits(rows[0]) {
			continue
		} else if header.comment || !rows[0].comment {
			break
		}
	}
	switch {
	case len(rows) == 0:
		return tableLayout{}, fmt.Errorf("row %d: there are no numbers under the header", header.line)
	case rows[0].comment:
		return tableLayout{}, nil
	}
	first := rows[0]
	if len(first.cells) == len(headings)+1 && first.cells[0] == "1" && !header.comment { // R gives its row numbers no heading.
		headings, l.timeColumn = append([]string{""}, headings...), l.timeColumn+1
	}
	if l.clock = isClock(first.cell(l.timeColumn)); l.clock {
		l.unit = time.Second
	}
	if len(first.cells) < 2 && separator == ' ' || !l.clock && !isNumber(first.cell(l.timeColumn)) {
		if header.comment || separator == ' ' {
			return tableLayout{}, nil // prose
		}
		return tableLayout{}, fmt.Errorf("row %d, column %d (%.30s): %.30q is not a time: write plain numbers, or 2031-01-31 23:59:59.5 with or without its date",
			first.line, l.timeColumn+1, headings[l.timeColumn], first.cell(l.timeColumn))
	}
	l.headings, l.firstLine, l.unit = headings, first.line, cmp.Or(l.unit, time.Second)
	if len(columns) > 1 {
		return l, fmt.Errorf("row %d: columns %d and %d are both headed as time: keep one", header.line, columns[0]+1, columns[1]+1)
	}
	return l, nil
}

package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	errNoTable = errors.New("found no table: it needs a column of numbers for each output")

	decimalComma = regexp.MustCompile(`^[-+]?\d+(,\d+)?([eE][-+]?\d+)?$`)
	decimal      = regexp.MustCompile(`\p{Nd}[.,．]\p{Nd}`)
)

// findNumbers is the layout of a table that has no heading for time, from its first rows under each separator.
func findNumbers(tops map[byte][]row) (layout, error) {
	single := oneColumn(tops[';'])
	for _, least := range []int{2, 1} { // numbers in a row
		if least == 2 && single {
			continue
		}
		for _, separator := range separators {
			rows := slices.DeleteFunc(slices.Clone(tops[separator]), func(r row) bool { return r.comment })
			for i := range rows {
				if isSample(rows, i, least, separator) {
					return layoutAt(tops[separator], rows, firstSample(rows, i), separator), nil
				}
			}
		}
	}
	return layout{}, errNoTable
}

// isSample reports whether rows[i] has at least so many numbers, and no more words than a sample may have.
func isSample(rows []row, i, least int, separator byte) bool {
	r := rows[i]
	others := len(r.cells) - r.numbers()
	switch {
	case r.numbers() < least || separator == ' ' && others > 0:
		return false
	case others > 0 && isSetting(rows, i):
		return false
	case others <= 1:
		return true
	}
	// Several columns of words or gaps need a header above them, and a like row below.
	if i == 0 || i+1 == len(rows) {
		return false
	}
	header := rows[i-1]
	return header.isWords() && len(header.cells) >= len(r.cells) && rows[i+1].numbers() >= r.numbers()
}

// isSetting reports whether rows[i] is one such as "Gain, 100, 100": it has no header, and a header follows it.
func isSetting(rows []row, i int) bool {
	isHeader := func(r row, below row) bool {
		isOther := func(cell string) bool { return !isWord(cell) }
		return len(r.cells) >= len(below.cells) && below.numbers() > 0 && !slices.ContainsFunc(r.cells, isOther)
	}
	if !isWord(rows[i].cell(0)) || i > 0 && isHeader(rows[i-1], rows[i]) {
		return false
	}
	for j := i + 1; j < min(i+40, len(rows)-1); j++ {
		if isHeader(rows[j], rows[j+1]) {
			return true
		}
	}
	return false
}

// oneColumn reports whether what looks like two columns of whole numbers is one with decimal commas:
// it is if the second has leading zeros, or is missing from some rows.
func oneColumn(lines []row) bool {
	rows := slices.DeleteFunc(slices.Clone(lines), func(r row) bool { return r.comment || !isNumber(r.cell(0)) })
	other := func(r row) bool { return len(r.cells) > 1 || !decimalComma.MatchString(r.cell(0)) }
	if slices.ContainsFunc(rows, other) {
		return false
	}
	return slices.ContainsFunc(rows, func(r row) bool {
		whole, fraction, _ := strings.Cut(r.cell(0), ",")
		return fraction == "" || whole == "-0" || len(fraction) > 1 && fraction[0] == '0'
	})
}

// firstSample goes up from the first sound row of numbers, past those that have a fault. Without
// times to show it, a sample that was taken for a header would be lost unnoticed.
func firstSample(rows []row, i int) int {
	if rows[i].cell(0) == "" && rows[i].cell(1) == "0" && i+1 < len(rows) && rows[i+1].cell(0) == "0" {
		return i + 1 // pandas numbers its columns and its rows.
	}
	for width := len(rows[i].cells); i > 0; i-- {
		above := rows[i-1].cells
		numeric := slices.ContainsFunc(above, func(c string) bool { return isNumber(c) || decimal.MatchString(c) })
		underHeader := i > 1 && len(rows[i-2].cells) >= width
		if slices.ContainsFunc(above, isWord) && !(numeric && underHeader) || underHeader && isUnits(rows[i-1]) {
			break
		}
	}
	return i
}

// layoutAt is the layout of a table whose samples start at rows[i]. Unlike all, rows has no comments.
func layoutAt(all, rows []row, i int, separator byte) layout {
	width := max(len(rows[i].cells), len(rows[min(i+1, len(rows)-1)].cells))
	l := layout{separator: separator, headings: make([]string, width), firstLine: rows[i].line}
	if i > 1 && width > 1 && len(rows[i-1].cells) == 1 && rows[i-2].cell(0) == "" && len(rows[i-2].cells) == width {
		i-- // Under several rows of headings, pandas gives the name of its index a row.
	}
	if i > 1 && isUnits(rows[i-1]) && len(rows[i-2].cells) >= width {
		i--
		l.units = rows[i]
	}
	if i > 0 {
		headings := rows[i-1].cells
		if separator == ' ' {
			headings = withUnitsJoined(headings)
		}
		l.headed = len(headings) == width || len(headings) > width && separator != ' '
		if l.headed {
			i--
			l.header, l.headings = rows[i].cells, headings
		}
	}
	above := all[:slices.IndexFunc(all, func(r row) bool { return r.line == rows[i].line })]
	if last := len(above) - 1; !l.headed && last >= 0 && above[last].comment {
		l.headings = commentHeadings(above[last], l.headings[:0], width)
		l.headings = append(l.headings, make([]string, width-len(l.headings))...)
	}
	if l.headed && slices.ContainsFunc(l.headings, decimal.MatchString) {
		l.remarks = append(l.remarks, fmt.Sprintf("%.80q was taken for its header", l.headings[:min(width, 8)]))
	}
	l.takePreamble(above)
	return l
}

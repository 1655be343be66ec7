package media

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// findNumbers is the layout of a table that has no heading for time, from its first rows under each separator.
// The fault, if not nil, is why something that looked like such a heading was none.
func findNumbers(tops map[rune][]tableRow, timeless bool, fault error) (tableLayout, error) {
	single := oneColumn(tops[';'])
	for _, least := range []int{2, 1} { // numbers in a row
		for _, separator := range tableSeparators {
			rows := slices.DeleteFunc(slices.Clone(tops[separator]), func(r tableRow) bool { return r.comment })
			i := slices.IndexFunc(rows, func(r tableRow) bool {
				numbers := len(slices.DeleteFunc(slices.Clone(r.cells), func(c string) bool { return !isNumber(c) }))
				return numbers >= least && (numbers == len(r.cells) || timeless && separator != ' ' && numbers == len(r.cells)-1)
			})
			switch {
			case i < 0 || least == 2 && single:
				continue
			case fault != nil:
				return tableLayout{}, fault
			case timeless:
				i = firstSample(rows, i)
			}
			return layoutAt(rows, i, separator, timeless)
		}
	}
	return tableLayout{}, cmp.Or(fault, errors.New(`found no table: it needs a header, a column headed "time", and a column of numbers for each output`))
}

var (
	decimalComma = regexp.MustCompile(`^[-+]?\d+(,\d+)?([eE][-+]?\d+)?$`)
	decimal      = regexp.MustCompile(`\p{Nd}[.,．]\p{Nd}`)
	unitCell     = regexp.MustCompile(`^(|[-–%]|[([].*[)\]]|[pnuµmk]?(V|A|S|Hz|m|N)|a\.?u\.?)$`)
)

// oneColumn reports whether what looks like two columns of whole numbers is one with decimal commas:
// it is if the second has leading zeros, or is missing from some rows.
func oneColumn(lines []tableRow) bool {
	rows := slices.DeleteFunc(slices.Clone(lines), func(r tableRow) bool { return r.comment || !isNumber(r.cell(0)) })
	if slices.ContainsFunc(rows, func(r tableRow) bool { return len(r.cells) > 1 || !decimalComma.MatchString(r.cell(0)) }) {
		return false
	}
	return slices.ContainsFunc(rows, func(r tableRow) bool {
		whole, fraction, _ := strings.Cut(r.cell(0), ",")
		return fraction == "" || whole == "-0" || len(fraction) > 1 && fraction[0] == '0'
	})
}

// isUnits reports whether a row holds only units, or marks for none.
func isUnits(row tableRow) bool {
	return !slices.ContainsFunc(row.cells, func(c string) bool { return !unitCell.MatchString(c) })
}

// firstSample goes up from the first sound row of numbers, past those that have a fault. Without
// times to show it, a sample that was taken for a header would be lost unnoticed.
func firstSample(rows []tableRow, i int) int {
	if rows[i].cell(0) == "" && rows[i].cell(1) == "0" && i+1 < len(rows) && rows[i+1].cell(0) == "0" {
		return i + 1 // pandas numbers its columns and its rows.
	}
	word := func(c string) bool {
		return c != "" && !isNumber(c) && !valueInWords.MatchString(c) && !sheetError.MatchString(c)
	}
	for width := len(rows[i].cells); i > 0; i-- {
		above := rows[i-1].cells
		numeric := slices.ContainsFunc(above, func(c string) bool { return isNumber(c) || decimal.MatchString(c) })
		if underHeader := i > 1 && len(rows[i-2].cells) >= width; slices.ContainsFunc(above, word) && !(numeric && underHeader) {
			break
		}
	}
	return i
}

// layoutAt is the layout of a table whose samples start at rows[i].
func layoutAt(rows []tableRow, i int, separator rune, timeless bool) (tableLayout, error) {
	n := max(len(rows[i].cells), len(rows[min(i+1, len(rows)-1)].cells))
	l := tableLayout{separator: separator, headings: make([]string, n), unit: time.Second, firstLine: rows[i].line}
	if i > 1 && isUnits(rows[i-1]) && len(rows[i-2].cells) >= n {
		i--
	}
	if l.headed = i > 0 && len(rows[i-1].cells) >= n && (separator != ' ' || len(rows[i-1].cells) == n); l.headed {
		l.headings = rows[i-1].cells
	}
	switch {
	case timeless:
		l.timeColumn = -1
	case l.headed:
		return l, fmt.Errorf(`row %d: none of the headings %.80q is "time" or "time (ms)": name the column of times so, or if there is none give --rate HZ`, rows[i-1].line, strings.Join(l.headings, ", "))
	case n == 1:
		return l, errNoRate
	}
	return l, nil
}

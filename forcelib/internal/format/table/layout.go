package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A layout says where in a text the numbers are.
type layout struct {
	separator byte
	headed    bool
	header    []string // the cells of the row of headings, which may come again
	headings  []string // one for each column, empty if it has none
	units     row
	times     []int // the columns that are headed as time
	rate      float64
	firstLine int // of numbers
	remarks   []string
}

// findLayout looks for the header of a known program, then for a heading for time
// with a number under it, and failing that for a row of numbers.
func findLayout(text string, ownTime bool) (layout, error) {
	tops := map[byte][]row{}
	var fault error
	for _, separator := range separators {
		top := topRows(text, separator)
		tops[separator] = top
		if l, known := programLayout(top, separator); known {
			return l, nil
		}
		for i := range top {
			l, err := layoutUnder(top, i, separator)
			if l.headed {
				return l, nil
			}
			if !ownTime {
				fault = cmp.Or(fault, err)
			}
		}
	}
	if fault != nil {
		return layout{}, fault
	}
	return findNumbers(tops)
}

// layoutUnder takes rows[i] for a header with a column of times. If it is one, the layout is headed.
// If it only looks like one, there is an error but no layout.
func layoutUnder(rows []row, i int, separator byte) (layout, error) {
	header, below := rows[i], rows[i+1:]
	l := layout{separator: separator, headed: true, header: header.cells, headings: header.cells}
	if separator == ' ' {
		l.headings = withUnitsJoined(header.cells)
	}
	if header.comment && len(below) > 0 {
		l.headings = commentHeadings(header, l.headings, len(below[0].cells))
	}
	times, sure := TimeColumns(l.headings)
	if len(times) == 0 || len(l.headings) < 2 {
		return layout{}, nil
	}
	below = l.takeSubheader(below, times[0], header.comment)
	if len(below) == 0 && sure {
		return layout{}, fmt.Errorf("row %d: there are no numbers under the header", header.line)
	}
	if len(below) == 0 || below[0].comment {
		return layout{}, nil
	}
	first := below[0]
	if len(first.cells) == len(l.headings)+1 && first.cells[0] == "1" && !header.comment {
		l.headings = append([]string{""}, l.headings...) // R gives its row numbers no heading.
		for k := range times {
			times[k]++
		}
	}
	if !sure {
		times = slices.DeleteFunc(times, func(k int) bool { return !runsOneWay(below, k) })
	}
	if len(times) == 0 || len(first.cells) < 2 && (separator == ' ' || header.comment) {
		return layout{}, nil
	}
	k := times[0]
	if !isValue(first.cell(k)) {
		if header.comment || separator == ' ' || !sure {
			return layout{}, nil // It is prose.
		}
		return layout{}, fmt.Errorf("row %d, column %d (%.30s): %.30q is not a time: write plain numbers, "+
			"or 2031-01-31 23:59:59.5 with or without its date, or give --time none and --rate HZ",
			first.line, k+1, l.headings[k], first.cell(k))
	}
	l.times, l.firstLine = times, first.line
	l.takePreamble(rows[:i])
	return l, nil
}

// takeSubheader takes the rows of units and of further headings under a header
// whose column k is time, and gives the rows that are left.
func (l *layout) takeSubheader(below []row, k int, inComment bool) []row {
	unit := UnitIn(l.headings[k])
	for i, r := range below {
		said := timeUnit(r.cell(k))
		blank := strings.Trim(r.cell(k), "-–[]() ") == ""
		switch {
		case said > 0 && cmp.Or(unit, said) == said, blank && isUnits(r):
			l.units = r
		case r.comment && !inComment:
		case blank && i < 4 && r.isWords() && !inComment:
			l.headings = stacked(l.headings, r.cells)
		default:
			return below[i:]
		}
	}
	return nil
}

// runsOneWay reports whether column k rises or falls as times do, but for a few faults.
func runsOneWay(rows []row, k int) bool {
	var rises, falls int
	var last float64
	for i, r := range rows {
		if isClock(r.cell(k)) {
			return true
		}
		x, ok := parseNumber(r.cell(k), '.')
		if !ok {
			x, ok = parseNumber(r.cell(k), ',')
		}
		if !ok {
			continue
		}
		if i > 0 && x > last {
			rises++
		} else if i > 0 && x < last {
			falls++
		}
		last = x
	}
	return rises > 5*falls || falls > 5*rises
}

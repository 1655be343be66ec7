package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var unitCell = regexp.MustCompile(`^(|[-–%]|[([].*[)\]]|[pnuµmk]?(V|A|S|Hz|m|N|s)|cm|deg|rad|a\.?u\.?|` +
	`(?i:(milli|micro)?volts?|newtons?|degrees|radians|meters|metres|pixels))$`)

// isUnits reports whether a row holds only units, or marks for none.
func isUnits(r row) bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool { return !unitCell.MatchString(cell) })
}

// withUnitsJoined makes one heading of "time" and "(ms)", which a space has parted.
func withUnitsJoined(words []string) []string {
	var headings []string
	for k, word := range words {
		if k > 0 && strings.IndexAny(word, "([") == 0 && len(headings[len(headings)-1]) < 100 {
			headings[len(headings)-1] += " " + word
		} else {
			headings = append(headings, word)
		}
	}
	return headings
}

// commentHeadings splits a comment into so many headings, as its separator need not be that of the numbers.
// If it cannot, it gives the cells.
func commentHeadings(comment row, cells []string, width int) []string {
	text := uncommented(strings.TrimSpace(comment.text))
	listed := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;\t", r) })
	for k := range listed {
		listed[k] = strings.Trim(listed[k], `" `)
	}
	for _, headings := range [][]string{listed, cells, withUnitsJoined(strings.Fields(text))} {
		if len(headings) == width {
			return headings
		}
	}
	return cells
}

// stacked joins two rows of headings. An upper one also covers the blank cells to its right.
func stacked(upper, lower []string) []string {
	headings := make([]string, max(len(upper), len(lower)))
	copy(headings, upper)
	group := ""
	for k, heading := range headings {
		if heading != "" {
			group = heading
		}
		if k < len(lower) && lower[k] != "" {
			headings[k] = strings.TrimSpace(fmt.Sprintf("%.100s %s", group, lower[k]))
		}
	}
	return headings
}

// takeGroups puts the rows just above the header in front of any headings that come twice, such as
// the name of a marker in front of X, Y and Z. It gives the rows that are left.
func (l *layout) takeGroups(above []row) []row {
	for range 5 {
		counts := map[string]int{}
		for _, heading := range l.headings {
			counts[heading]++
		}
		twice := func(heading string) bool { return heading != "" && counts[heading] > 1 }
		if len(above) == 0 || !slices.ContainsFunc(l.headings, twice) {
			break
		}
		groups := above[len(above)-1]
		if groups.cell(0) == "" && groups.numbers() > 0 && len(groups.cells) == len(l.headings) { // It numbers them.
			above = above[:len(above)-1]
			continue
		}
		if len(groups.cells) < 2 || !groups.isWords() || groups.comment || l.separator == ' ' {
			break
		}
		longer := stacked(groups.cells, l.headings)
		l.headings = slices.Clone(l.headings)
		for k, heading := range l.headings {
			if twice(heading) {
				l.headings[k] = longer[k]
			}
		}
		above = above[:len(above)-1]
	}
	return above
}

var statedRate = regexp.MustCompile(`(?i)\b(?:sampl\w*[ _]?(?:rate|freq\w*)|frame[ _]?rate|fs|(?-i:FREQUENCY))` +
	`(?: ?[([]Hz[)\]])?["\s:=,;]+(\d+(?:\.\d+)?(?:e[-+]?\d+)?) ?(k?)(?:Hz)?"?(?:\s*$|[,;\s]+(?:\D|$))`)

// takePreamble takes what is of use from the rows above the header, and remarks on the others.
func (l *layout) takePreamble(above []row) {
	if l.headed {
		above = l.takeGroups(above)
	}
	for i, r := range above {
		if i > 0 && above[i-1].cell(0) == "DataRate" { // as in a TRC file
			l.rate, _ = parseNumber(r.cell(0), '.')
		}
		parts := statedRate.FindStringSubmatch(r.text)
		if parts == nil || l.rate != 0 {
			continue
		}
		l.rate, _ = parseNumber(parts[1], '.')
		if parts[2] != "" || strings.Contains(r.text, "kHz") {
			l.rate *= 1000
		}
	}
	if slices.ContainsFunc(above, func(r row) bool { return !r.comment }) {
		l.remarks = append(l.remarks, fmt.Sprintf("skipped what is above the table, down to row %d",
			above[len(above)-1].line))
	}
}

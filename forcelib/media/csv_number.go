package media

import (
	"regexp"
	"strconv"
	"strings"
)

// grouped matches a number whose thousands are set apart, for each decimal mark.
var grouped = map[byte]*regexp.Regexp{
	'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, '’\x{a0}\x{202f}]\d{3})+(\.\d*)?$`),
	',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([. '’\x{a0}\x{202f}]\d{3})+(,\d*)?$`),
}

// parseNumber reads a cell whose decimal mark is a point or a comma.
func parseNumber(cell string, mark byte) (float64, bool) {
	cell = strings.ReplaceAll(cell, "−", "-")
	if strings.ContainsFunc(cell, func(r rune) bool { return isGroupMark(r, mark) }) {
		if !grouped[mark].MatchString(cell) {
			return 0, false
		}
		cell = strings.Join(strings.FieldsFunc(cell, func(r rune) bool { return isGroupMark(r, mark) }), "")
	}
	x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return x, err == nil
}

func isGroupMark(r rune, mark byte) bool {
	switch r {
	case '.', ',':
		return r != rune(mark)
	case ' ', '\'', '’', '\u00a0', '\u202f':
		return true
	}
	return false
}

func isNumber(cell string) bool {
	_, point := parseNumber(cell, '.')
	_, comma := parseNumber(cell, ',')
	return point || comma
}

// decimalMark is settled by the first number that can be read only one way.
// If there is none, a number such as 1,234 is refused.
func (t *table) decimalMark(text string) (byte, error) {
	var doubt error
	for row := range t.dataRows(text) {
		for k, cell := range row.cells {
			x, point := parseNumber(cell, '.')
			y, comma := parseNumber(cell, ',')
			switch {
			case point && !comma:
				return '.', nil
			case comma && !point:
				return ',', nil
			case doubt == nil && point && x != y && strings.ContainsAny(cell, ".,") && (t.separator == ';' || strings.Contains(cell, ",")):
				doubt = t.errorAt(row.line, k, "%q could be %v or %v: save the table with decimal points, commas between the columns and no thousands separators", cell, x, y)
			}
		}
	}
	return '.', doubt
}

package table

import (
	"fmt"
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
	if cell == "" {
		return 0, false
	}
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

// isValue reports whether a cell holds a number or a time of day.
func isValue(cell string) bool { return isNumber(cell) || isClock(cell) }

var (
	startsWithLetter = regexp.MustCompile(`^\pL`)
	missingInWords   = regexp.MustCompile(`(?i)^(-?nan|n/?a|<na>|nat|null|none|[-–—?.])$`)
	valueInWords     = regexp.MustCompile(`(?i)^(inf|infinity|true|false)$`)
)

func isMissing(cell string) bool {
	return cell == "" || missingInWords.MatchString(cell) || sheetError.MatchString(cell)
}

// isWord reports whether a cell is text that stands for no value, not even a missing one.
func isWord(cell string) bool {
	return !isValue(cell) && !isMissing(cell) && !valueInWords.MatchString(cell)
}

func kindOf(cell string) Kind {
	switch {
	case cell == "":
		return Empty
	case isMissing(cell):
		return Missing
	case isClock(cell):
		return Clock
	case isNumber(cell):
		return Numbers
	case isWord(cell) && startsWithLetter.MatchString(strings.TrimLeft(cell, `"'#([`)):
		return Words
	}
	return Faulty
}

// decimalMark is that of a number which can be read only one way, and otherwise 0.
// A number such as 1,234 is unclear: unless another shows the mark, it is refused.
func decimalMark(cell string, separator byte) (mark byte, unclear bool) {
	if !strings.ContainsAny(cell, ".,") {
		return 0, false
	}
	x, point := parseNumber(cell, '.')
	y, comma := parseNumber(cell, ',')
	switch {
	case point && !comma:
		return '.', false
	case comma && !point:
		return ',', false
	}
	return 0, point && x != y && (separator == ';' || strings.Contains(cell, ","))
}

func twoReadings(cell string) error {
	x, _ := parseNumber(cell, '.')
	y, _ := parseNumber(cell, ',')
	return fmt.Errorf("%q could be %v or %v: "+
		"save the table with decimal points, commas between the columns and no thousands separators", cell, x, y)
}

package table

import (
	"iter"
	"regexp"
	"slices"
	"strings"
)

// separators are tried in order: a comma or a space may be inside a cell of the ones before.
var separators = []byte("\t;,| ")

var sheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|#{3,})$`)

type row struct {
	line    int
	text    string
	cells   []string // trimmed, and without empty ones at the end
	comment bool
}

func (r row) cell(k int) string {
	if k >= len(r.cells) {
		return ""
	}
	return r.cells[k]
}

// find is the first cell with a text, in any case, or −1.
func (r row) find(text string) int {
	return slices.IndexFunc(r.cells, func(cell string) bool { return strings.EqualFold(cell, text) })
}

// height is the number of its lines, as a quoted cell may have several.
func (r row) height() int { return 1 + strings.Count(strings.TrimSuffix(r.text, "\n"), "\n") }

// numbers counts the cells that hold a number or a time of day.
func (r row) numbers() int {
	n := 0
	for _, cell := range r.cells {
		if isValue(cell) {
			n++
		}
	}
	return n
}

// isWords reports whether a row has words, and no numbers.
func (r row) isWords() bool { return slices.ContainsFunc(r.cells, isWord) && r.numbers() == 0 }

// rowsOf yields the rows that are not blank. The next row overwrites a row's cells.
// A row is cut off after one cell more than maxColumns.
func rowsOf(text string, separator byte) iter.Seq[row] {
	return func(yield func(row) bool) {
		var cells []string
		for line, rest := 1, text; rest != ""; {
			start := rest
			cells = cells[:0]
			for more := true; more; {
				var cell string
				cell, rest, more = cutCell(rest, separator)
				if len(cells) <= maxColumns {
					cells = append(cells, cell)
				} else if cell != "" {
					cells[maxColumns] = cell
				}
			}
			r := newRow(line, start[:len(start)-len(rest)], cells, separator)
			line += r.height()
			if len(r.cells) > 0 && !yield(r) {
				return
			}
		}
	}
}

func newRow(line int, text string, cells []string, separator byte) row {
	r := row{line: line, text: text, comment: isComment(cells[0])}
	if r.comment {
		cells[0] = uncommented(cells[0])
		if cells[0] == "" && separator == ' ' {
			cells = cells[1:]
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	r.cells = cells
	return r
}

// isComment is false for "#N/A" and its kin, which are a spreadsheet's missing values.
func isComment(cell string) bool {
	if strings.HasPrefix(cell, "#") {
		return !sheetError.MatchString(cell)
	}
	return strings.HasPrefix(cell, "%") || strings.HasPrefix(cell, "//")
}

func uncommented(text string) string { return strings.TrimSpace(strings.TrimLeft(text, "#%/")) }

// cutCell takes the first cell off a text, and reports whether its row goes on.
// Package csv will not do here: it lets a stray quote swallow the rows that follow.
func cutCell(text string, separator byte) (cell, rest string, more bool) {
	for text != "" && (text[0] == ' ' || text[0] == '\t' && separator != '\t') {
		text = text[1:]
	}
	cell, end := quoted(text, separator)
	if end == 0 {
		for end < len(text) && !endsCell(text[end], separator) {
			end++
		}
		cell = text[:end]
	}
	if end == len(text) {
		return strings.TrimSpace(cell), "", false
	}
	return strings.TrimSpace(cell), text[end+1:], text[end] != '\n'
}

func endsCell(c, separator byte) bool {
	return c == separator || c == '\n' || c == '\t' && separator == ' '
}

// quoted gives the quoted cell at the start of a text and where it ends, or 0 if there is none.
func quoted(text string, separator byte) (cell string, end int) {
	if !strings.HasPrefix(text, `"`) {
		return "", 0
	}
	for end = 1; ; end++ {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", 0
		}
		end += next + 1
		if !strings.HasPrefix(text[end:], `"`) { // Two quotes stand for one.
			break
		}
	}
	cell = text[1 : end-1]
	for end < len(text) && text[end] == ' ' && separator != ' ' {
		end++
	}
	if end < len(text) && !endsCell(text[end], separator) || swallowsRows(cell, separator) {
		return "", 0
	}
	return strings.ReplaceAll(cell, `""`, `"`), end
}

// swallowsRows reports whether the later lines of a quoted cell hold numbers as rows do.
func swallowsRows(cell string, separator byte) bool {
	_, later, _ := strings.Cut(cell, "\n")
	for piece := range strings.FieldsFuncSeq(later, func(r rune) bool { return r == rune(separator) || r == '\n' }) {
		if isValue(strings.TrimSpace(piece)) {
			return true
		}
	}
	return false
}

// topRows are those among which the header is sought.
func topRows(text string, separator byte) []row {
	var top []row
	cells := 0
	for r := range rowsOf(text, separator) {
		r.cells = slices.Clone(r.cells)
		top = append(top, r)
		cells += len(r.cells)
		if len(top) == 1000 || len(top) >= 3 && cells > maxColumns {
			break
		}
	}
	return top
}

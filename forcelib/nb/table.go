package nb

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
)

// A Table is rows of values for [Show]. The first row holds the headings.
// Floating-point numbers appear with four significant digits.
type Table [][]any

func (t Table) bundle() bundle { return rich(t.text(), t.html()) }

func (t Table) text() string {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range t {
		cells := make([]string, len(row))
		for i, value := range row {
			cells[i] = format(value)
		}
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	columns.Flush()
	return strings.TrimSuffix(text.String(), "\n")
}

func (t Table) html() string {
	var markup strings.Builder
	markup.WriteString("<table>\n")
	tag := "th"
	for _, row := range t {
		markup.WriteString("<tr>")
		for _, value := range row {
			text := html.EscapeString(format(value))
			if v, ok := value.(verdict); ok {
				text = fmt.Sprintf(`<b style="color:%s">%s</b>`, v.colour(), text)
			}
			fmt.Fprintf(&markup, `<%s style="text-align:left">%s</%[1]s>`, tag, text)
		}
		markup.WriteString("</tr>\n")
		tag = "td"
	}
	return markup.String() + "</table>"
}

func format(value any) string {
	switch x := value.(type) {
	case float32:
		return format(float64(x))
	case float64:
		if size := math.Abs(x); size >= 1e3 && size < 1e9 {
			return strconv.FormatFloat(x, 'f', 0, 64)
		}
		return strconv.FormatFloat(x, 'g', 4, 64)
	}
	return fmt.Sprint(value)
}

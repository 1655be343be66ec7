package figure

import "gonum.org/v1/plot/vg"

type symbol int

const (
	lineSymbol symbol = iota
	dotSymbol
	areaSymbol
	shadeSymbol
)

type entry struct {
	pen
	symbol symbol
}

const (
	symbolWidth vg.Length = 12
	entryGap    vg.Length = 8
	legendLine  vg.Length = 10
)

func (e entry) width() vg.Length { return symbolWidth + 3 + smallFace.width(e.label) }

func legendWidth(entries []entry) vg.Length {
	width := -entryGap
	for _, e := range entries {
		width += entryGap + e.width()
	}
	return width
}

// legendLines breaks entries into lines that keep within width.
func legendLines(entries []entry, width vg.Length) (lines [][]entry) {
	for len(entries) > 0 {
		n := 1
		for n < len(entries) && legendWidth(entries[:n+1]) <= width {
			n++
		}
		lines, entries = append(lines, entries[:n]), entries[n:]
	}
	return lines
}

// legend draws lines of entries above and to the left of corner.
func (c canvas) legend(lines [][]entry, corner vg.Point) {
	var width vg.Length
	for _, line := range lines {
		width = max(width, legendWidth(line))
	}
	for i, line := range lines {
		x, y := corner.X-width, c.snap(corner.Y+(vg.Length(len(lines)-i)-0.5)*legendLine)
		for _, e := range line {
			from, to, patch := xy(x, y), xy(x+symbolWidth, y), rect(x+2, y-3, x+symbolWidth, y+3)
			switch e.symbol {
			case lineSymbol:
				e.weight = max(e.weight, 1)
				c.stroke(e.pen, from, to)
				if e.flags&Marked != 0 {
					c.dot(e.color, between(from, to, 0.5), markSize)
				}
			case dotSymbol:
				c.dot(e.color, between(from, to, 0.8), markSize)
			case areaSymbol:
				c.fill(e.color.mix(white, areaTint), patch.Path())
			case shadeSymbol:
				c.fill(e.color.mix(white, shadeTint), patch.Path())
			}
			c.text(smallFace, e.label, xy(x+symbolWidth+3, y), 0, 0.5, ink)
			x += e.width() + entryGap
		}
	}
}

package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/figure"
)

// maxPanels is as many heat maps as one figure can hold.
const maxPanels = 120

// Heatmap draws a measure over the axes x and y, with a panel for each level of the other
// axes, and averaged over seeds. A cell is grey if none of its points has a value.
func (t Table) Heatmap(x, y, measure string) (*figure.Figure, error) {
	if err := t.has(x, y, measure); err != nil {
		return nil, err
	}
	if len(t.Numbers(measure)) == 0 {
		return nil, errors.New("no point has a value for " + measure)
	}
	others := slices.DeleteFunc(t.Axes(), func(name string) bool { return name == x || name == y })
	parts := t.split(others)
	if len(parts) > maxPanels {
		return nil, fmt.Errorf("the axes %q make %d heat maps, and a figure holds %d: choose some with Where", others, len(parts), maxPanels)
	}
	var panels []*figure.Figure
	for _, part := range parts {
		title := part.Rows[0].at(others)
		for k, name := range others {
			if _, err := strconv.ParseFloat(title[k], 64); err == nil {
				title[k] = caption(name) + " = " + title[k]
			}
		}
		panels = append(panels, part.panel(x, y, measure, len(parts) > 3).Title(strings.Join(title, "\n")))
	}
	f := panels[0]
	if len(others) > 0 {
		columns := min(len(t.Labels(others[len(others)-1])), 5)
		rows := (len(panels) + columns - 1) / columns
		f = figure.Grid(columns, panels...).Height(float64(rows) * min(5, 16/float64(columns)))
	}
	return f.ColorBar(caption(measure)), nil
}

// split gives a table for each combination of the columns' values.
func (t Table) split(columns []string) (parts []Table) {
	if len(columns) == 0 {
		return []Table{t}
	}
	for _, value := range t.Labels(columns[0]) {
		parts = append(parts, t.Where(columns[0], value).split(columns[1:])...)
	}
	return parts
}

// panel is one heat map. A narrow one names fewer levels along x.
func (t Table) panel(x, y, measure string, narrow bool) *figure.Figure {
	xs, ys := t.levels(x), t.levels(y)
	sum, count := mat.NewDense(len(ys), len(xs), nil), mat.NewDense(len(ys), len(xs), nil)
	for _, row := range t.Rows {
		if value, ok := row.Number(measure); ok {
			i, j := slices.Index(xs, row[x]), slices.Index(ys, row[y])
			sum.Set(j, i, sum.At(j, i)+value)
			count.Set(j, i, count.At(j, i)+1)
		}
	}
	sum.DivElem(sum, count) // NaN where there is no value
	room := 6
	if narrow {
		room = 3
	}
	xAt, xTicks, xNames := ticks(xs, room)
	yAt, yTicks, yNames := ticks(ys, 6)
	return figure.Plot(caption(x), caption(y)).HeatmapWithGaps(xAt, yAt, sum).XTicks(xTicks, xNames...).YTicks(yTicks, yNames...)
}

// levels is Labels, with numbers in rising order.
func (t Table) levels(axis string) []string {
	labels := t.Labels(axis)
	slices.SortStableFunc(labels, func(a, b string) int {
		x, _ := strconv.ParseFloat(a, 64)
		y, _ := strconv.ParseFloat(b, 64)
		return cmp.Compare(x, y)
	})
	return labels
}

// ticks gives every level a cell of the same width, so that any spacing will do, and names them.
// If there are more numbers than there is room for, it names only some.
func ticks(levels []string, room int) (cells, at []float64, names []string) {
	every := 1
	if _, err := strconv.ParseFloat(levels[0], 64); err == nil && len(levels) > room {
		named := 2 * room / 3
		every = (len(levels) + named - 1) / named
	}
	for k, name := range levels {
		cells = append(cells, float64(k))
		if (len(levels)-1-k)%every != 0 {
			continue
		}
		if x, err := strconv.ParseFloat(name, 64); err == nil && math.Abs(x) >= 1e3 && math.Abs(x) < 1e6 {
			name = fmt.Sprintf("%.3gk", x/1e3)
		} else if err == nil {
			name = fmt.Sprintf("%.3g", x)
		}
		at, names = append(at, float64(k)), append(names, name)
	}
	return cells, at, names
}

// caption is how a column is named in a figure.
func caption(column string) string {
	return cmp.Or(map[string]string{
		"g": "G", "q": "Q", "size": "N", "decay_ms": "τ_{D} (ms)", "rate_hz": "Rate (Hz)",
		"log_l2": "log L_{2} error", "aligned_log_l2": "Aligned log L_{2} error", "correlation": "Correlation",
	}[column], column)
}

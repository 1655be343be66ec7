package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// programLayout knows the headers of programs that the general rules would misread.
func programLayout(rows []row, separator byte) (layout, bool) {
	if separator == ' ' {
		return layout{}, false
	}
	for _, program := range []func([]row, *layout) []row{deepLabCut, vicon, labChart, biopac} {
		l := layout{separator: separator, headed: true}
		numbers := program(rows, &l)
		if len(numbers) > 0 && numbers[0].numbers() > 0 {
			l.firstLine = numbers[0].line
			return l, true
		}
	}
	return layout{}, false
}

// Each of these fills in a layout and gives the rows under the header, or nil if the header is not its own.

// deepLabCut has rows for the scorer, perhaps the individuals, the body parts and the coordinates.
func deepLabCut(rows []row, l *layout) []row {
	i := slices.IndexFunc(rows, func(r row) bool { return r.find("coords") >= 0 })
	if i < 1 || rows[i-1].find("bodyparts") < 0 {
		return nil
	}
	l.headings = stacked(rows[i-1].cells, rows[i].cells)
	if i > 1 && rows[i-2].find("individuals") >= 0 {
		l.headings = stacked(rows[i-2].cells, l.headings)
	}
	l.headings[rows[i].find("coords")] = "frame"
	return rows[i+1:]
}

// vicon has rows for the kind of table, the rate, the devices or markers, the headings and the units.
func vicon(rows []row, l *layout) []row {
	i := slices.IndexFunc(rows, func(r row) bool { return r.find("Frame") >= 0 && r.find("Sub Frame") >= 0 })
	if i < 0 {
		return nil
	}
	for _, r := range rows[:i] {
		rate, alone := parseNumber(strings.Join(r.cells, ""), '.')
		if alone && r.numbers() == 1 {
			l.rate = rate
		}
	}
	l.header, l.headings = rows[i].cells, rows[i].cells
	l.takeGroups(rows[:i])
	below := rows[i+1:]
	for len(below) > 0 && below[0].numbers() == 0 {
		below = below[1:]
	}
	return below
}

// labChart has rows such as "Interval=" and "ChannelTitle=", and no heading for its times.
func labChart(rows []row, l *layout) []row {
	isSetting := func(r row) bool { return strings.HasSuffix(r.cell(0), "=") }
	start := slices.IndexFunc(rows, func(r row) bool { return r.cell(0) == "Interval=" })
	if start < 0 {
		return nil
	}
	for rows = rows[start:]; len(rows) > 0 && isSetting(rows[0]); rows = rows[1:] {
		switch rows[0].cell(0) {
		case "Interval=":
			l.rate = rateOf(rows[0].cell(1))
		case "ChannelTitle=":
			l.headings = rows[0].cells[1:]
		}
	}
	if len(rows) == 0 || len(l.headings) == 0 {
		return nil
	}
	if isValue(rows[0].cell(len(l.headings))) {
		l.headings, l.times = append([]string{"time"}, l.headings...), []int{0}
	}
	return rows
}

// biopac has rows for the interval, the number of channels, and each one's name and unit.
// Short headings and the numbers of samples may follow.
func biopac(rows []row, l *layout) []row {
	i := slices.IndexFunc(rows, func(r row) bool { return strings.Contains(r.text, "sec/sample") })
	if i < 0 || i+1 == len(rows) {
		return nil
	}
	var channels int
	_, err := fmt.Sscanf(rows[i+1].cell(0), "%d channel", &channels)
	if err != nil || channels < 1 || channels > len(rows) {
		return nil
	}
	interval, _, _ := strings.Cut(rows[i].text, "/")
	l.rate = rateOf(strings.Trim(interval, `" `))
	// A blank unit has no row, so the names are told by their lines.
	first := rows[i+1].line + 1
	l.headings = make([]string, channels)
	for rows = rows[i+2:]; len(rows) > 0 && rows[0].line < first+2*channels; rows = rows[1:] {
		if offset := rows[0].line - first; offset%2 == 0 {
			l.headings[offset/2] = strings.Join(rows[0].cells, " ")
		}
	}
	heading := "time"
	if len(rows) > 1 && rows[0].isWords() {
		heading = "time (" + rows[0].cell(0) + ")"
		rows = rows[1:]
		if countsSamples(rows[0], channels) {
			rows = rows[1:]
		}
	}
	if len(rows) == 0 || len(rows[0].cells) < channels {
		return nil
	}
	if len(rows[0].cells) > channels {
		l.headings, l.times = append([]string{heading}, l.headings...), []int{0}
	}
	return rows
}

var sampleCount = regexp.MustCompile(`^(|[1-9]\d*( samples)?)$`)

// countsSamples reports whether a row has a count for each channel, and no time.
func countsSamples(r row, channels int) bool {
	other := func(cell string) bool { return !sampleCount.MatchString(cell) }
	return !slices.ContainsFunc(r.cells, other) && (r.cell(0) == "" || len(r.cells) == channels)
}

// rateOf is the samples a second for an interval such as "0.5 ms", or 0.
func rateOf(interval string) float64 {
	number, unit, _ := strings.Cut(interval, " ")
	x, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
	if err != nil || !(x > 0) || timeUnit(unit) == 0 {
		return 0
	}
	return float64(time.Second) / (x * float64(timeUnit(unit)))
}

var viconTables = []string{"Devices", "Trajectories", "Model Outputs", "Joints", "Segments"}

// choosePart takes one of the tables that Vicon, or the blocks that LabChart, writes one after another.
// Blank lines stand in for the text before it, so that rows keep their numbers.
func (t *Table) choosePart(text, part string) (string, error) {
	var starts []int
	at := 0
	for line := range strings.Lines(text) {
		name := strings.Trim(line, ",;\t\n\" ")
		isBlock := strings.HasPrefix(name, "Interval=")
		if isBlock {
			name = strconv.Itoa(len(starts) + 1)
		}
		if (isBlock || slices.Contains(viconTables, name)) && len(starts) < 10_000 {
			starts, t.Parts = append(starts, at), append(t.Parts, name)
		}
		at += len(line)
	}
	if len(starts) < 2 {
		t.Parts = nil
		return text, nil
	}
	k, err := t.choose("table", part, 0)
	if err != nil {
		return "", err
	}
	starts = append(starts, len(text))
	return strings.Repeat("\n", strings.Count(text[:starts[k]], "\n")) + text[starts[k]:starts[k+1]], nil
}

// choose finds one of the Parts by name, or else takes the usual one and says so.
func (t *Table) choose(noun, part string, usual int) (int, error) {
	listed := strings.Join(t.Parts, ", ")
	if part == "" {
		if len(t.Parts) > 1 {
			t.note("took only the %s %s, of %.200s: --variable chooses another", noun, t.Parts[usual], listed)
		}
		return usual, nil
	}
	k := slices.IndexFunc(t.Parts, func(name string) bool { return strings.EqualFold(name, part) })
	if k < 0 {
		return 0, fmt.Errorf("it has no %s %q for --variable, only %.400s", noun, part, listed)
	}
	return k, nil
}

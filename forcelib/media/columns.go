package media

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

// chooseColumns gives the columns to read, or nil for all, and sets their names.
func (r *reading) chooseColumns(rec record) (columns []int, err error) {
	columns = rec.usual
	if r.o.Columns != "" {
		columns, err = columnSet{rec.names, rec.width, rec.usual}.parse(r.o.Columns)
		if err != nil {
			return nil, fmt.Errorf("--columns: %w", err)
		}
		if rec.clock != nil && slices.Contains(columns, rec.clock.column) {
			return nil, fmt.Errorf("--columns: column %d holds the times: numbers count all columns, from 1",
				rec.clock.column+1)
		}
		r.Height, r.Width = 0, 0
	}
	r.Names = rec.names
	if rec.names != nil && columns != nil {
		r.Names = nil
		for _, k := range columns {
			r.Names = append(r.Names, rec.names[k])
		}
	}
	if r.Names != nil && r.o.Columns != "" && strings.Join(r.Names, ",") != r.o.Columns {
		r.note("took the columns %s", inBrief(r.Names))
	}
	return columns, nil
}

// inBrief lists as many names as suit a message.
func inBrief(names []string) string {
	const most = 12
	text := fmt.Sprintf("%.600s", strings.Join(names[:min(len(names), most)], ", "))
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", text, len(names)-most)
	}
	return text
}

// A columnSet is what there is to choose from.
type columnSet struct {
	names []string // nil if they have only numbers
	count int
	usual []int // those that a pattern may match; nil for all
}

// parse reads a list of names, numbers, ranges and patterns, with commas between them.
func (c columnSet) parse(list string) ([]int, error) {
	if err := arrays.Room(float64(c.count)); err != nil {
		return nil, err
	}
	items := strings.Split(list, ",")
	if slices.Contains(c.names, list) {
		items = []string{list}
	}
	var columns []int
	taken := map[int]bool{}
	for _, item := range items {
		found, err := c.item(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		for _, k := range found {
			if taken[k] {
				return nil, fmt.Errorf("column %d is chosen twice", k+1)
			}
			taken[k] = true
		}
		columns = append(columns, found...)
	}
	return columns, nil
}

func (c columnSet) item(item string) ([]int, error) {
	k, err := c.one(item)
	if err == nil {
		return []int{k}, nil
	}
	for _, mark := range []string{":", "-"} {
		from, to, isRange := strings.Cut(item, mark)
		if to == "" {
			to = strconv.Itoa(c.count)
		}
		first, firstErr := c.one(strings.TrimSpace(from))
		last, lastErr := c.one(strings.TrimSpace(to))
		if isRange && firstErr == nil && lastErr == nil && first <= last {
			return indices(first, last+1), nil
		}
	}
	matches := c.matching(item)
	if len(matches) == 0 {
		return nil, err
	}
	return matches, nil
}

// one finds a column by its number, or by its name, which may be in another case or lack its unit.
func (c columnSet) one(item string) (int, error) {
	number, err := strconv.Atoi(item)
	if err == nil && number >= 1 && number <= c.count {
		return number - 1, nil
	}
	if err == nil || strings.Join(c.names, "") == "" {
		return 0, fmt.Errorf("there is no column %q: they are numbered from 1 to %d", item, c.count)
	}
	withoutUnit := func(name string) bool {
		return strings.EqualFold(strings.TrimSpace(name[:strings.IndexAny(name+"(", "([")]), item)
	}
	exactly := func(name string) bool { return name == item }
	inAnyCase := func(name string) bool { return strings.EqualFold(name, item) }
	for _, matches := range []func(string) bool{exactly, inAnyCase, withoutUnit} {
		k := slices.IndexFunc(c.names, matches)
		if k >= 0 && slices.ContainsFunc(c.names[k+1:], matches) {
			return 0, fmt.Errorf("several columns are called %q: give the number of one, such as %d", item, k+1)
		}
		if k >= 0 && item != "" {
			return k, nil
		}
	}
	return 0, fmt.Errorf("there is no column %q among the %d, only %s", item, c.count, inBrief(c.names))
}

// matching finds the columns that a pattern with * matches, or whose names start with a word: "paw" has "paw x".
func (c columnSet) matching(pattern string) []int {
	expression := strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*")
	if !strings.Contains(pattern, "*") {
		expression += `[ .]\pL.*`
	}
	matcher, err := regexp.Compile("(?i)^" + expression + "$")
	if err != nil {
		return nil
	}
	candidates := slices.Clone(c.usual)
	if candidates == nil || c.names == nil {
		candidates = indices(0, len(c.names))
	}
	return slices.DeleteFunc(candidates, func(k int) bool { return !matcher.MatchString(c.names[k]) })
}

// indices lists the whole numbers from one up to another.
func indices(from, to int) []int {
	list := make([]int, to-from)
	for i := range list {
		list[i] = from + i
	}
	return list
}

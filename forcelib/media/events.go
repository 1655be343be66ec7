package media

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/table"
)

// A column has a value for each spike or each trial. It is one of a table's, or a vector beside others of its length.
type column struct {
	name    string
	unit    time.Duration // 0 unless the file says it
	numbers func() ([]float64, error)
	labels  func() ([]string, error) // nil unless it holds words
}

type columns []column

func tableColumns(t *table.Table) columns {
	var all columns
	for k, c := range t.Columns {
		each := column{name: c.Heading, unit: c.Unit, numbers: func() ([]float64, error) { return c.Values, nil }}
		if c.Kind == table.Words || slices.ContainsFunc(c.Values, func(x float64) bool { return math.IsInf(x, 0) }) {
			each.labels = func() ([]string, error) { return t.Labels(k), nil }
		}
		all = append(all, each)
	}
	return all
}

// columnsBeside gives the vectors of one length in a struct or group.
func (v variables) columnsBeside(parent string, length float64) columns {
	var all columns
	for _, a := range v.members[parent] {
		_, ragged := v.member(parent, leafOf(a.Name)+"_index")
		if a.Count() == length && len(a.Axes()) <= 1 && !ragged && (a.Unusable == "" || a.Labels != nil) {
			all = append(all, arrayColumn(a))
		}
	}
	return all
}

func arrayColumn(a arrays.Array) column {
	return column{name: leafOf(a.Name), unit: table.UnitIn(leafOf(a.Name)), numbers: a.Values, labels: a.Labels}
}

func (all columns) names() []string {
	names := make([]string, len(all))
	for k, c := range all {
		names[k] = c.name
	}
	return names
}

// headed is the first column whose name matches, or −1.
func (all columns) headed(pattern *regexp.Regexp) int {
	return slices.IndexFunc(all.names(), pattern.MatchString)
}

// chosen is the column that a flag names.
func (all columns) chosen(flag, name string) (int, error) {
	k, err := columnSet{names: all.names(), count: len(all)}.one(name)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", flag, err)
	}
	return k, nil
}

// groups sorts a column's distinct values, and gives the place of each row's among them, or −1 if it has none.
func (c column) groups() (places []int, names []string, err error) {
	if c.labels != nil {
		labels, err := c.labels()
		for i, label := range labels { // Text that looks the same is the same.
			labels[i] = norm.NFKC.String(strings.Join(strings.Fields(label), " "))
		}
		places, names = distinct(labels, func(label string) bool { return label != "" })
		return places, names, err
	}
	numbers, err := c.numbers()
	places, values := distinct(numbers, isFinite)
	for _, x := range values {
		names = append(names, strconv.FormatFloat(x, 'f', -1, 64))
	}
	return places, names, err
}

func distinct[T cmp.Ordered](values []T, present func(T) bool) (places []int, sorted []T) {
	place := map[T]int{}
	for _, x := range values {
		if present(x) {
			place[x] = 0
		}
	}
	sorted = slices.Sorted(maps.Keys(place))
	for k, x := range sorted {
		place[x] = k
	}
	places = make([]int, len(values))
	for i, x := range values {
		places[i] = -1
		if present(x) {
			places[i] = place[x]
		}
	}
	return places, sorted
}

// isWhole reports whether a column could number things.
func (c column) isWhole() bool {
	numbers, err := c.numbers()
	return err == nil && allWhole(numbers)
}

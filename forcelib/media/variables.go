package media

import (
	"fmt"
	"regexp"
	"strings"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

// variables are the arrays of a file, which are named by paths such as "Data(2).A" or "units/spike_times".
type variables struct {
	all     []arrays.Array
	members map[string][]arrays.Array  // of each struct or group, with "" for the top
	byName  map[[2]string]arrays.Array // by the parent and the last name
}

func newVariables(all []arrays.Array) variables {
	v := variables{all, map[string][]arrays.Array{}, map[[2]string]arrays.Array{}}
	for _, a := range all {
		v.members[parentOf(a.Name)] = append(v.members[parentOf(a.Name)], a)
		v.byName[[2]string{parentOf(a.Name), leafOf(a.Name)}] = a
	}
	return v
}

// parentOf is the path of the struct, cell array or group that holds a variable.
func parentOf(path string) string { return path[:max(0, strings.LastIndexAny(path, "./{"))] }

// leafOf is the last name in a path.
func leafOf(path string) string { return path[strings.LastIndexAny(path, "./")+1:] }

// member finds a variable in a struct or group.
func (v variables) member(parent, leaf string) (arrays.Array, bool) {
	a, found := v.byName[[2]string{parent, leaf}]
	return a, found
}

// nearest gives the variables that suit, from the nearest place that has any:
// the attributes of an array, its own struct or group, and then those around that.
func (v variables) nearest(path string, suits func(arrays.Array) bool) []arrays.Array {
	for place := path; ; place = parentOf(place) {
		found := filter(v.members[place], func(a arrays.Array) bool { return a.Name != path && suits(a) })
		if len(found) > 0 || place == "" {
			return found
		}
	}
}

func filter[T any](all []T, keep func(T) bool) []T {
	var kept []T
	for _, x := range all {
		if keep(x) {
			kept = append(kept, x)
		}
	}
	return kept
}

var (
	subscript = regexp.MustCompile(`([({])[\d,]+([)}])`)
	// Users may write either kind of bracket, and either a dot or a slash.
	pathSpelling = strings.NewReplacer("{", "(", "}", ")", "/", ".", " ", "")
)

// find gives the variable with a path, or with the end of one if that is clear.
// For a path such as "Data(:).A" or "Data.A" it gives that part of each element.
func (v variables) find(path string) ([]arrays.Array, error) {
	wanted := pathSpelling.Replace(strings.TrimPrefix(path, "/"))
	pattern := regexp.QuoteMeta(wanted)
	pattern = strings.NewReplacer(`\(:\)`, `\([\d,]+\)`, ":", `\d+`, `\(1\)\.`, `(\(1\))?\.`).Replace(pattern)
	loose := strings.ReplaceAll(pattern, `\.`, `(\([\d,]+\))?\.`)
	found := filter(v.all, func(a arrays.Array) bool { return a.Name == path })
	for _, expression := range []string{"^" + pattern, "^" + loose, `\.` + loose} {
		matcher, err := regexp.Compile(expression + "$")
		if err == nil && len(found) == 0 {
			matches := func(a arrays.Array) bool { return matcher.MatchString(pathSpelling.Replace(a.Name)) }
			found = filter(v.all, matches)
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("it has no variable %q, only %s", path, inBrief(describeArrays(v.all)))
	}
	if described := describeArrays(found); len(described) > 1 {
		return nil, fmt.Errorf("%q could be %s: give the whole path", path, inBrief(described))
	}
	return found, nil
}

// describeArrays lists arrays with their shapes, and the like parts of a struct or cell array only once.
func describeArrays(all []arrays.Array) []string {
	var paths []string
	alike := map[string][]arrays.Array{}
	for _, a := range all {
		path := subscript.ReplaceAllString(a.Name, "$1:$2")
		if alike[path] == nil {
			paths = append(paths, path)
		}
		alike[path] = append(alike[path], a)
	}
	for k, path := range paths {
		first := alike[path][0]
		paths[k] = first.String()
		if n := len(alike[path]); n > 1 {
			paths[k] = fmt.Sprintf("%.200s (%d of them, the first %s)", path, n, first.Describe())
		}
	}
	return paths
}

func isNumeric(a arrays.Array) bool { return a.Unusable == "" && a.Count() >= 2 }

func isVector(a arrays.Array) bool { return isNumeric(a) && len(a.Axes()) == 1 }

func isScalar(a arrays.Array) bool { return a.Unusable == "" && a.Count() == 1 }

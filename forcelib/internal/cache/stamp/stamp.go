// Package stamp hashes the source code that a computation can run, so that a
// stored result is dropped when that code changes, and seldom otherwise.
package stamp

import (
	"crypto/sha256"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
)

// Root is the import path of the package at the top of the files that [Of] is given.
const Root = "example.org/spikeforce/forcelib"

// Of hashes the declarations of package pkg that the given top-level names can
// reach, or all of them if there are no names or one is unknown. The packages
// under [Root] that those declarations use count in full. Comments, layout and
// tests do not count.
func Of(files fs.FS, pkg string, names ...string) ([]byte, error) {
	sum := sha256.New()
	packages := []string{pkg}
	for i := 0; i < len(packages); i, names = i+1, nil {
		units, err := load(files, packages[i])
		if err != nil {
			return nil, err
		}
		for _, u := range reach(units, names) {
			io.WriteString(sum, u.code)
			if strings.HasPrefix(u.imports+"/", Root+"/") && !slices.Contains(packages, u.imports) {
				packages = append(packages, u.imports)
			}
		}
	}
	return sum.Sum(nil), nil
}

// reach keeps the units that the names lead to. It goes by spelling alone, so
// it may keep too many, but never too few.
func reach(units []unit, names []string) []unit {
	wanted, variables := map[string]bool{"_": true, ".": true, "init": true}, map[string]bool{}
	for _, name := range names {
		if !slices.ContainsFunc(units, func(u unit) bool { return slices.Contains(u.declares, name) }) {
			return units
		}
		wanted[name] = true
	}
	if len(names) == 0 {
		return units
	}
	counts := func(u unit) bool {
		for name := range variables { // Whatever mentions a variable may set it.
			if u.mentions[name] {
				return true
			}
		}
		return slices.ContainsFunc(u.declares, func(name string) bool { return wanted[name] })
	}
	for size := 0; size < len(wanted)+len(variables); {
		size = len(wanted) + len(variables)
		for _, u := range units {
			if !counts(u) {
				continue
			}
			maps.Copy(wanted, u.mentions)
			for _, name := range u.declares {
				if u.variable && name != "_" {
					variables[name] = true
				}
			}
		}
	}
	return slices.DeleteFunc(units, func(u unit) bool { return !counts(u) })
}

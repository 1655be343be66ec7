// Package layout tests the shape of the project: which way imports point, where links lead, and what a tutorial has.
package layout

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

var project = os.DirFS("../../..")

// files gives the contents of the project's files that end in ext, by name.
func files(t *testing.T, ext string) map[string]string {
	t.Helper()
	found := map[string]string{}
	err := fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case path.Ext(name) == ext:
			data, err := fs.ReadFile(project, name)
			found[name] = string(data)
			return err
		}
		return nil
	})
	if err != nil || len(found) == 0 {
		t.Fatalf("found %d files that end in %s: %v", len(found), ext, err)
	}
	return found
}

// layers are the rows of docs/architecture.md, from the bottom.
var layers = map[string]int{
	"forcelib":         1,
	"forcelib/signals": 2,
	"forcelib/figure":  3, "forcelib/analysis": 3, "forcelib/media": 3,
	"forcelib/sweep": 4, "forcelib/fit": 4,
	"forcelib/paper": 5,
	"forcelib/nb":    7, "forcelib/cmd/force": 7, "forcelib/cmd/benchmark": 7, "forcelib/cmd/scorecard": 7,
	"forcelib/nb/shared": 8,
}

var onlyImporter = map[string]string{
	"github.com/janpfeifer/gonb": "forcelib/nb",
	"gonum.org/v1/plot":          "forcelib/figure",
}

func TestImportsPointDown(t *testing.T) {
	imports := map[string][]string{}
	for name, source := range files(t, ".go") {
		if !strings.HasPrefix(name, "forcelib/") || strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		from := path.Dir(name)
		if layers[from] == 0 && !strings.HasPrefix(from, "forcelib/internal/") {
			t.Errorf("%s has no layer", from)
		}
		for _, spec := range file.Imports {
			to := strings.TrimPrefix(strings.Trim(spec.Path.Value, `"`), "example.org/spikeforce/")
			imports[from] = append(imports[from], to)
			for module, only := range onlyImporter {
				if strings.HasPrefix(to, module) && from != only {
					t.Errorf("%s imports %s, which is for %s alone", name, to, only)
				}
			}
		}
	}
	for from, layer := range layers {
		if len(imports[from]) == 0 {
			t.Errorf("found no imports of %s", from)
		}
		reached := map[string]bool{} // through internal packages too
		var visit func(string)
		visit = func(name string) {
			for _, to := range imports[name] {
				if !reached[to] {
					reached[to] = true
					visit(to)
				}
			}
		}
		visit(from)
		for to := range reached {
			if layers[to] >= layer || to == "C" {
				t.Errorf("%s depends on %s, which is not below it", from, to)
			}
		}
	}
}

package layout

import (
	"path"
	"strings"
	"testing"
	"unicode/utf8"
)

const widest, longest = 120, 40

func TestCodeFitsThePage(t *testing.T) {
	for name, notebook := range files(t, ".ipynb") {
		for k, c := range cells(t, notebook) {
			if c.Kind != "code" {
				continue
			}
			if isFigure(name) && len(c.Source) > longest {
				t.Errorf("cell %d of %s has %d lines, and may have %d", k+1, name, len(c.Source), longest)
			}
			for _, line := range c.Source {
				line = strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    ")
				if utf8.RuneCountInString(line) > widest {
					t.Errorf("cell %d of %s has a line of over %d columns: %s", k+1, name, widest, line)
				}
			}
		}
	}
}

func TestEachPlotOfAFigureHasASentenceUnderIt(t *testing.T) {
	for name, notebook := range files(t, ".ipynb") {
		all := cells(t, notebook)
		for k, c := range all {
			if !isFigure(name) || !c.plots() {
				continue
			}
			if k+1 == len(all) || all[k+1].Kind != "markdown" || strings.HasPrefix(all[k+1].Source[0], "#") {
				t.Errorf("nothing under cell %d of %s says what its plot shows", k+1, name)
			}
		}
	}
}

func TestEveryNotebookTakesTheSeed(t *testing.T) {
	for name, notebook := range files(t, ".ipynb") {
		if !strings.Contains(notebook, "nb.Seed()") && !strings.Contains(notebook, "shared.") {
			t.Errorf("%s does not use nb.Seed, so --seed would leave it as it is", name)
		}
	}
}

func isFigure(name string) bool { return strings.HasPrefix(path.Base(name), "fig") }

func (c cell) plots() bool {
	for _, output := range c.Outputs {
		if output.Data["image/png"] != nil {
			return true
		}
	}
	return false
}

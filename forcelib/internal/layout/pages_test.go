package layout

import (
	"encoding/json"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

type cell struct {
	Kind     string `json:"cell_type"`
	Source   []string
	Outputs  []struct{ Data map[string]any }
	Metadata struct {
		Tags    []string
		Jupyter struct {
			Folded bool `json:"source_hidden"`
		}
	}
}

func cells(t *testing.T, notebook string) []cell {
	t.Helper()
	var file struct{ Cells []cell }
	if err := json.Unmarshal([]byte(notebook), &file); err != nil {
		t.Fatal(err)
	}
	return file.Cells
}

// pages is the Markdown of each document and notebook, without its code.
func pages(t *testing.T) map[string]string {
	all := files(t, ".md")
	for name, notebook := range files(t, ".ipynb") {
		for _, c := range cells(t, notebook) {
			if c.Kind == "markdown" {
				all[name] += strings.Join(c.Source, "") + "\n"
			}
		}
	}
	code := regexp.MustCompile("(?s)```.*?```|`[^`]*`")
	for name, text := range all {
		all[name] = code.ReplaceAllString(text, "")
	}
	return all
}

var (
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`) // within the project
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\d -]`)
)

func TestLinksLeadSomewhere(t *testing.T) {
	all := pages(t)
	linked := map[[2]string]bool{}
	for name, text := range all {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			target, anchor := name, match[2]
			if match[1] != "" {
				target = path.Join(path.Dir(name), match[1])
			}
			linked[[2]string{name, target}] = true
			_, err := fs.Stat(project, target)
			if err != nil || anchor != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(all[target], -1), func(h []string) bool {
				return strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
			}) {
				t.Errorf("%s has a broken link: %s", name, match[0])
			}
		}
	}
	const start = "notebooks/tutorials/00_start_here.ipynb"
	for name := range all {
		inManual := path.Dir(name) == "docs"
		if name != start && (inManual || path.Ext(name) == ".ipynb") && !linked[[2]string{start, name}] {
			t.Errorf("the start notebook has no link to %s", name)
		}
		if inManual && !linked[[2]string{"README.md", name}] {
			t.Errorf("the README has no link to %s", name)
		}
	}
}

func TestTutorialsAreLessons(t *testing.T) {
	text, lessons := pages(t), 0
	for name, notebook := range files(t, ".ipynb") {
		if lesson, _ := path.Match("notebooks/tutorials/0[1-9]_*", name); !lesson {
			continue
		}
		lessons++
		for _, part := range []string{"Objectives", "Predict", "Exercise"} {
			if !strings.Contains(text[name], part) {
				t.Errorf("%s lacks %q", name, part)
			}
		}
		solutions := 0
		for _, c := range cells(t, notebook) {
			if slices.Contains(c.Metadata.Tags, "solution") {
				if solutions++; c.Kind != "code" || !c.Metadata.Jupyter.Folded {
					t.Errorf("solution %d of %s is not folded code", solutions, name)
				}
			}
		}
		if solutions < 2 || solutions > 3 {
			t.Errorf("%s has %d solutions, want 2 or 3", name, solutions)
		}
	}
	if lessons < 6 {
		t.Errorf("found %d tutorials", lessons)
	}
}

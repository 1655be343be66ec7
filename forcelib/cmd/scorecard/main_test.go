package main

import (
	"bytes"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func TestTheDocumentsAreCurrent(t *testing.T) {
	project := os.DirFS("../../..")
	files, err := generate(project)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		if got, _ := fs.ReadFile(project, name); !bytes.Equal(got, want) {
			t.Errorf("%s is out of date: go run ./forcelib/cmd/scorecard", name)
		}
	}
}

func TestOnlyThePapersClaimsAtItsSizeCount(t *testing.T) {
	const saved = `{"cells": [{"source": ["# Figure 9: a test\n", "More."]}, {"source": "", "outputs": [{"data": {
		"application/vnd.spikeforce.checks+json": {"paper_size": true, "claims": [
			{"claim": "a|b", "paper": "1", "ours": 1.23456, "unit": "Hz", "want": "< 2", "verdict": "reproduced"},
			{"claim": "c", "paper": "5", "ours": 0, "want": "> 4", "verdict": "differs", "reason": "<why> (guard: 0)",
				"spread": "(0 to 1 over 3 seeds)"},
			{"claim": "ours", "ours": 0, "want": "> 0", "verdict": "differs", "reason": "It is not counted."},
			{"claim": "ours", "ours": 1, "want": "> 0", "verdict": "holds"}]}}}]}]}`
	book, err := read(fstest.MapFS{"n.ipynb": {Data: []byte(saved)}}, "n.ipynb")
	if err != nil {
		t.Fatal(err)
	}
	text, err := page([]notebook{book}, []difference{{"n", "c"}})
	for _, want := range []string{
		"Of 2 claims of the paper, 1 are reproduced and 1 differ.", "make 2 checks of our own",
		"| [Figure 9: a test](../n.ipynb) | 1 | 1 |", "| Figure 9 | c | 5 | 0 (0 to 1 over 3 seeds) | &lt;why> |",
		`| a\|b | 1 | 1.235 Hz | &lt; 2 Hz | reproduced |`, "| **differs**. &lt;why> (guard: 0) |",
	} {
		if err != nil || !bytes.Contains(text, []byte(want)) || bytes.Contains(text, []byte("| ours")) {
			t.Errorf("want %q, and only the paper's claims, in:\n%s\n%v", want, text, err)
		}
	}
	if _, err := page([]notebook{book}, []difference{{"n", "a|b"}}); err == nil {
		t.Error("a claim that is reproduced was listed as a difference")
	}
	failed := strings.Replace(saved, "holds", "failed", 1)
	if _, err := read(fstest.MapFS{"n.ipynb": {Data: []byte(failed)}}, "n.ipynb"); err == nil {
		t.Error("a failed check was passed over")
	}
	reduced := strings.Replace(saved, "true", "false", 1)
	if _, err := read(fstest.MapFS{"n.ipynb": {Data: []byte(reduced)}}, "n.ipynb"); err == nil {
		t.Error("a reduced run was taken for the paper's size")
	}
}

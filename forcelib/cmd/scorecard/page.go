package main

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

const preface = `# Scorecard

%s

Each claim counts once, by the paper's own measure, and only if an untrained or wrong network would fail it. The notebooks also make %d checks of our own, which are not listed.
The song and the movie are [other recordings](recordings.md), and most maps are [coarser](../data/sweeps/README.md) than the paper's.

This page is made from the notebooks' saved outputs, at the paper's size, by ` + "`go run ./forcelib/cmd/scorecard`" + `.

| Figure | Reproduced | Differ |
| --- | --- | --- |
`

const beforeClaims = `
## Every claim

Where the paper gives words or a picture and no number, the notebook says how we measure it, and why the bound is where it is.
A range follows a value that is the median of several seeds. A claim that differs has a guard, so that our value cannot drift unnoticed.
`

// A difference names a claim that differs: by the start of its notebook's name, and by its text.
type difference struct{ notebook, claim string }

// count is the number of the paper's claims with a verdict.
func count(verdict string, notebooks ...notebook) (n int) {
	for _, book := range notebooks {
		for _, c := range book.claims {
			if c.Verdict == verdict {
				n++
			}
		}
	}
	return n
}

func summary(notebooks []notebook) string {
	reproduced, differ := count("reproduced", notebooks...), count("differs", notebooks...)
	const sentence = "Of %d claims of the paper, %d are reproduced and %d differ."
	return fmt.Sprintf(sentence, reproduced+differ, reproduced, differ)
}

// page is docs/scorecard.md. It opens with the chosen differences, each of which must still differ.
func page(notebooks []notebook, chosen []difference) ([]byte, error) {
	own := 0
	for _, book := range notebooks {
		own += book.ownChecks
	}
	text := fmt.Appendf(nil, preface, summary(notebooks), own)
	for _, book := range notebooks {
		text = fmt.Appendf(text, "| %s | %d | %d |\n", book.link(), count("reproduced", book), count("differs", book))
	}

	text = append(text, "\n## The differences that matter\n\n"...)
	text = append(text, "| Figure | Claim | Paper | Ours | Cause |\n| --- | --- | --- | --- | --- |\n"...)
	for _, d := range chosen {
		book, c, found := d.find(notebooks)
		if !found {
			return nil, fmt.Errorf("%s has no claim %q that differs: take it off the scorecard's list", d.notebook, d.claim)
		}
		figure, _, _ := strings.Cut(book.title, ":")
		text = append(text, cells(figure, c.Claim, c.Paper, c.ours(), c.cause())+"|\n"...)
	}

	text = append(text, beforeClaims...)
	for _, book := range notebooks {
		if len(book.claims) == 0 {
			continue
		}
		text = fmt.Appendf(text, "\n### %s\n\n", book.link())
		text = append(text, "| Claim | Paper | Ours | Bound | Verdict |\n| --- | --- | --- | --- | --- |\n"...)
		for _, c := range book.claims {
			verdict := c.Verdict
			if c.Reason != "" {
				verdict = "**" + verdict + "**. " + literal.Replace(c.Reason)
			}
			text = fmt.Appendf(text, "%s| %s |\n", cells(c.Claim, c.Paper, c.ours(), c.Want+" "+c.Unit), verdict)
		}
	}
	return text, nil
}

func (d difference) find(notebooks []notebook) (notebook, claim, bool) {
	for _, book := range notebooks {
		k := slices.IndexFunc(book.claims, func(c claim) bool { return c.Claim == d.claim && c.Verdict == "differs" })
		if k >= 0 && strings.HasPrefix(path.Base(book.path), d.notebook) {
			return book, book.claims[k], true
		}
	}
	return notebook{}, claim{}, false
}

var literal = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "[", `\[`, "`", "\\`", "<", "&lt;", "&", "&amp;", "\n", " ")

// cells is the start of a table's row.
func cells(texts ...string) string {
	row := ""
	for _, text := range texts {
		row += "| " + literal.Replace(strings.Join(strings.Fields(text), " ")) + " "
	}
	return row
}

func (n notebook) link() string { return fmt.Sprintf("[%s](../%s)", literal.Replace(n.title), n.path) }

func (c claim) ours() string {
	number := strconv.FormatFloat(c.Ours, 'g', 4, 64)
	if math.Abs(c.Ours) >= 1e3 {
		number = strconv.FormatFloat(c.Ours, 'f', 0, 64)
	}
	return number + " " + c.Unit + " " + c.Spread
}

// cause is the reason for a difference, without its guard.
func (c claim) cause() string {
	cause, _, _ := strings.Cut(c.Reason, " (guard: ")
	return cause
}

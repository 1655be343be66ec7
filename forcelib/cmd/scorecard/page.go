package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

const preface = `# Scorecard

%s The notebooks also check %d claims of our own, which are not listed.

Each row is a check from a notebook's saved outputs, at the paper's size. Where the paper gives words or a picture and no number, the notebook says how we measure it and why the bound is where it is.
Sweeps use coarser meshes than the paper's, and the song and the movie are [other recordings](recordings.md). A claim that differs keeps a guard, so that our value cannot drift unnoticed.

This page is generated: ` + "`go run ./forcelib/cmd/scorecard`" + `.
`

// count is the number of claims with a verdict.
func count(notebooks []notebook, verdict string) (n int) {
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
	reproduced, differ := count(notebooks, "reproduced"), count(notebooks, "differs")
	return fmt.Sprintf("Of %d claims of the paper, %d are reproduced and %d differ.", reproduced+differ, reproduced, differ)
}

var literal = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "[", `\[`, "`", "\\`", "<", "&lt;", "&", "&amp;", "\n", " ")

func page(notebooks []notebook) []byte {
	text := fmt.Appendf(nil, preface, summary(notebooks), count(notebooks, "holds"))
	for _, book := range notebooks {
		text = fmt.Appendf(text, "\n## [%s](../%s)\n\n| Claim | Paper | Ours | Bound | Verdict |\n| --- | --- | --- | --- | --- |\n", literal.Replace(book.title), book.path)
		for _, c := range book.claims {
			if c.Paper == "" {
				continue
			}
			for _, cell := range []string{c.Claim, c.Paper, number(c.Ours) + " " + c.Unit, c.Want + " " + c.Unit} {
				text = fmt.Appendf(text, "| %s ", literal.Replace(strings.TrimSpace(cell)))
			}
			verdict := c.Verdict
			if c.Reason != "" {
				verdict = "**" + verdict + "**. " + literal.Replace(c.Reason)
			}
			text = fmt.Appendf(text, "| %s |\n", verdict)
		}
	}
	return text
}

func number(x float64) string {
	if math.Abs(x) >= 1e3 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

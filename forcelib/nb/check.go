package nb

import (
	"cmp"
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Claim is a statement that one measured number can refute.
type Claim struct {
	Text  string  // what is claimed
	Paper string  // the paper's value or wording; empty for a check of our own
	Ours  float64 // what was measured
	Unit  string  // of Ours and the bounds
	Want  Bound   // where Ours has to lie for the claim to hold

	// A claim that is known not to hold gives the reason in Differs, and in
	// Guard the range in which Ours has to stay.
	Differs string
	Guard   Bound

	// Spread takes the place of Ours for a claim about several seeds. Their median is judged.
	Spread Spread
}

// A Bound is a range of numbers. The zero Bound holds none.
type Bound struct {
	low, high float64
	text      string
}

// Above is the numbers greater than x.
func Above(x float64) Bound { return Bound{math.Nextafter(x, inf), inf, "> " + format(x)} }

// Below is the numbers less than x.
func Below(x float64) Bound { return Bound{-inf, math.Nextafter(x, -inf), "< " + format(x)} }

// AtLeast is x and the numbers above it.
func AtLeast(x float64) Bound { return Bound{x, inf, "≥ " + format(x)} }

// AtMost is x and the numbers below it.
func AtMost(x float64) Bound { return Bound{-inf, x, "≤ " + format(x)} }

// Between is the numbers from low to high, both included.
func Between(low, high float64) Bound { return Bound{low, high, format(low) + " to " + format(high)} }

// Near is the numbers within a fraction of x: Near(20, 0.05) is 19 to 21.
func Near(x, fraction float64) Bound {
	margin := math.Abs(x) * fraction
	return Between(x-margin, x+margin)
}

var inf = math.Inf(1)

func (b Bound) holds(x float64) bool { return b != Bound{} && b.low <= x && x <= b.high }

type verdict string

const (
	reproduced verdict = "reproduced"
	holds      verdict = "holds" // of a check of our own
	differs    verdict = "differs"
	failed     verdict = "failed"
)

func (v verdict) colour() string {
	return cmp.Or(map[verdict]string{differs: "#B87A00", failed: "#D55E00"}[v], "#009E73")
}

func (c Claim) finite() bool { return math.Abs(c.Ours) < inf }

func (c Claim) withUnit(number string) string { return strings.TrimSpace(number + " " + c.Unit) }

// judge gives the verdict, and the reason unless the claim holds.
func (c Claim) judge() (verdict, string) {
	ours, guard := c.withUnit(format(c.Ours)), c.withUnit(c.Guard.text)
	switch {
	case c.Want == Bound{}:
		return failed, "the claim has no Want"
	case (c.Differs == "") != (c.Guard == Bound{}):
		return failed, "Differs and Guard go together"
	case !c.finite():
		return failed, "got " + format(c.Ours)
	case c.Want.holds(c.Ours) && c.Paper == "":
		return holds, ""
	case c.Want.holds(c.Ours):
		return reproduced, ""
	case c.Differs == "":
		return failed, fmt.Sprintf("got %s, want %s", ours, c.withUnit(c.Want.text))
	case c.Guard.holds(c.Ours):
		return differs, fmt.Sprintf("%s (guard: %s)", c.Differs, guard)
	}
	return failed, fmt.Sprintf("got %s, outside the guard of a known difference, %s", ours, guard)
}

// checksMIME is the type under which programs find the checks in a notebook.
const checksMIME = "application/vnd.spikeforce.checks+json"

// record is the claim as a JSON object.
func (c Claim) record(v verdict, reason string) map[string]any {
	record := map[string]any{
		"claim": c.Text, "paper": c.Paper, "unit": c.Unit, "want": c.Want.text,
		"verdict": string(v), "reason": reason, "spread": strings.TrimSpace(c.Spread.suffix()),
	}
	if c.finite() {
		record["ours"] = c.Ours
	}
	return record
}

// Check displays a table of the claims with their verdicts, and then fails the
// cell if one has failed. A value that is NaN or infinite always fails.
func Check(claims ...Claim) {
	if len(claims) == 0 {
		fail(errors.New("nb.Check: no claims"))
	}
	table := Table{{"Claim", "Paper", "Ours", "Wanted", "Verdict"}}
	var records []any
	var failures []error
	for _, c := range claims {
		if c.Spread.Seeds > 0 {
			c.Ours = c.Spread.Median
		}
		v, reason := c.judge()
		ours := c.withUnit(format(c.Ours)) + c.Spread.suffix()
		row := []any{c.Text, cmp.Or(c.Paper, "our own check"), ours, c.withUnit(c.Want.text), v}
		if reason != "" {
			row, table[0] = append(row, reason), append(table[0][:len(row)], "Why")
		}
		table = append(table, row)
		records = append(records, c.record(v, reason))
		if v == failed {
			failures = append(failures, fmt.Errorf("check failed: %s: %s", c.Text, reason))
		}
	}
	ofPaper := slices.ContainsFunc(claims, func(c Claim) bool { return c.Paper != "" })
	if !ofPaper {
		for k, row := range table {
			table[k] = slices.Delete(row, 1, 2)
		}
	}
	output := table.bundle()
	output[checksMIME] = map[string]any{"paper_size": Paper(), "claims": records}
	gob.Register(map[string]any{}) // Outputs travel to the kernel as gobs.
	gob.Register([]any{})
	display(output)
	if ofPaper && !Paper() {
		Note("Without --paper: a value from a run that is marked as reduced is not at the paper's size.")
	}
	Do(errors.Join(failures...))
}

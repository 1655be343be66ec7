package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"example.org/spikeforce/forcelib/analysis"
)

// A report is the named values that a command prints.
type report struct {
	names   []string // in the order of adding
	values  map[string]any
	remarks []string // why a value is left out, or the training failed
	failed  bool     // the test shows an output that was not learned
	err     error
}

// add takes a value with the error of the call that computed it. A value that is
// undefined or not finite is left out. Any other error fails the run.
func (r *report) add(name string, value any, err error) {
	x, _ := value.(float64)
	switch {
	case errors.Is(err, analysis.ErrUndefined):
		r.remarks = append(r.remarks, err.Error())
	case err != nil:
		r.err = cmp.Or(r.err, err)
	case math.IsNaN(x) || math.IsInf(x, 0):
		r.remarks = append(r.remarks, name+": undefined: it is not finite")
	default:
		if r.values == nil {
			r.values = map[string]any{}
		}
		r.names, r.values[name] = append(r.names, name), value
	}
}

// A perOutput has a score for each output.
type perOutput []float64

// summary lists the scores if they fit on a line. JSON always has them all.
func (p perOutput) summary() string {
	if len(p) > 12 {
		return fmt.Sprintf("from %.3g to %.3g; --json lists all %d", slices.Min(p), slices.Max(p), len(p))
	}
	return fmt.Sprintf("%.3g", []float64(p))
}

// rounded is x to so many significant digits.
func rounded(x float64, digits int) float64 {
	x, _ = parseNumber(fmt.Sprintf("%.*g", digits, x))
	return x
}

// tidy is x without the noise of arithmetic, so that 0.3 is the 0.3 that one types.
func tidy(x float64) float64 { return rounded(x, 12) }

func (r *report) write(w io.Writer, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(w).Encode(r.values)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, name := range r.names {
		switch value := r.values[name].(type) {
		case float64, []float64:
			fmt.Fprintf(table, "%s\t%.5g\n", name, value)
		case perOutput:
			fmt.Fprintf(table, "%s\t%s\n", name, value.summary())
		case []string:
			fmt.Fprintf(table, "%s\t%q\n", name, value)
		default:
			fmt.Fprintf(table, "%s\t%v\n", name, value)
		}
	}
	return table.Flush()
}

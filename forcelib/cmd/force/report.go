package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"example.org/spikeforce/forcelib/analysis"
)

// A report is the named values that force run prints.
type report struct {
	names     []string // in the order of adding
	values    map[string]any
	omissions []string // why a value is left out
	err       error
}

// add takes a value with the error of the call that computed it. A value that is
// undefined or not finite is left out. Any other error fails the run.
func (r *report) add(name string, value any, err error) {
	x, _ := value.(float64)
	switch {
	case errors.Is(err, analysis.ErrUndefined):
		r.omissions = append(r.omissions, err.Error())
	case err != nil:
		r.err = errors.Join(r.err, err)
	case math.IsNaN(x) || math.IsInf(x, 0):
		r.omissions = append(r.omissions, name+": undefined: it is not finite")
	default:
		if r.values == nil {
			r.values = map[string]any{}
		}
		r.names, r.values[name] = append(r.names, name), value
	}
}

func (r *report) writeJSON(w io.Writer) error { return json.NewEncoder(w).Encode(r.values) }

func (r *report) writeText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, name := range r.names {
		switch value := r.values[name].(type) {
		case float64, []float64:
			fmt.Fprintf(table, "%s\t%.5g\n", name, value)
		default:
			fmt.Fprintf(table, "%s\t%v\n", name, value)
		}
	}
	return table.Flush()
}

// Package media reads targets and inputs from files, and writes results to them.
//
// [Read] takes any file that holds a signal or spike times, and tells its kind from its contents. The Save
// functions write results for pandas and NumPy, and experiments as JSON. docs/files.md has the formats and the limits.
package media

import (
	"context"
	"fmt"
	"math"
)

// Read reads a table, a workbook, an array of NumPy, MATLAB or HDF5, a recording in NWB, a sound, a video or pictures,
// whatever the file is called. Show the user its Notes. [Data.Repeated] makes it a target or an input.
//
// With an error, the result still lists the Variables and Columns that were found.
func Read(ctx context.Context, path string, o Options) (Data, error) {
	if err := o.validate(); err != nil {
		return Data{}, err
	}
	f, err := openFile(path)
	if err != nil {
		return Data{}, err
	}
	defer f.close()
	d, err := readFile(ctx, f, o)
	if err != nil {
		return Data{Variables: d.Variables, Columns: d.Columns}, fmt.Errorf("%s: %w", path, err)
	}
	return d, nil
}

// A reading fills in Data as the options ask.
//
// Each kind of file describes its signal as a [record], from which [reading.take] takes the columns
// and the stretch that are wanted. Spike times go through [reading.bin] instead.
type reading struct {
	Data
	ctx context.Context
	o   Options
}

func readFile(ctx context.Context, f *file, o Options) (Data, error) {
	r := reading{ctx: ctx, o: o}
	err := f.parse(ctx, o)
	r.Format = f.format
	if f.table != nil {
		r.Variables, r.Notes = f.table.Parts, f.table.Notes
	}
	switch {
	case err != nil:
	case f.table != nil:
		err = r.readTable(f.table)
	case f.arrays != nil:
		err = r.readArrays(f.arrays)
	case o.Bin > 0:
		err = fmt.Errorf("--bin is for spike times, but %s", f.notTable())
	default:
		err = r.readRecording(f)
	}
	if err != nil {
		return r.Data, err
	}
	if o.Variable != "" && r.Variables == nil {
		r.note("it has no variables to choose from, so --variable was not used")
	}
	if o.Rate != 0 && o.Bin == 0 && !sameRate(r.Rate, o.Rate) {
		r.note("it has times of its own, at %.6g Hz, so the rate of %g Hz was not used", r.Rate, o.Rate)
	}
	return r.Data, nil
}

func sameRate(a, b float64) bool { return math.Abs(a/b-1) <= 1e-4 }

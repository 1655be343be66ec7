package sweep

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"path/filepath"
	"sync"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

// A folder is a valid sweep with the place where its points are stored.
type folder struct {
	Sweep
	dir string
	// known has the outcome, with the values of the measures, for each file that this call has computed or measured.
	known *sync.Map
}

func (s Sweep) in(dir string) (folder, error) {
	if dir == "" {
		return folder{}, errors.New("a sweep needs a folder for its points")
	}
	return folder{s, dir, new(sync.Map)}, s.Validate()
}

func (f folder) path(names ...string) string {
	return filepath.Join(append([]string{f.dir}, names...)...)
}

// A job is a point with the name of its file.
type job struct {
	Index int
	File  string
}

// scored is point i's experiment as it is run.
func (f folder) scored(i int) forcelib.Experiment {
	e := f.Points[i].Experiment
	e.Record.Output = analysis.ScoringProbe(e)
	e.Record.Outputs = nil // Every output is scored.
	return e
}

func (f folder) job(i int) (job, error) {
	k := key.For("point")
	k.Analysis(standardCode...)
	k.Scored(f.Points[i].Experiment)
	sum, err := k.Sum()
	if err != nil {
		err = fmt.Errorf("the point at %s cannot be stored: %w", f.Points[i].place(), err)
	}
	return job{i, hex.EncodeToString(sum[:]) + ".json"}, err
}

// jobs has one for each point.
func (f folder) jobs(ctx context.Context) ([]job, error) {
	jobs := make([]job, len(f.Points))
	for i := range jobs {
		var err error
		if jobs[i], err = f.job(i); err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
	}
	return jobs, nil
}

// Collect is the table of what dir holds so far. It runs nothing.
func (s Sweep) Collect(ctx context.Context, dir string) (Table, error) {
	f, err := s.in(dir)
	if err != nil {
		return Table{}, err
	}
	jobs, err := f.jobs(ctx)
	if err != nil {
		return Table{}, err
	}
	return f.measured(ctx, jobs)
}

// measured is the table of the jobs, once their stored results have been measured.
func (f folder) measured(ctx context.Context, jobs []job) (Table, error) {
	err := f.measureStored(ctx, jobs)
	if err != nil {
		return Table{}, err
	}
	return f.table(jobs), nil
}

// table takes a point with measures for missing until this call has measured it.
func (f folder) table(jobs []job) Table {
	t := Table{Columns: f.columns()}
	for _, j := range jobs {
		p, row := f.Points[j.Index], Row{}
		for _, column := range t.Columns {
			row[column] = ""
		}
		for k, name := range p.Axes {
			row[name] = p.Labels[k]
		}
		o, found := f.outcome(j)
		switch {
		case !found:
			row[statusColumn] = "missing"
		case o.Diverged != "":
			row[statusColumn] = "diverged"
		default:
			row[statusColumn], row["digest"] = "ok", o.Digest
			for _, m := range f.measures() {
				x := o.Values[m.Name]
				if x != nil {
					row[m.Name] = label(*x)
				}
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

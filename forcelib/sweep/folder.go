package sweep

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/internal/cache/key"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// A folder is a valid sweep with the place where its points are stored.
type folder struct {
	Sweep
	dir string
}

func (s Sweep) in(dir string) (folder, error) {
	if dir == "" {
		return folder{}, errors.New("a sweep needs a folder for its points")
	}
	return folder{s, dir}, s.Validate()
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
	return e
}

func (f folder) job(i int) (job, error) {
	k := key.For("point")
	k.Analysis(standardCode...)
	k.Experiment(f.scored(i))
	sum, err := k.Sum()
	if err != nil {
		err = fmt.Errorf("the point at %s cannot be stored: %w", f.Points[i].place(), err)
	}
	return job{i, hex.EncodeToString(sum[:16]) + ".json"}, err
}

// jobs has one for each point.
func (f folder) jobs(ctx context.Context) ([]job, error) {
	jobs := make([]job, len(f.Points))
	for i := range jobs {
		var err error
		if jobs[i], err = f.job(i); err != nil || ctx.Err() != nil {
			return nil, errors.Join(err, ctx.Err())
		}
	}
	return jobs, nil
}

// An outcome is what a point's file holds. An undefined value is null.
type outcome struct {
	Place    string              `json:"place"`
	Diverged string              `json:"diverged,omitempty"`
	Digest   string              `json:"digest,omitempty"`
	Values   map[string]*float64 `json:"values"`
}

// load reports a point as not found if its file is absent, damaged, or lacks a measure.
func (f folder) load(j job) (o outcome, found bool) {
	data, err := os.ReadFile(f.path("points", j.File))
	if err != nil || json.Unmarshal(data, &o) != nil {
		return o, false
	}
	lacks := func(m Measure) bool { _, has := o.Values[m.Name]; return !has }
	return o, o.Diverged != "" || !slices.ContainsFunc(f.measures(), lacks)
}

// missing is the jobs still to do. Equal experiments count once.
func (f folder) missing(jobs []job) (rest []job) {
	seen := map[string]bool{}
	for _, j := range jobs {
		if _, found := f.load(j); !found && !seen[j.File] {
			rest, seen[j.File] = append(rest, j), true
		}
	}
	return rest
}

// compute runs a point and stores it, beside any other measures that its file has.
// A long point keeps a checkpoint if it can, so that a task's time limit loses little.
func (f folder) compute(ctx context.Context, j job) error {
	o, _ := f.load(j)
	if o.Place = f.Points[j.Index].place(); o.Values == nil {
		o.Values = map[string]*float64{}
	}
	e, checkpoint := f.scored(j.Index), forcelib.Checkpoint{Path: f.path("points", j.File+".checkpoint"), Every: time.Minute, Warn: func(error) {}}
	var result *forcelib.Result
	sim, err := e.Start()
	if err == nil {
		result, err = checkpoint.Continue(ctx, sim, e)
	}
	if diverged, ok := errors.AsType[*forcelib.DivergenceError](err); ok {
		o.Diverged, err = diverged.Error(), nil
	} else if err == nil {
		o.Digest, err = result.Digest, f.measure(result, o.Values)
	}
	if err != nil {
		return fmt.Errorf("the point at %s: %w", o.Place, err)
	}
	err = atomicfile.Write(f.path("points", j.File), func(w io.Writer) error { return json.NewEncoder(w).Encode(o) })
	if err == nil {
		os.Remove(checkpoint.Path)
	}
	return err
}

func (f folder) measure(result *forcelib.Result, values map[string]*float64) error {
	for _, m := range f.measures() {
		switch x, err := m.Of(result); {
		case err == nil && math.Abs(x) <= math.MaxFloat64:
			values[m.Name] = &x
		case err == nil || errors.Is(err, analysis.ErrUndefined):
			values[m.Name] = nil
		default:
			return fmt.Errorf("%s: %w", m.Name, err)
		}
	}
	return nil
}

// Collect is the table of what dir holds so far. It runs nothing.
func (s Sweep) Collect(ctx context.Context, dir string) (Table, error) {
	f, err := s.in(dir)
	if err != nil {
		return Table{}, err
	}
	jobs, err := f.jobs(ctx)
	return f.table(jobs), err
}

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
		switch o, found := f.load(j); {
		case !found:
			row[statusColumn] = "missing"
		case o.Diverged != "":
			row[statusColumn] = "diverged"
		default:
			row[statusColumn], row["digest"] = "ok", o.Digest
			for _, m := range f.measures() {
				if x := o.Values[m.Name]; x != nil {
					row[m.Name] = label(*x)
				}
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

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
	"example.org/spikeforce/forcelib/internal/cache"
	"example.org/spikeforce/forcelib/internal/cache/store"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// An outcome is what a point's file holds. Its values are the standard ones, and one that is undefined is null.
type outcome struct {
	Place    string              `json:"place"`
	Diverged string              `json:"diverged,omitempty"`
	Digest   string              `json:"digest,omitempty"`
	Values   map[string]*float64 `json:"values"`
}

// load reports a point as not found if its file is absent or damaged.
func (f folder) load(j job) (o outcome, found bool) {
	data, err := os.ReadFile(f.path("points", j.File))
	if err != nil || json.Unmarshal(data, &o) != nil {
		return o, false
	}
	lacks := func(m Measure) bool { _, has := o.Values[m.Name]; return !has }
	return o, o.Diverged != "" || !slices.ContainsFunc(standard, lacks)
}

// outcome is a point's outcome with all the values of its row, if those are at hand.
func (f folder) outcome(j job) (o outcome, found bool) {
	known, found := f.known.Load(j.File)
	if found {
		return known.(outcome), true
	}
	o, found = f.load(j)
	return o, found && !f.needsResult(o)
}

// needsResult reports whether a point's row has values that only its whole result can give.
func (f folder) needsResult(o outcome) bool { return len(f.Measures) > 0 && o.Diverged == "" }

// results holds the points' whole results, for a sweep with measures.
func (f folder) results() store.Store {
	return store.Store{Dir: f.path("points"), Limit: math.MaxInt64}
}

// key is the hash that the job's file is named by.
func (j job) key() (key store.Key) {
	hex.Decode(key[:], []byte(j.File[:2*len(key)]))
	return key
}

// checkpoint names the file of the job's checkpoint.
func (j job) checkpoint() string { return j.File + ".checkpoint" }

// listing is the names of the points' files. Only those should be opened while
// others are being written, because NFS would remember for a while that a look-up had failed.
func (f folder) listing() map[string]bool {
	listed := map[string]bool{}
	entries, _ := os.ReadDir(f.path("points")) // Without the folder, all are missing.
	for _, entry := range entries {
		listed[entry.Name()] = true
	}
	return listed
}

// missing is the jobs still to do. Equal experiments count once.
func (f folder) missing(jobs []job) (rest []job) {
	listed := f.listing()
	stored := func(j job) bool {
		if !listed[j.File] {
			return false
		}
		o, found := f.load(j)
		return found && (!f.needsResult(o) || listed[filepath.Base(f.results().Path(j.key()))])
	}
	return slices.DeleteFunc(distinct(jobs), stored)
}

// distinct keeps the first of the jobs that share a file.
func distinct(jobs []job) (first []job) {
	seen := map[string]bool{}
	for _, j := range jobs {
		if !seen[j.File] {
			seen[j.File] = true
			first = append(first, j)
		}
	}
	return first
}

// compute runs a point, stores it and measures it.
// A long point keeps a checkpoint if it can, so that a task's time limit loses little.
func (f folder) compute(ctx context.Context, j job) error {
	e := f.scored(j.Index)
	sim, err := e.Start()
	if err != nil {
		return err
	}
	checkpoint := forcelib.Checkpoint{Path: f.path("points", j.checkpoint()), Every: time.Minute}
	checkpoint.Warn = func(error) {} // If the folder is at fault, saving the point will say so.
	result, err := checkpoint.Continue(ctx, sim, e)

	o := outcome{Place: f.Points[j.Index].place(), Values: map[string]*float64{}}
	diverged, isDiverged := errors.AsType[*forcelib.DivergenceError](err)
	if isDiverged {
		o.Diverged, err = diverged.Error(), nil
	} else if err == nil {
		o.Digest = result.Digest
		err = measure(standard, result, o.Values)
	}
	if err != nil {
		return err
	}
	err = cache.Tolerate(ctx, f.save(j, o, result))
	if err != nil {
		return err
	}
	os.Remove(checkpoint.Path)
	return f.complete(j, o, result)
}

func (f folder) save(j job, o outcome, result *forcelib.Result) error {
	if f.needsResult(o) {
		err := f.results().Save(j.key(), new(cache.Strip(result)))
		if err != nil {
			return err
		}
	}
	return atomicfile.Write(f.path("points", j.File), func(w io.Writer) error { return json.NewEncoder(w).Encode(o) })
}

// complete adds the values of the sweep's own measures to an outcome, and keeps it for the table.
func (f folder) complete(j job, o outcome, result *forcelib.Result) error {
	if f.needsResult(o) {
		err := measure(f.Measures, result, o.Values)
		if err != nil {
			return err
		}
	}
	f.known.Store(j.File, o)
	return nil
}

// measureStored completes the points whose results the folder holds. It removes a result that is damaged.
func (f folder) measureStored(ctx context.Context, jobs []job) error {
	if len(f.Measures) == 0 {
		return nil
	}
	return f.each(ctx, distinct(jobs), f.needForResult, func(_ context.Context, j job) error {
		_, done := f.known.Load(j.File)
		o, found := f.load(j)
		if done || !found || !f.needsResult(o) {
			return nil
		}
		var result cache.Result
		if !f.results().Load(j.key(), &result) {
			os.Remove(f.results().Path(j.key()))
			return nil
		}
		return f.complete(j, o, result.Of(f.scored(j.Index)))
	})
}

func measure(measures []Measure, result *forcelib.Result, values map[string]*float64) error {
	for _, m := range measures {
		x, err := m.Of(result)
		switch {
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

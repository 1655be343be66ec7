package sweep

import (
	"errors"
	"fmt"
	"slices"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/signals"
)

// A Sweep is points to run, and what to measure at each. Its table always has the test
// phase's rate_hz, log_l2, aligned_log_l2 and correlation.
type Sweep struct {
	Points   []Point
	Measures []Measure // further columns
}

// A Measure turns a result into a number. The result's output is that of [analysis.ScoringProbe].
// An error that wraps [analysis.ErrUndefined] leaves the cell empty, and any other stops the sweep.
//
// Its values are never stored, as nothing can tell whether its function has changed. A sweep with measures stores
// each point's whole result instead, and measures that anew for every table.
type Measure struct {
	Name string
	Of   func(*forcelib.Result) (float64, error) // called from several goroutines at once
}

// Progress says how far a sweep has come.
type Progress struct {
	Done, Total int    // points
	Queued      int    // Slurm's tasks that wait or run
	Remark      string // what a user should hear, such as that Slurm's controller does not answer; mostly empty
}

var standard = []Measure{
	{"rate_hz", func(r *forcelib.Result) (float64, error) { return r.TestRate, nil }},
	{"log_l2", func(r *forcelib.Result) (float64, error) { return analysis.LogL2(masked(r)) }},
	{"aligned_log_l2", func(r *forcelib.Result) (float64, error) {
		return analysis.AlignedLogL2(r.Output, r.Experiment.Target, signals.Period(r.Experiment.Target))
	}},
	{"correlation", func(r *forcelib.Result) (float64, error) { return analysis.Correlation(masked(r)) }},
}

// masked is the output and the target where the error counts.
func masked(r *forcelib.Result) (forcelib.Series, forcelib.Signal) {
	return analysis.Masked(r.Output, r.Experiment.Target, r.Experiment.Mask)
}

// standardCode names what the standard values depend on in package analysis.
var standardCode = []string{"ScoringProbe", "LogL2", "AlignedLogL2", "Correlation", "Masked"}

func (s Sweep) measures() []Measure { return slices.Concat(standard, s.Measures) }

// axes lists the names of all points' axes.
func (s Sweep) axes() (names []string) {
	for _, p := range s.Points {
		for _, name := range p.Axes {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// columns heads the sweep's table.
func (s Sweep) columns() []string {
	columns := append(s.axes(), statusColumn)
	for _, m := range s.measures() {
		columns = append(columns, m.Name)
	}
	return append(columns, "digest")
}

// Validate reports the first thing wrong with the sweep or one of its points.
func (s Sweep) Validate() error {
	if len(s.Points) == 0 {
		return errors.New("the sweep has no points: every axis needs at least one level")
	}
	columns := s.columns()
	for k, name := range columns {
		if name == "" || slices.Index(columns, name) < k {
			return fmt.Errorf("each axis and measure needs a name of its own, but the columns are %q", columns)
		}
	}
	for _, m := range s.Measures {
		if m.Of == nil {
			return fmt.Errorf("the measure %q has no function", m.Name)
		}
	}
	for k, p := range s.Points {
		if len(p.Axes) != len(p.Labels) || len(slices.Compact(slices.Sorted(slices.Values(p.Axes)))) != len(p.Axes) {
			return fmt.Errorf("point %d needs one label for each of its axes, and each axis once, but has %q for %q", k, p.Labels, p.Axes)
		}
		err := p.Experiment.Validate()
		if e := p.Experiment; err == nil && (e.Target == nil || e.Test <= 0) {
			err = errors.New("it needs a Target and a Test phase to be scored")
		}
		if err != nil {
			return fmt.Errorf("the point at %s: %w", p.place(), err)
		}
	}
	return nil
}

// With is a copy of the sweep in which every point's experiment is changed.
func (s Sweep) With(change func(*forcelib.Experiment)) Sweep {
	s.Points = slices.Clone(s.Points)
	for k := range s.Points {
		change(&s.Points[k].Experiment)
	}
	return s
}

// Experiment is the experiment that gave a row of the sweep's table, to run again and look at.
func (s Sweep) Experiment(row Row) (forcelib.Experiment, error) {
	for _, p := range s.Points {
		if slices.EqualFunc(p.Labels, row.at(p.Axes), same) {
			return p.Experiment, nil
		}
	}
	return forcelib.Experiment{}, fmt.Errorf("the sweep has no point at %s", Point{Axes: s.axes(), Labels: row.at(s.axes())}.place())
}

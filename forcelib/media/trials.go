package media

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

var (
	startName = regexp.MustCompile(`(?i)^(trial[ _]?)?(start|onset|begin)`)
	stopName  = regexp.MustCompile(`(?i)^(trial[ _]?)?(stop|end)([ _(]|$|time)`)
)

// trials say which spikes count in which trial. A trial's times count from its event.
type trials struct {
	events     []float64 // in seconds on the spikes' clock, or NaN
	ofSpike    []int     // if each trial has a clock of its own, the trial of each spike
	length     float64   // in seconds from the event, of the shortest
	conditions []int     // of each trial, or −1
	names      []string  // of the conditions, or nil if there is one without a name
}

// findTrials gives the trials that are asked for or that the spikes are listed by, and otherwise nil.
func (r *reading) findTrials(s spikes, v *variables) (*trials, error) {
	own := s.beside.headed(trialName)
	if own >= 0 && r.o.Trials == "" {
		return r.trialsOfSpikes(s, own)
	}
	path := r.o.Trials
	if v != nil && path == "" {
		path = v.trialsGroup("trials")
	}
	if !r.o.wantsTrials() {
		if path != "" {
			r.note("its trials were not used: --align or --condition would make PSTHs")
		}
		return nil, nil
	}
	if own >= 0 {
		r.note("its column %q was not used: all spikes and trials were taken to be on one clock", s.beside[own].name)
	}
	if path == "" {
		return nil, errors.New("it has no trials: give a table of them with --trials FILE")
	}
	if v != nil && v.trialsGroup(path) != "" {
		return r.trialsInTable(v.trialsTable(v.trialsGroup(path)))
	}

	f, err := openFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("--trials: there is no file %s, and no table of that name in this one", path)
	} else if err != nil {
		return nil, err
	}
	defer f.close()
	if err := f.parse(r.ctx, Options{TimeColumn: "none"}); err != nil {
		return nil, fmt.Errorf("--trials %s: %w", path, err)
	}
	if f.table != nil {
		for _, note := range f.table.Notes {
			r.note("%s: %s", path, note)
		}
		return r.trialsInTable(tableColumns(f.table))
	}
	if f.arrays == nil {
		return nil, fmt.Errorf("--trials %s: %s", path, f.notTable())
	}
	other := newVariables(f.arrays)
	return r.trialsInTable(other.trialsTable(other.trialsGroup("trials")))
}

// trialsGroup is the path of a struct or a group with that name, or "". NWB keeps its tables under "intervals".
func (v variables) trialsGroup(name string) string {
	for _, path := range []string{strings.Trim(name, "/"), "intervals/" + name} {
		if len(v.members[path]) > 0 {
			return path
		}
	}
	return ""
}

// trialsTable takes the vectors of a group that are as long as its starts, or else as its first.
func (v variables) trialsTable(group string) columns {
	vectors := filter(v.members[group], func(a arrays.Array) bool { return isVector(a) || isScalar(a) })
	if len(vectors) == 0 {
		return nil
	}
	starts := slices.IndexFunc(vectors, func(a arrays.Array) bool { return startName.MatchString(leafOf(a.Name)) })
	return v.columnsBeside(group, vectors[max(starts, 0)].Count())
}

// trialsInTable reads a table with a row for each trial.
func (r *reading) trialsInTable(all columns) (t *trials, err error) {
	align := all.headed(startName)
	switch {
	case len(all) == 0:
		return nil, errors.New("--trials: there is no table of trials in it")
	case r.o.Align != "":
		align, err = all.chosen("--align", r.o.Align)
	case align < 0 && len(all) > 1:
		err = fmt.Errorf("choose the time of each trial's event with --align, from %s", inBrief(all.names()))
	default:
		align = max(align, 0)
		r.note("aligned the trials on %q; --align says otherwise", all[align].name)
	}
	if err != nil {
		return nil, err
	}
	t = &trials{length: math.Inf(1)}
	t.events, err = r.seconds(all[align])
	if err != nil {
		return nil, err
	}
	starts := slices.Sorted(slices.Values(t.events)) // NaN comes first, and fails the comparison below.
	stops := starts[min(1, len(starts)):]
	if stop := all.headed(stopName); stop >= 0 {
		starts = t.events
		stops, err = r.seconds(all[stop])
	}
	for i, stop := range stops {
		if stop-starts[i] < t.length {
			t.length = stop - starts[i]
		}
	}
	t.conditions = make([]int, len(t.events))
	if err == nil && r.o.Condition != "" {
		t.conditions, t.names, err = r.conditions(all)
	}
	return t, err
}

func (r *reading) conditions(all columns) (places []int, names []string, err error) {
	k, err := all.chosen("--condition", r.o.Condition)
	if err != nil {
		return nil, nil, err
	}
	places, names, err = all[k].groups()
	seen := map[string]string{}
	for _, name := range names {
		bare := strings.ToLower(strings.TrimRight(name, ".,;!"))
		if seen[bare] != "" {
			r.note("the conditions %q and %q are nearly alike, and were kept apart", seen[bare], name)
		}
		seen[bare] = name
	}
	return places, names, err
}

// seconds reads the times of a trial's events.
func (r *reading) seconds(c column) ([]float64, error) {
	times, err := c.numbers()
	if c.labels != nil {
		labels, _ := c.labels()
		row := max(slices.IndexFunc(times, func(t float64) bool { return math.IsInf(t, 0) }), 0)
		return nil, fmt.Errorf("the column %q has %.30q, which is no time: mend it, or choose another with --align",
			c.name, append(labels, "")[row])
	}
	times = slices.Clone(times)
	for i := range times {
		times[i] *= cmp.Or(c.unit, r.o.TimeUnit, time.Second).Seconds()
	}
	return times, err
}

// trialsOfSpikes takes the trials from a column that gives each spike's.
func (r *reading) trialsOfSpikes(s spikes, own int) (*trials, error) {
	ofSpike, labels, err := s.beside[own].groups()
	if err != nil {
		return nil, err
	}
	if i := slices.Index(ofSpike, -1); i >= 0 {
		return nil, fmt.Errorf("spike %d, counted from 1: its trial is missing", i+1)
	}
	events, conditions := make([]float64, len(ofSpike)), make([]int, len(ofSpike))
	t := &trials{ofSpike: ofSpike, events: make([]float64, len(labels)), conditions: make([]int, len(labels))}
	if r.o.Align != "" {
		k, err := s.beside.chosen("--align", r.o.Align)
		if err == nil {
			events, err = r.seconds(s.beside[k])
		}
		if err != nil {
			return nil, err
		}
	}
	if r.o.Condition != "" {
		conditions, t.names, err = r.conditions(s.beside)
		if err != nil {
			return nil, err
		}
	}
	first := slices.Repeat([]float64{math.Inf(1)}, len(labels))
	last := slices.Repeat([]float64{math.Inf(-1)}, len(labels))
	for i, trial := range ofSpike {
		seen := first[trial] <= last[trial]
		if seen && (t.conditions[trial] != conditions[i] || cmp.Compare(t.events[trial], events[i]) != 0) {
			return nil, fmt.Errorf("trial %s has several values for --condition or --align: "+
				"give every trial a number of its own", labels[trial])
		}
		t.events[trial], t.conditions[trial] = events[i], conditions[i]
		first[trial], last[trial] = min(first[trial], s.times[i]), max(last[trial], s.times[i])
		if s.times[i]-events[i] > t.length {
			t.length = s.times[i] - events[i]
		}
	}
	t.length += r.o.Bin.Seconds() // The last spike's bin counts too.

	inTurn := len(labels) > 2 && r.o.Align == ""
	for trial := 1; trial < len(labels); trial++ {
		inTurn = inTurn && first[trial] > last[trial-1]
	}
	if inTurn && r.o.wantsTrials() {
		return nil, errors.New("its trials follow one another on one clock: give their events with --align or --trials")
	}
	if inTurn {
		r.note("its trials follow one another on one clock, and were not used: --align or --trials would make PSTHs")
		return nil, nil
	}
	r.note("took its %d trials from the column %q: any without a spike are not counted",
		len(labels), s.beside[own].name)
	return t, nil
}

package media

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/table"
)

var (
	rateName = regexp.MustCompile(`(?i)^(fs|sr|sf|fps|srate|sfreq|fsample|` +
		`(samp(le|ling)?|frame)?_?rate|samp(le|ling)_?freq(uency)?)(_?hz)?$`)
	stepName = regexp.MustCompile(`(?i)^(dt|time_?step|bin_?(size|width)|sampl(e|ing)_?(interval|period))` +
		`(_(s|sec|ms|us))?$`)
)

func isTimes(a arrays.Array) bool {
	columns, _ := table.TimeColumns([]string{leafOf(a.Name)})
	return isVector(a) && a.Timing == nil && len(columns) == 1
}

// findTimes gives the vector of an array's times, or nil.
func (r *reading) findTimes(v variables, a arrays.Array) (*arrays.Array, error) {
	_, notNumber := strconv.Atoi(r.o.TimeColumn)
	switch {
	case r.o.TimeColumn == "none" || notNumber == nil:
		return nil, nil
	case r.o.TimeColumn != "":
		found := v.nearest(a.Name, func(b arrays.Array) bool { return leafOf(b.Name) == r.o.TimeColumn })
		var err error
		if len(found) == 0 {
			found, err = v.find(r.o.TimeColumn)
		}
		if err == nil && !isVector(found[0]) {
			err = fmt.Errorf("%v is no vector of numbers", found[0])
		}
		if err != nil {
			return nil, fmt.Errorf("--time: %w", err)
		}
		return &found[0], nil
	case a.Timing != nil:
		return a.Timing.Times, nil
	}
	named := v.nearest(a.Name, func(b arrays.Array) bool { return isTimes(b) && !isSpikeTimes(b) })
	fitting := filter(named, func(b arrays.Array) bool { return slices.Contains(a.Shape, int(min(b.Count(), 1<<50))) })
	if len(fitting) > 0 {
		return &fitting[0], nil
	}
	if len(named) > 0 {
		r.note("%v is not as long as any side of the signal, and was not taken for its times", named[0])
	}
	return nil, nil
}

func arrayClock(times arrays.Array) *clock {
	return &clock{
		name: times.Name, column: -1, unit: table.UnitIn(leafOf(times.Name)), seekable: times.Seekable,
		read: func(from, to int) ([]float64, error) {
			return times.Read(arrays.Pick{Axis: times.Axes()[0], From: from, To: to})
		},
		place: func(i int) string { return fmt.Sprintf("element %d of %.200s", i+1, times.Name) },
	}
}

// timesInColumn takes one of a matrix's columns for the times of the others.
func (rec *record) timesInColumn(k int) error {
	if k < 0 || k >= rec.width || rec.width < 2 || rec.conditions > 0 {
		return fmt.Errorf("--time: it has no column %d beside others", k+1)
	}
	if err := arrays.Room(float64(rec.width)); err != nil {
		return err
	}
	read := rec.read
	rec.usual = slices.Delete(indices(0, rec.width), k, k+1)
	rec.clock = &clock{
		name: fmt.Sprint("column ", k+1), column: k,
		read:  func(from, to int) ([]float64, error) { return read(from, to, []int{k}) },
		place: func(i int) string { return fmt.Sprint("sample ", i+1) },
	}
	return nil
}

// checkSameTimes refuses conditions that each have times of their own, unless those are the same.
func (v variables) checkSameTimes(conditions []arrays.Array, times arrays.Array) error {
	var first []float64
	for _, a := range conditions {
		own, found := v.member(parentOf(a.Name), leafOf(times.Name))
		if !found || len(conditions) == 1 {
			continue
		}
		values, err := own.Values()
		if err != nil {
			return err
		}
		if first == nil {
			first = values
		}
		if !slices.Equal(values, first) {
			return fmt.Errorf("%s differs from %s: "+
				"give --time none and --rate HZ to line the conditions up by their starts",
				own.Name, times.Name)
		}
	}
	return nil
}

// findRate looks for a scalar such as fs or dt near an array.
func (r *reading) findRate(v variables, a arrays.Array, rec *record, hasTimes bool) error {
	found := v.nearest(a.Name, func(b arrays.Array) bool {
		return isScalar(b) && (rateName.MatchString(leafOf(b.Name)) || stepName.MatchString(leafOf(b.Name)))
	})
	if len(found) == 0 {
		return nil
	}
	// A rate is preferred, as its unit is clear.
	rates := filter(found, func(b arrays.Array) bool { return rateName.MatchString(leafOf(b.Name)) })
	scalar := append(rates, found...)[0]
	values, err := scalar.Values()
	if err != nil {
		return fmt.Errorf("%s: %w", scalar.Name, err)
	}
	rate, from := values[0], scalar.Name
	if stepName.MatchString(leafOf(scalar.Name)) {
		step := values[0]
		unit := cmp.Or(table.UnitIn(leafOf(scalar.Name)), r.o.TimeUnit, unitAtRate(step, r.o.Rate))
		if unit == 0 && hasTimes {
			return nil
		}
		if unit == 0 && step >= 1 && r.o.Rate == 0 {
			return fmt.Errorf("%s is %g, which could be seconds or milliseconds: give --time-unit s or ms, "+
				"or --rate HZ",
				scalar.Name, step)
		}
		unit = cmp.Or(unit, time.Second)
		if float64(float32(step)) == step { // Single precision has no more digits than this.
			step = significant(step, 7)
		}
		rate, from = 1/(step*unit.Seconds()), fmt.Sprintf("%s, in units of %v", scalar.Name, unit)
	}
	if isRate(rate) {
		rec.rate, rec.rateFrom = significant(rate, 15), from
	}
	return nil
}

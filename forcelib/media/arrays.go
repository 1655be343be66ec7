package media

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/table"
)

var (
	rateName = regexp.MustCompile(`(?i)^(fs|sr|sf|fps|srate|sfreq|fsample|(samp(le|ling)?|frame)?_?rate|samp(le|ling)_?freq(uency)?)(_?hz)?$`)
	stepName = regexp.MustCompile(`(?i)^(dt|time_?step|bin_?(size|width)|sampl(e|ing)_?(interval|period))(_(s|sec|ms|us))?$`)
)

func isTimes(a arrays.Array) bool {
	columns, _ := table.TimeColumns([]string{leafOf(a.Name)})
	return isVector(a) && a.Timing == nil && len(columns) == 1
}

// readArrays chooses the signal among the arrays of a file, and says how it chose.
func (r *reading) readArrays(all []arrays.Array) error {
	v := newVariables(all)
	if all[0].Name != "" {
		r.Variables = describeArrays(all)
	}
	if r.o.Bin > 0 {
		return r.binArrays(v)
	}
	signal, err := r.chooseSignal(v)
	if err != nil {
		return err
	}
	if r.o.Columns == "" && v.holdsSpikes(signal[0]) {
		return errSpikes
	}
	rec, err := r.arrayRecord(v, signal)
	if err == nil {
		err = r.take(rec)
	}
	if err != nil {
		return fmt.Errorf("the array %v: %w", signal[0], err)
	}
	return nil
}

// chooseSignal gives one array, or one for each condition.
func (r *reading) chooseSignal(v variables) ([]arrays.Array, error) {
	if v.all[0].Name == "" {
		return v.all, nil
	}
	among := v.all
	if r.o.Variable != "" {
		found, err := v.find(r.o.Variable)
		if err == nil && found[0].Unusable == "" {
			return found, nil
		}
		// It may be a struct or a group, to choose within.
		among = filter(v.all, func(a arrays.Array) bool {
			rest, inside := strings.CutPrefix(a.Name, strings.Trim(r.o.Variable, "/"))
			return inside && strings.IndexAny(rest, "./({") == 0 && isNumeric(a)
		})
		if len(among) == 0 {
			return found, err
		}
	} else if zx, found := v.member("", "zx"); found {
		r.note("took the variable zx, as the authors' scripts do")
		return []arrays.Array{zx}, nil
	}

	candidates := filter(among, func(a arrays.Array) bool { return isNumeric(a) && a.Name != r.o.TimeColumn })
	for _, preferred := range []func(arrays.Array) bool{
		func(a arrays.Array) bool { return !isTimes(a) },
		func(a arrays.Array) bool { return a.Timing != nil },
		func(a arrays.Array) bool { return a.MATLAB && parentOf(a.Name) == "" },
	} {
		if fewer := filter(candidates, preferred); len(fewer) > 0 {
			candidates = fewer
		}
	}
	isSeries := len(candidates) > 0 && candidates[0].Timing != nil
	switch {
	case len(candidates) == 0:
		return nil, fmt.Errorf("it has no array of real numbers, only %s", inBrief(describeArrays(among)))
	case len(candidates) == 1:
		r.note("took the variable %.200s, the only one that can be the signal", candidates[0].Name)
		return candidates, nil
	case !isSeries && slices.ContainsFunc(among, isSpikeTimes):
		return nil, fmt.Errorf("%w; or choose another variable with --variable NAME", errSpikes)
	}
	return nil, fmt.Errorf("it has several variables, %s: choose one, as --variable NAME or Options.Variable",
		inBrief(describeArrays(candidates)))
}

// arrayRecord describes an array, or several of one shape as conditions.
func (r *reading) arrayRecord(v variables, signal []arrays.Array) (rec record, err error) {
	a := signal[0]
	if a.Unusable != "" {
		return rec, errors.New("it does not hold real numbers")
	}
	if a.Count() < 2 {
		return rec, errors.New("a signal needs at least 2 samples")
	}
	wantsPart := r.o.Columns != "" || r.o.wantsStretch() || r.o.Height != 0
	if err := roomForPart(a.Count()); err != nil && (!wantsPart || a.Count() > 1<<50) {
		return rec, err
	}
	for _, other := range signal {
		if !slices.Equal(other.Shape, a.Shape) || other.Unusable != "" {
			return rec, fmt.Errorf("conditions must be of one size, but there is also %v: choose one with --variable", other)
		}
	}
	times, err := r.findTimes(v, a)
	if err != nil {
		return rec, err
	}
	roles, err := r.axesOf(a, times)
	if err != nil {
		return rec, err
	}
	rec, err = r.recordAlong(signal, roles)
	if err != nil {
		return rec, err
	}

	if a.Timing != nil && a.Timing.Times == nil {
		rec.rate, rec.start = a.Timing.Rate, a.Timing.Start
	} else if a.Timing == nil {
		err = r.findRate(v, a, &rec, times != nil)
	}
	if err != nil {
		return rec, err
	}
	if column, err := strconv.Atoi(r.o.TimeColumn); err == nil {
		err = rec.timesInColumn(column - 1)
		return rec, err
	}
	if times == nil {
		return rec, nil
	}
	if times.Count() != float64(rec.samples) {
		return rec, fmt.Errorf("its %d samples are not as many as the times in %v: "+
			"name others with --time, or give --time none and --rate HZ", rec.samples, *times)
	}
	rec.clock = arrayClock(*times)
	if a.Timing != nil {
		rec.clock.unit = time.Second
		return rec, nil
	}
	r.note("took %.200s for the times", times.Name)
	return rec, v.checkSameTimes(signal, *times)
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
			return fmt.Errorf("%s differs from %s: give --time none and --rate HZ to line the conditions up by their starts",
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
	scalar := found[max(0, slices.IndexFunc(found, func(b arrays.Array) bool { return rateName.MatchString(leafOf(b.Name)) }))]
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
			return fmt.Errorf("%s is %g, which could be seconds or milliseconds: give --time-unit s or ms, or --rate HZ",
				scalar.Name, step)
		}
		from = fmt.Sprintf("%s, in units of %v", scalar.Name, cmp.Or(unit, time.Second))
		rate = 1 / (step * cmp.Or(unit, time.Second).Seconds())
		if float64(float32(step)) == step { // Single precision has no more digits than this.
			rate = 1 / (significant(step, 7) * cmp.Or(unit, time.Second).Seconds())
		}
	}
	if isRate(rate) {
		rec.rate, rec.rateFrom = significant(rate, 15), from
	}
	return nil
}

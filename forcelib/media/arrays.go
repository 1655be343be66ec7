package media

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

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
		return rec, errors.New("it holds no real numbers that can be read")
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
			return rec, fmt.Errorf("conditions must be of one size, but there is also %v: choose one with --variable",
				other)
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

package media

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"
)

// A clock is the time of each sample of a record.
type clock struct {
	name     string
	column   int           // −1 unless it is one of the record's
	unit     time.Duration // 0 unless the file says it
	guessed  bool          // nothing but its place says that it holds times
	seekable bool          // a part of it is quick to read
	read     func(from, to int) ([]float64, error)
	place    func(sample int) string
	// interleaved, if it is not nil, names a column that goes round every so many rows.
	interleaved func(period int) string
}

// A stretch is the samples that are wanted.
type stretch struct {
	from, to int  // as the file stores them
	reversed bool // the file has them from last to first

	times []float64 // rising, or nil without a clock
	unit  float64   // of the times, in nanoseconds

	start, rate float64 // in nanoseconds and hertz, once they are known
}

// stored is the place in the file of the stretch's sample i.
func (s stretch) stored(i int) int {
	if s.reversed {
		return s.to - 1 - i
	}
	return s.from + i
}

// share is how far sample i is on the way from one sample to another.
func (s stretch) share(from, i, to int) float64 {
	if s.times == nil || s.times[from] == s.times[to] {
		return float64(i-from) / float64(to-from)
	}
	return (s.times[i] - s.times[from]) / (s.times[to] - s.times[from])
}

// chooseStretch finds the samples between --from and --to.
func (r *reading) chooseStretch(rec record) (stretch, error) {
	if rec.clock != nil {
		return r.stretchByClock(rec)
	}
	rate := cmp.Or(rec.rate, r.o.Rate)
	switch {
	case rate == 0:
		return stretch{}, errNoRate
	case rec.rate != 0 && rec.rateFrom != "" && r.o.Rate == 0:
		r.note("took its rate of %.6g Hz from %s; --rate says otherwise", rate, rec.rateFrom)
	case rec.rate != 0 && rec.rateFrom != "":
		if !sameRate(rate, r.o.Rate) {
			r.note("%s says %.6g Hz, but the rate of %g Hz that was given was used", rec.rateFrom, rate, r.o.Rate)
		}
		rate = r.o.Rate
	}
	at := func(i int) float64 { return 1e9 * (rec.start + float64(i)/rate) }
	from, to, err := r.within(rec.samples, at)
	return stretch{from: from, to: to, start: at(from), rate: rate}, err
}

// within searches n rising times, in nanoseconds, for those from --from up to --to.
func (r *reading) within(n int, at func(i int) float64) (from, to int, err error) {
	if !r.o.wantsStretch() {
		return 0, n, nil
	}
	first, last := at(0), at(n-1)
	step := (last - first) / float64(n-1)
	search := func(t *time.Duration, otherwise int) int {
		if t == nil {
			return otherwise
		}
		// The margin keeps a time that is a rounding error too early on its own side.
		return sort.Search(n, func(i int) bool { return at(i) >= float64(*t)-step/1000 })
	}
	from, to = search(r.o.From, 0), search(r.o.To, n)
	span := fmt.Sprintf("its times run from %.9g s to %.9g s", first/1e9, last/1e9)
	if to-from < 2 {
		return 0, 0, fmt.Errorf("--from and --to leave fewer than 2 samples: %s", span)
	}
	if r.o.From != nil && float64(*r.o.From) < first-step || r.o.To != nil && float64(*r.o.To) > last+2*step {
		r.note("the stretch is shorter than was asked for, as %s", span)
	}
	return from, to, nil
}

func (r *reading) stretchByClock(rec record) (s stretch, err error) {
	c, n := rec.clock, rec.samples
	s.to = n
	searching := c.seekable && r.o.wantsStretch() // The times may be too many to read.
	if searching {
		s.to = min(n, 1000)
	}
	if err := s.readTimes(c, !searching); err != nil {
		return s, err
	}
	s.unit, err = r.unitOfTimes(rec, s.times)
	if err != nil {
		return s, err
	}
	var readErr error
	from, to, err := r.within(n, func(i int) float64 {
		if i < len(s.times) {
			return s.times[i] * s.unit
		}
		one, err := c.read(i, i+1)
		if err != nil {
			readErr = err
			return math.NaN()
		}
		return one[0] * s.unit
	})
	if err := cmp.Or(readErr, err); err != nil {
		return s, err
	}
	s.from, s.to = from, to
	if searching {
		err = s.readTimes(c, false)
		return s, err
	}
	s.times = s.times[from:to]
	if s.reversed {
		s.from, s.to = n-to, n-from
		r.note("its times fall, so it was read from last to first")
	}
	return s, nil
}

// readTimes reads the stretch's times, and refuses any that are out of order.
func (s *stretch) readTimes(c *clock, mayFall bool) (err error) {
	s.times, err = c.read(s.from, s.to)
	if err != nil {
		return fmt.Errorf("its times: %w", err)
	}
	mend := "sort the rows, or name other times with --time, or give --time none and --rate HZ"
	if c.guessed {
		mend = "with no header, the first column must be the time, unless you give --rate HZ or --time"
	}
	if i := slices.IndexFunc(s.times, func(t float64) bool { return !isFinite(t) }); i >= 0 {
		return fmt.Errorf("%s: the time is missing or no number: mend it, or give --time none and --rate HZ",
			c.place(s.from+i))
	}
	falls := slices.IsSortedFunc(s.times, func(a, b float64) int { return cmp.Compare(b, a) })
	last := len(s.times) - 1
	if falls && s.times[0] == s.times[last] {
		return fmt.Errorf("%s: all the times are the same: %s", c.place(s.from+last), mend)
	}
	if falls && mayFall && !c.guessed {
		slices.Reverse(s.times)
		s.reversed = true
	}
	for i := 1; i <= last; i++ {
		if s.times[i] < s.times[i-1] {
			return fmt.Errorf("%s: time %v does not come after %v: %s", c.place(s.from+i), s.times[i], s.times[i-1],
				mend)
		}
	}
	return nil
}

// unitOfTimes is the one that was given, or that the file says, or that agrees with a rate, or else seconds.
// It is in nanoseconds.
func (r *reading) unitOfTimes(rec record, times []float64) (float64, error) {
	c := rec.clock
	if unit := r.knownUnit(c.name, c.unit); unit != 0 {
		return float64(unit), nil
	}
	start := times[:min(len(times), 1000)]
	if start[0] == start[len(start)-1] {
		start = times
	}
	steps := sortedSteps(start)
	step := steps[(len(steps)-1)/2]
	if steps[0] == 0 { // The clock is coarse.
		step = meanStep(start)
	}
	for _, rate := range []float64{r.o.Rate, rec.rate} {
		unit := unitAtRate(step, rate)
		if unit != 0 && unit != time.Second {
			r.note("%s has no unit, and was taken to be in units of %v, which agrees with %g Hz", c.name, unit, rate)
		}
		if unit != 0 {
			return float64(unit), nil
		}
		if rate != 0 && math.Abs(step-1) < 0.25 && allWhole(start) {
			r.note("%s has no unit, and was taken to count samples at %g Hz; --time-unit says otherwise", c.name, rate)
			return 1e9 / rate, nil
		}
	}
	// A few rows in whole seconds are a course that someone has typed. Many are unlikely to be so slow.
	if step >= 1 && (c.guessed || len(times) > 10) {
		return 0, fmt.Errorf("%s rises in steps of %.4g, and could be seconds, milliseconds or row numbers: "+
			"give --time-unit s, ms or us, or --rate HZ", c.name, step)
	}
	// A simulation's milliseconds, taken for seconds, make a signal that is slow or long.
	if step > 0.051 || step*float64(rec.samples) > 60 {
		r.note("%s has no unit, and was taken for seconds, which makes %.4g Hz; --time-unit ms says otherwise",
			c.name, 1/step)
	}
	return 1e9, nil
}

// knownUnit is that of --time-unit, or else the one that the file says.
func (r *reading) knownUnit(name string, said time.Duration) time.Duration {
	if r.o.TimeUnit != 0 && said != 0 && said != r.o.TimeUnit {
		r.note("the file says that %s is in units of %v, but --time-unit was followed", name, said)
	}
	return cmp.Or(r.o.TimeUnit, said)
}

// unitAtRate is the unit in which times that are a step apart come near to a rate, or 0.
func unitAtRate(step, rate float64) time.Duration {
	for _, unit := range []time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond} {
		if math.Abs(step*unit.Seconds()*rate-1) < 0.25 {
			return unit
		}
	}
	return 0
}

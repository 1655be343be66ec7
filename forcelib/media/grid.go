package media

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.org/spikeforce/forcelib/internal/format/arrays"
)

// spaceEvenly finds the start and rate of a stretch from its times. The samples stay
// as they are if those are even, or only rounded or coarse. Otherwise they are interpolated.
func (r *reading) spaceEvenly(rec record, s *stretch, blocks []block) error {
	var said []float64 // the steps that the user and the file have stated
	for _, rate := range []float64{r.o.Rate, rec.rate} {
		if rate != 0 {
			said = append(said, 1e9/s.unit/rate)
		}
	}
	step, err := r.repeatedTimes(rec.clock, s, blocks, said)
	if err != nil {
		return err
	}
	if step == 0 {
		step = r.evenStep(s.times, s.unit, said)
	}
	if step == 0 {
		step, err = r.interpolate(rec.clock, s, blocks)
	}
	if err != nil {
		return err
	}
	s.start, s.rate = s.times[0]*s.unit, significant(1e9/(step*s.unit), 15)
	if rec.rate != 0 && !sameRate(s.rate, rec.rate) {
		r.note("%s says %.6g Hz, but its times were followed, at %.6g Hz", rec.rateFrom, rec.rate, s.rate)
	}
	return nil
}

// spread is the width of the narrowest band, around a line with that step, that holds all the times.
func spread(times []float64, step float64) float64 {
	var lowest, highest float64
	for i, t := range times {
		off := t - times[0] - float64(float64(i)*step)
		lowest, highest = min(lowest, off), max(highest, off)
	}
	return highest - lowest
}

func meanStep(times []float64) float64 {
	return (times[len(times)-1] - times[0]) / float64(len(times)-1)
}

// sortedSteps lists the steps from each time to the next, from the shortest.
func sortedSteps(times []float64) []float64 {
	steps := make([]float64, len(times)-1)
	for i := range steps {
		steps[i] = times[i+1] - times[i]
	}
	slices.Sort(steps)
	return steps
}

// significant is x to so many significant digits.
func significant(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}

// evenStep is the step of times that are even but for their rounding, and otherwise 0. Of the steps
// that fit about as well as the mean, it is one that was said, or else the roundest as a rate or a time.
func (r *reading) evenStep(times []float64, unit float64, said []float64) float64 {
	mean := meanStep(times)
	width := spread(times, mean)
	noise := 1e-15 * max(math.Abs(times[0]), math.Abs(times[len(times)-1]))
	allowed := 1.5*width + noise
	candidates := slices.Clone(said)
	for digits := 1; digits <= 7; digits++ {
		candidates = append(candidates, 1e9/unit/significant(1e9/unit/mean, digits), significant(mean, digits))
	}
	candidates = append(candidates, mean)

	rounded := width >= 0.1*mean
	if rounded {
		last := lastDigit(times)
		allowed = 1.001*last + noise
		if len(times) < 10 || last > 0.95*mean {
			return 0
		}
		if last > mean/2 { // Only a stated rate tells such times from those of lost samples.
			candidates = said
		}
	}
	for _, step := range candidates {
		if !(spread(times, step) <= allowed) {
			continue
		}
		if rounded {
			r.note("its times are rounded, and were taken for even ones at %.6g Hz", 1e9/unit/step)
		}
		return step
	}
	return 0
}

// lastDigit is the size of the last digit with which the largest times are written, in decimal or in single precision.
func lastDigit(times []float64) float64 {
	largest := times[max(0, len(times)-50):]
	if -times[0] > times[len(times)-1] {
		largest = times[:min(50, len(times))]
	}
	top := max(math.Abs(largest[0]), math.Abs(largest[len(largest)-1]))
	single := 0.0
	if !slices.ContainsFunc(largest, func(t float64) bool { return float64(float32(t)) != t }) {
		single = math.Ldexp(1, math.Ilogb(top)-23)
	}
	for exponent := 9; exponent >= -9; exponent-- {
		digit := math.Pow10(exponent)
		finer := func(t float64) bool { return math.Abs(math.Remainder(t, digit)) > 1e-14*top }
		if !slices.ContainsFunc(largest, finer) {
			return max(digit, single)
		}
	}
	return single
}

// repeatedTimes gives the step of samples that come faster than their clock ticks, and otherwise 0.
// Where only a few times come again, it makes one sample of the rows that share each.
func (r *reading) repeatedTimes(c *clock, s *stretch, blocks []block, said []float64) (float64, error) {
	n, first := len(s.times), 0
	repeats := 0
	for i := n - 1; i > 0; i-- {
		if s.times[i] == s.times[i-1] {
			repeats, first = repeats+1, i
		}
	}
	if repeats == 0 {
		return 0, nil
	}
	place := fmt.Sprintf("%s: time %v comes again", c.place(s.stored(first)), s.times[first])
	if c.interleaved != nil && first == 1 {
		period := slices.IndexFunc(s.times, func(t float64) bool { return t > s.times[0] })
		if column := c.interleaved(period); column != "" {
			return 0, fmt.Errorf("%s, with a row for each value of %s: give each of those a column of its own",
				place, column)
		}
	}
	if n >= 10 && repeats >= 2 && repeats < n-1 {
		steps := sortedSteps(s.times)[repeats:]
		tick, step := steps[len(steps)/2], fittedStep(s.times)
		width := spread(s.times, step)
		for _, simpler := range append(slices.Clone(said), meanStep(s.times)) {
			if spread(s.times, simpler) <= 1.25*width {
				step = simpler
				break
			}
		}
		// Such a clock does not pass over a tick, as it would where samples were lost.
		if width <= 2*tick && steps[len(steps)-1] < 1.75*tick && (10*repeats > n || width < 1.1*tick) {
			r.note("%d of its times come again, as from a coarse clock, so its samples were taken to be even, "+
				"at %.4g Hz",
				repeats, 1e9/s.unit/step)
			return step, nil
		}
	}
	if 10*repeats > n {
		return 0, fmt.Errorf("%s: give each row a time of its own, or --time none and --rate HZ, "+
			"or for spike times --bin", place)
	}
	r.note("%s, as %d do in all: the rows of each such time were averaged", place, repeats)
	for k := range blocks {
		blocks[k].averageRepeats(s.times)
	}
	s.times = slices.Compact(s.times)
	return 0, nil
}

// fittedStep is the slope of the line that fits the times by least squares.
func fittedStep(times []float64) float64 {
	n := float64(len(times))
	var sum float64
	for i, t := range times {
		sum += float64((float64(i) - (n-1)/2) * (t - times[0]))
	}
	return 12 * sum / (n * (n - 1) * (n + 1))
}

func (b *block) averageRepeats(times []float64) {
	kept, count := -1, 0.0
	for i, t := range times {
		if i == 0 || t != times[i-1] {
			kept, count = kept+1, 0
		}
		count++
		for k, x := range b.row(i) {
			b.row(kept)[k] = between(b.row(kept)[k], x, 1/count)
		}
	}
	b.values = b.values[:(kept+1)*b.dim]
}

// interpolate puts uneven samples on an even grid, and gives its step.
func (r *reading) interpolate(c *clock, s *stretch, blocks []block) (float64, error) {
	times, n := s.times, len(s.times)
	steps := sortedSteps(times)
	usual, longest := steps[(n-2)/2], steps[n-2]
	regular := n > 20 && steps[n*9/10-1] < 1.5*steps[n/10]
	if missing := math.Round(longest/usual) - 1; regular && missing > float64(max(9, r.o.Fill)) {
		i := 1
		for times[i]-times[i-1] != longest {
			i++
		}
		return 0, fmt.Errorf("%s: a gap from time %v to %v, where rows are usually %.3g apart: "+
			"bridge it with --fill %.0f, or take one side with --from or --to",
			c.place(s.stored(i)), times[i-1], times[i], usual, missing)
	}

	// The last sample lasts the usual step, so that the data can be repeated end to end.
	length := times[n-1] - times[0] + usual
	count := min(math.Round(length/max(steps[0], meanStep(times)/8)), 16*float64(n))
	if !(count >= 2) {
		return 0, fmt.Errorf("its times, from %v to %v, are out of range", times[0], times[n-1])
	}
	if err := arrays.Room(count * float64(len(blocks)*blocks[0].dim)); err != nil {
		return 0, err
	}
	step := length / count
	for j, b := range blocks {
		even := block{b.dim, make([]float64, int(count)*b.dim)}
		from := 0
		for i := range even.len() {
			at := times[0] + float64(float64(i)*step)
			for from < n-2 && times[from+1] < at {
				from++
			}
			share := min(1, (at-times[from])/(times[from+1]-times[from]))
			for k := range b.dim {
				even.row(i)[k] = between(b.row(from)[k], b.row(from + 1)[k], share)
			}
		}
		blocks[j] = even
	}
	r.note("its %d times are uneven, so it was interpolated to %.0f samples at %.6g Hz", n, count, 1e9/s.unit/step)
	return step, nil
}

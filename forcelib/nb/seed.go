package nb

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"example.org/spikeforce/forcelib"
)

// Seed is the number that a notebook adds to all its seeds. It is 0, unless --seed or FORCE_SEED gives another.
func Seed() uint64 {
	text := cmp.Or(os.Getenv("FORCE_SEED"), "0")
	seed, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		fail(fmt.Errorf("FORCE_SEED is %q, but must be a whole number from 0 up to 2⁶³", text))
	}
	return seed
}

// Runs is [Run] for n seeds: the experiment's own, and those that follow it.
func Runs(e forcelib.Experiment, n int) []*forcelib.Result {
	var runs []*forcelib.Result
	for range n {
		runs = append(runs, Run(e))
		e.Network.Seed++
	}
	return runs
}

// A Spread sums up one measure over several seeds. It can stand in a [Table] or in a [Claim].
type Spread struct {
	Median, Least, Greatest float64
	Seeds                   int
}

// SpreadOf measures the outcome of each seed. If one value is NaN, so is the median.
func SpreadOf[T any](outcomes []T, measure func(T) float64) Spread {
	if len(outcomes) == 0 {
		fail(errors.New("nb.SpreadOf: there is nothing to measure"))
	}
	var values []float64
	for _, outcome := range outcomes {
		values = append(values, measure(outcome))
	}
	slices.Sort(values)
	n := len(values)
	median := values[(n-1)/2]/2 + values[n/2]/2
	if slices.ContainsFunc(values, math.IsNaN) {
		median = math.NaN()
	}
	return Spread{Median: median, Least: values[0], Greatest: values[n-1], Seeds: n}
}

// String gives the median, and after it the range.
func (s Spread) String() string { return format(s.Median) + s.suffix() }

// suffix is the range in brackets, or nothing for a single seed.
func (s Spread) suffix() string {
	if s.Seeds < 2 {
		return ""
	}
	return fmt.Sprintf(" (%s to %s over %d seeds)", format(s.Least), format(s.Greatest), s.Seeds)
}

package media

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/arrays"
)

// A record is a signal as a file holds it, not yet read.
type record struct {
	samples, width int
	conditions     int      // 0 for a plain signal
	names          []string // of the columns, or nil
	usual          []int    // the columns to take unless others are chosen; nil for all

	clock *clock // nil if the samples have no times
	// Without a clock, these are in hertz and seconds. The rate is 0 if the file has none.
	rate, start float64
	// rateFrom names the variable or the header that gave the rate.
	// Unlike a recording's own, such a rate yields to --rate.
	rateFrom string

	// read gives some samples of the listed columns, or with nil of all, one condition after another.
	read func(from, to int, columns []int) ([]float64, error)
	// fault, if it is not nil, says where a value that is not finite is in the file, and what is there.
	fault func(condition, sample, column int) string
}

// A block is the samples of one condition, one after another.
type block struct {
	dim    int
	values []float64
}

func (b block) len() int            { return len(b.values) / b.dim }
func (b block) row(i int) []float64 { return b.values[i*b.dim : (i+1)*b.dim] }

func (b block) reverse() {
	slices.Reverse(b.values)
	for i := range b.len() {
		slices.Reverse(b.row(i))
	}
}

// only keeps the listed columns, or with nil all.
func (b block) only(columns []int) []float64 {
	if columns == nil {
		return b.values
	}
	values := make([]float64, 0, b.len()*len(columns))
	for i := range b.len() {
		for _, k := range columns {
			values = append(values, b.row(i)[k])
		}
	}
	return values
}

var errNoRate = errors.New("it has no times: give its samples a second, as --rate HZ or Options.Rate")

// take reads the columns and the stretch that are wanted, bridges their gaps, and spaces them evenly.
func (r *reading) take(rec record) error {
	if rec.samples < 2 || rec.width < 1 {
		return fmt.Errorf("a signal needs at least 2 samples, and it has %d", rec.samples*min(rec.width, 1))
	}
	columns, err := r.chooseColumns(rec)
	if err != nil {
		return err
	}
	s, err := r.chooseStretch(rec)
	if err != nil {
		return err
	}
	dim := cmp.Or(len(columns), rec.width)
	if err := roomForPart(float64(max(rec.conditions, 1)) * float64(s.to-s.from) * float64(dim)); err != nil {
		return err
	}
	values, err := rec.read(s.from, s.to, columns)
	if err != nil {
		return err
	}

	var blocks []block
	for part := range slices.Chunk(values, (s.to-s.from)*dim) {
		blocks = append(blocks, block{dim, part})
	}
	if err := r.fillGaps(rec, s, columns, blocks); err != nil {
		return err
	}
	if rec.clock != nil {
		if err := r.spaceEvenly(rec, &s, blocks); err != nil {
			return err
		}
	}
	if err := r.setSeries(s.start, s.rate, blocks); err != nil {
		return err
	}
	if rec.conditions == 0 {
		r.Series, r.Conditions = r.Conditions[0], nil
	}
	return nil
}

// roomForPart is [arrays.Room] for a signal of which a part can be taken instead.
func roomForPart(values float64) error {
	if err := arrays.Room(values); err != nil {
		return fmt.Errorf("%w: take a part of it with --columns, --from and --to", err)
	}
	return nil
}

// setSeries makes the blocks the conditions. Their start is in nanoseconds.
func (r *reading) setSeries(start, rate float64, blocks []block) error {
	n := blocks[0].len()
	if !(rate > 0 && rate <= 1e9 && math.Abs(start)+1e9*float64(n)/rate < 9e18) {
		return fmt.Errorf("%d samples at %g Hz from %g s are out of range: if its times are not in the right unit, "+
			"give --time-unit", n, rate, start/1e9)
	}
	r.Rate = rate
	for _, b := range blocks {
		r.Conditions = append(r.Conditions, forcelib.Series{
			Start: time.Duration(math.Round(start)), Every: time.Duration(math.Round(1e9 / rate)),
			Dim: b.dim, Values: b.values,
		})
	}
	return nil
}

// fillGaps puts the samples in the order of time, bridges runs of NaN that are
// short enough, and refuses any other value that is not finite.
func (r *reading) fillGaps(rec record, s stretch, columns []int, blocks []block) error {
	filled := 0
	for c, b := range blocks {
		if s.reversed {
			b.reverse()
		}
		for at, x := range b.values {
			if isFinite(x) {
				continue
			}
			i, k := at/b.dim, at%b.dim
			end := i
			for end < b.len() && math.IsNaN(b.row(end)[k]) {
				end++
			}
			if end < b.len() && math.IsInf(b.row(end)[k], 0) {
				return rec.refuse(c, s.stored(end), columns, k, "leave it out with --columns, --from or --to")
			}
			if i == 0 || end == b.len() {
				return rec.refuse(c, s.stored(i), columns, k,
					"--fill cannot bridge a gap at an end, so leave it out with --columns, --from or --to")
			}
			if end-i > r.o.Fill {
				return rec.refuse(c, s.stored(i), columns, k,
					fmt.Sprintf("bridge this gap with --fill %d, or leave it out with --columns, --from or --to",
						end-i))
			}
			for j := i; j < end; j++ {
				b.row(j)[k] = between(b.row(i - 1)[k], b.row(end)[k], s.share(i-1, j, end))
			}
			filled += end - i
		}
	}
	if filled > 0 {
		r.note("filled in the missing values by straight lines, %d in all", filled)
	}
	return nil
}

// refuse is the error for a value of the kth of the columns that were read.
func (rec record) refuse(condition, sample int, columns []int, k int, mend string) error {
	if columns != nil {
		k = columns[k]
	}
	if rec.fault != nil {
		return fmt.Errorf("%s: %s", rec.fault(condition, sample, k), mend)
	}
	place := fmt.Sprintf("sample %d, channel %d", sample+1, k+1)
	if rec.conditions > 0 {
		place = fmt.Sprintf("condition %d, %s", condition+1, place)
	}
	return fmt.Errorf("%s, counted from 1: the value is not finite: %s", place, mend)
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// between is the value at a share of the way from a to b.
func between(a, b, share float64) float64 {
	return min(max(float64((1-share)*a)+float64(share*b), min(a, b)), max(a, b))
}

func allWhole(xs []float64) bool {
	return !slices.ContainsFunc(xs, func(x float64) bool { return x != math.Floor(x) })
}

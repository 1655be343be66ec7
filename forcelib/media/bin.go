package media

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/arrays"
)

// bins are the stretch in which spikes are counted, in nanoseconds. Each holds its start, and not its end.
type bins struct{ start, width, count float64 }

// of is the bin of a time in seconds. It is below 0 or from the count up for a time outside.
func (b bins) of(seconds float64) float64 {
	return math.Floor((math.Round(seconds*1e9) - b.start) / b.width)
}

// bin makes rates of spikes, and with trials PSTHs. Spikes whose neuron is −1 were not chosen.
func (r *reading) bin(s spikes, v *variables) error {
	if len(s.times) == 0 {
		return errors.New("it has no spikes")
	}
	if err := r.toSeconds(s); err != nil {
		return err
	}
	t, err := r.findTrials(s, v)
	if err != nil {
		return err
	}
	if t != nil {
		return r.binTrials(s, t)
	}
	whole := bins{width: float64(r.o.Bin)}
	first, last := slices.Min(s.times), slices.Max(s.times)
	b, err := r.chooseBins(whole.of(first)*whole.width, (whole.of(last)+1)*whole.width, 1)
	if err != nil {
		return err
	}
	if b.of(last) < 0 || b.of(first) >= b.count {
		return fmt.Errorf("--from and --to leave no spikes: those run from %.9g s to %.9g s", first, last)
	}
	counts := r.count(s, b, []float64{0}, nil)
	if err := r.setSeries(b.start, 1e9/b.width, counts); err != nil {
		return err
	}
	r.Series, r.Conditions = r.Conditions[0], nil
	return nil
}

// toSeconds converts the spikes' times. With --rate and no unit, they count samples.
func (r *reading) toSeconds(s spikes) error {
	perSecond := 1.0
	unit := r.knownUnit("the time of a spike", s.unit)
	switch {
	case unit != 0:
		perSecond = float64(time.Second) / float64(unit)
	case allWhole(s.times) && r.o.Rate != 0:
		perSecond = r.o.Rate
		r.note("its spike times were taken to count samples at %g Hz", r.o.Rate)
	case allWhole(s.times):
		return errors.New("its spike times are whole numbers without a unit: " +
			"give --time-unit s, ms or us, or --rate HZ if they count samples")
	default:
		r.note("its spike times have no unit, and were taken for seconds; --time-unit ms says otherwise")
	}
	for i := range s.times {
		s.times[i] /= perSecond
	}
	return nil
}

// chooseBins lays whole bins from --from to --to, or else between these times in nanoseconds, for so many series.
func (r *reading) chooseBins(from, to float64, series int) (bins, error) {
	b := bins{start: from, width: float64(r.o.Bin)}
	if r.o.From != nil {
		b.start = float64(*r.o.From)
	}
	b.count = math.Ceil((to - b.start) / b.width)
	if r.o.To != nil || series > 1 {
		if r.o.To != nil {
			to = float64(*r.o.To)
		}
		b.count = math.Floor((to - b.start) / b.width) // A part of a bin would have too low a rate.
	}
	if !(b.count >= 2) {
		return b, fmt.Errorf("there are fewer than 2 bins from %.9g s to %.9g s: give a shorter --bin, "+
			"or --from and --to",
			b.start/1e9, to/1e9)
	}
	if err := arrays.Room(b.count * float64(series) * float64(len(r.Names))); err != nil {
		return b, fmt.Errorf("%w: give a longer --bin, or take a part with --columns, --from and --to", err)
	}
	r.note("counted its spikes in %.0f bins of %v, from %.9g s to %.9g s, and gave the rates in Hz",
		b.count, r.o.Bin, b.start/1e9, (b.start+b.count*b.width)/1e9)
	return b, nil
}

// count gives each trial's rates. Without ofSpike, a spike counts in every trial whose bins it falls in.
func (r *reading) count(s spikes, b bins, events []float64, ofSpike []int) []block {
	counts := make([]block, len(events))
	for trial := range counts {
		if isFinite(events[trial]) {
			counts[trial] = block{len(r.Names), make([]float64, int(b.count)*len(r.Names))}
		}
	}
	inOrder := filter(indices(0, len(events)), func(trial int) bool { return isFinite(events[trial]) })
	slices.SortFunc(inOrder, func(a, b int) int { return cmp.Compare(events[a], events[b]) })
	for i, at := range s.times {
		if s.neurons[i] < 0 {
			continue
		}
		var candidates []int
		if ofSpike != nil {
			candidates = ofSpike[i : i+1]
		} else {
			from := sort.Search(len(inOrder), func(k int) bool { return b.of(at-events[inOrder[k]]) < b.count })
			to := sort.Search(len(inOrder), func(k int) bool { return b.of(at-events[inOrder[k]]) < 0 })
			candidates = inOrder[from:to]
		}
		for _, trial := range candidates {
			if bin := b.of(at - events[trial]); bin >= 0 && bin < b.count {
				counts[trial].row(int(bin))[s.neurons[i]]++
			}
		}
	}
	for _, trial := range counts {
		for i := range trial.values {
			trial.values[i] *= 1e9 / b.width
		}
	}
	return counts
}

func (r *reading) binTrials(s spikes, t *trials) error {
	if math.IsInf(t.length, 1) && r.o.To == nil {
		return errors.New("nothing says how long its trials are: give --to")
	}
	from := 0.0
	if t.ofSpike != nil && r.o.Align == "" { // The times may start before each trial's event.
		from = min(0, bins{width: float64(r.o.Bin)}.of(slices.Min(s.times))*float64(r.o.Bin))
	}
	b, err := r.chooseBins(from, math.Round(t.length*1e9), len(t.events)+max(len(t.names), 1))
	if err != nil {
		return err
	}
	if t.ofSpike == nil && b.start+b.count*b.width > t.length*1e9+1 {
		r.note("the bins reach past the end of the shortest trial, %.6g s after its event", t.length)
	}

	// The trials of a recording's other parts would lower every rate.
	first, last := slices.Min(s.times), slices.Max(s.times)
	var incomplete, outside int
	for trial, event := range t.events {
		if !isFinite(event) || t.conditions[trial] < 0 {
			t.events[trial] = math.NaN()
			incomplete++
		} else if t.ofSpike == nil && (b.of(last-event) < 0 || b.of(first-event) >= b.count) {
			outside++
		}
	}
	if incomplete == len(t.events) {
		return errors.New("no trial has both an event and a condition: check --align and --condition")
	}
	if incomplete > 0 {
		r.note("left out %d of its %d trials, which have no event or no condition", incomplete, len(t.events))
	}
	if incomplete+outside == len(t.events) {
		return fmt.Errorf("no trial falls among its spikes, from %.9g s to %.9g s: check --align and --time-unit",
			first, last)
	}
	if outside > 0 {
		r.note("%d trials lie before the first spike or after the last, and count as silent", outside)
	}

	byCondition := make([][]block, max(len(t.names), 1))
	for trial, rates := range r.count(s, b, t.events, t.ofSpike) {
		if rates.values != nil {
			byCondition[t.conditions[trial]] = append(byCondition[t.conditions[trial]], rates)
		}
	}
	var means []block
	var sizes []string
	for c, blocks := range byCondition {
		if len(blocks) == 0 {
			continue
		}
		means = append(means, meanOf(blocks))
		if t.names != nil {
			r.ConditionNames = append(r.ConditionNames, t.names[c])
			sizes = append(sizes, fmt.Sprintf("%d of %q", len(blocks), t.names[c]))
		}
	}
	if sizes != nil {
		r.note("averaged its trials by condition: %s", inBrief(sizes))
	}
	if err := r.setSeries(b.start, 1e9/b.width, means); err != nil {
		return err
	}
	for c, blocks := range filter(byCondition, func(blocks []block) bool { return len(blocks) > 0 }) {
		singles := slices.Repeat([]forcelib.Series{r.Conditions[c]}, len(blocks))
		for i := range singles {
			singles[i].Values = blocks[i].values
		}
		r.Trials = append(r.Trials, singles)
	}
	return nil
}

func meanOf(blocks []block) block {
	mean := block{blocks[0].dim, make([]float64, len(blocks[0].values))}
	for _, b := range blocks {
		for i, x := range b.values {
			mean.values[i] += x
		}
	}
	for i := range mean.values {
		mean.values[i] /= float64(len(blocks))
	}
	return mean
}

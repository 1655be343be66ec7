package signals

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
)

// A Trial is one input with the output that is wanted for it. Its signals count time from its start.
type Trial struct {
	Duration      time.Duration
	Input, Target forcelib.Signal // a nil Input is zero
	Mask          forcelib.Signal // the error counts only while it is not 0; if nil, throughout
}

// Trials is e with its signals and phases made from trials: it learns from the first list, and is tested
// on the second with learning off. The neurons are reset before each trial, so there is no settling.
//
// The first trial begins at time 0. To give new trials to a trained simulation, call its Rewind,
// and then its Continue with Trials(e, nil, test). Without Rewind that is an error.
func Trials(e forcelib.Experiment, train, test []Trial) forcelib.Experiment {
	all := slices.Concat(train, test)
	var inputs, targets, masks []forcelib.Signal
	var silence forcelib.Signal
	if k := slices.IndexFunc(all, func(t Trial) bool { return t.Input != nil }); k >= 0 {
		silence = Box(0, 0, make([]float64, max(0, min(all[k].Input.Dim(), 1<<20)))...)
	}
	e.Settle, e.Train, e.Test, e.Resets = 0, 0, 0, nil
	for k, t := range all {
		if t.Duration <= 0 {
			e.Target = refuse("Trials: trial %d must last more than 0, not %v", k+1, t.Duration)
			return e
		}
		if e.Resets = append(e.Resets, e.Train+e.Test); k < len(train) {
			e.Train += t.Duration
		} else {
			e.Test += t.Duration
		}
		if t.Input == nil {
			t.Input = silence
		}
		if t.Mask == nil {
			t.Mask = Box(0, math.MaxInt64, 1)
		}
		inputs, targets, masks = append(inputs, t.Input), append(targets, t.Target), append(masks, t.Mask)
	}
	e.Input, e.Target, e.Mask = nil, Sequence(targets, e.Resets), Sequence(masks, e.Resets)
	if silence != nil {
		e.Input = Sequence(inputs, e.Resets)
	}
	return markTrials(e)
}

// Sequence plays signals of equal dimension one after another. Each lasts from just after its start up to and
// including the next start, as the steps of a phase do, and counts its time from its start.
func Sequence(parts []forcelib.Signal, starts []time.Duration) Waveform {
	if checked := combine("Sequence", parts, false); checked.Validate() != nil {
		return checked
	}
	if len(starts) != len(parts) || !slices.IsSorted(starts) {
		return refuse("Sequence: %d signals need as many starts, in rising order", len(parts))
	}
	return sequence{parts: slices.Clone(parts), starts: slices.Clone(starts)}
}

type sequence struct {
	wellMade
	parts  []forcelib.Signal
	starts []time.Duration
}

func (s sequence) Dim() int            { return s.parts[0].Dim() }
func (sequence) Period() time.Duration { return 0 }

func (s sequence) At(t float64, dst []float64) {
	k, _ := slices.BinarySearch(s.starts, time.Duration(math.Round(t*1e9)))
	k = max(k-1, 0)
	s.parts[k].At(t-s.starts[k].Seconds(), dst)
}

// Box has the given components after from, up to and including to, and is zero at other times.
func Box(from, to time.Duration, values ...float64) Waveform {
	if len(values) == 0 || to < from || slices.ContainsFunc(values, func(x float64) bool { return !isFinite(x) }) {
		return refuse("Box: want finite values from one time to a later one, not %.60s from %v to %v", fmt.Sprint(values), from, to)
	}
	return box{from: from, to: to, values: slices.Clone(values)}
}

type box struct {
	wellMade
	from, to time.Duration
	values   []float64
}

func (b box) Dim() int            { return len(b.values) }
func (box) Period() time.Duration { return 0 }

func (b box) At(t float64, dst []float64) {
	clear(dst)
	if ns := math.Round(t * 1e9); ns > float64(b.from) && ns <= float64(b.to) {
		copy(dst, b.values)
	}
}

package filter

import (
	"slices"
	"time"
)

// A Bank is all the filters of a simulation. They have no state to save but their traces, which their users save.
type Bank struct {
	Step time.Duration
	Unit time.Duration // of time in the neurons' equations
	// Instant is for rate neurons: what they send counts at once, and is forgotten after a step.
	Instant bool
	// Paired groups the steps between two anchors in pairs, if every filter has a rise.
	Paired bool

	filters []*Filter
	times   [][2]time.Duration // each filter's rise and decay
}

// Filter is the filter with these time constants. A rise of 0 makes a single exponential.
func (b *Bank) Filter(rise, decay time.Duration) *Filter {
	times := [2]time.Duration{rise, decay}
	if b.Instant {
		times = [2]time.Duration{}
	}
	k := slices.Index(b.times, times)
	if k >= 0 {
		return b.filters[k]
	}
	f := new(Filter)
	if b.Instant {
		f.moments = []moment{{xx: 1, hh: 1, kick: Kick{1, 0}}, {}}
	} else {
		unit := float64(b.Unit)
		f.moments = tabulate(float64(b.Step)/unit, float64(rise)/unit, float64(decay)/unit)
	}
	b.filters = append(b.filters, f)
	b.times = append(b.times, times)
	return f
}

// Advance lets one step pass.
func (b *Bank) Advance() {
	for _, f := range b.filters {
		f.age++
		if f.age == f.span() {
			f.moveAnchor()
		}
	}
}

// BeforePair reports whether the next two steps are a pair.
func (b *Bank) BeforePair() bool { return b.intoPair(0) }

// MidPair reports whether the last step and the next are a pair.
func (b *Bank) MidPair() bool { return b.intoPair(1) }

// intoPair reports whether so many steps of a pair have been taken. No anchor moves in a pair, or at its end.
func (b *Bank) intoPair(taken int) bool {
	for _, f := range b.filters {
		if !f.rises() || f.age%2 != taken || f.age-taken+2 >= f.span() {
			return false
		}
	}
	return b.Paired
}

// SetSteps puts the filters where they are after so many steps. It leaves their traces as they are.
func (b *Bank) SetSteps(steps int64) {
	for _, f := range b.filters {
		f.anchors = steps / int64(f.span())
		f.age = int(steps % int64(f.span()))
	}
}

// Clear sets every trace to zero.
func (b *Bank) Clear() {
	for _, f := range b.filters {
		for _, t := range f.traces {
			t.Clear()
		}
	}
}

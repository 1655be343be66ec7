package signals

import (
	"fmt"
	"math"
	"time"
)

// Pulses is a high-dimensional temporal signal (HDTS): a clock that cuts its
// cycle into equal slots, with one component a slot. Each component is a pulse
// of height 1 centred on its slot, and exactly zero elsewhere.
type Pulses struct {
	Count   int           // slots in a cycle
	Cycle   time.Duration // time after which the chain starts again
	Overlap bool          // pulses two slots wide instead of one
}

// HDTS is the paper's clock: a chain of half sines, each filling one slot.
// Between two pulses every component is zero.
func HDTS(pulses int, period time.Duration) Pulses {
	return Pulses{Count: pulses, Cycle: period}
}

// OverlappingHDTS is a chain of half cosines two slots wide, the last wrapping
// round into the first. The squares of its components always sum to 1, so it
// never leaves a network without drive. It needs at least two pulses.
func OverlappingHDTS(pulses int, period time.Duration) Pulses {
	return Pulses{Count: pulses, Cycle: period, Overlap: true}
}

// Dim is the number of pulses.
func (p Pulses) Dim() int { return max(p.Count, 0) }

// Period is the length of the whole chain.
func (p Pulses) Period() time.Duration { return p.Cycle }

// Validate reports what makes p unusable.
func (p Pulses) Validate() error {
	switch {
	case p.Count < 1:
		return fmt.Errorf("an HDTS needs at least 1 pulse, not %d", p.Count)
	case p.Count < 2 && p.Overlap:
		return fmt.Errorf("an overlapping HDTS needs at least 2 pulses, not %d", p.Count)
	case p.Cycle <= 0:
		return fmt.Errorf("an HDTS needs a positive period, not %v", p.Cycle)
	}
	return nil
}

// At implements [forcelib.Signal].
func (p Pulses) At(t float64, dst []float64) {
	clear(dst)
	slots := t * float64(p.Count) / p.Cycle.Seconds()
	if p.Overlap {
		slots -= 0.5 // count from the first pulse's peak
	}
	whole := math.Floor(slots)
	part := slots - whole
	if p.Count < 1 || math.IsNaN(part) {
		return
	}
	n := (int(math.Mod(whole, float64(p.Count))) + p.Count) % p.Count
	if p.Overlap {
		dst[(n+1)%p.Count], dst[n] = math.Sincos(math.Pi / 2 * part)
	} else {
		dst[n] = math.Sin(math.Pi * part)
	}
}

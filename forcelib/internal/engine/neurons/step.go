package neurons

import (
	"math"
	"math/bits"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/engine/part"
)

const (
	// mostTerms is how many rows of a current a kernel reads side by side. Processors follow only so many at speed.
	mostTerms = 20
	// cached is how many numbers the fastest cache holds, with some room to spare.
	cached = 3000
)

var one = []float64{1}

// Step takes a step on each current, from number now on, for the neurons of one shard. The shards may step side by side.
func (p *Population) Step(s part.Shard, now int64, currents []part.Current) {
	d := &p.shards[s.Index]
	for k := range currents {
		if len(d.spikes[k]) > 0 { // A needless write would cost the other core a cache miss.
			d.spikes[k] = d.spikes[k][:0]
		}
	}

	// A piece takes its second step while it is still in the cache.
	piece := s.Hi - s.Lo
	if len(currents) > 1 && p.dynamics.Kernel != nil {
		streams := currents[0].Terms() + 2
		pieces := (piece*streams + cached - 1) / cached
		piece = kernel.Pad(max(128, piece/pieces))
	}
	for lo := s.Lo; lo < s.Hi; lo += piece {
		hi := min(lo+piece, s.Hi)
		flags := d.flags[:(hi-lo)/kernel.Block]
		for k := range currents {
			p.advance(d, lo, hi, now+int64(k), &currents[k], flags)
			p.fire(&d.spikes[k], lo, now+int64(k), flags)
		}
	}
}

// advance moves the neurons from lo up to hi. They must be the whole shard, unless the model has a kernel.
func (p *Population) advance(d *shard, lo, hi int, now int64, current *part.Current, flags []uint32) {
	terms, model := &d.terms, &p.dynamics
	current.From(terms, lo, p.bias)
	if model.Kernel == nil || p.noise.Deviation > 0 || len(terms.Rows) > mostTerms {
		sum := d.sum[0][:hi-lo]
		kernel.Combine(sum, terms.Base, terms.Rows, terms.Factors, lo)
		if p.noise.Deviation > 0 {
			p.noise.add(sum, lo, now)
		}
		*terms = kernel.Sum{Rows: d.sum[:], Factors: one}
	}
	if model.Kernel == nil {
		model.Advance(float64(now), p.v[lo:hi], d.u, d.sum[0], flags)
	} else {
		model.Kernel(float64(now), p.v[lo:hi], p.rows[0][lo:hi], terms, flags)
	}
}

// fire resets the flagged neurons, counted from number first, and appends their spikes.
func (p *Population) fire(spikes *[]part.Spike, first int, now int64, flags []uint32) {
	for block := nextFlagged(flags, 0); block < len(flags); block = nextFlagged(flags, block+1) {
		for word := flags[block]; word != 0; word &= word - 1 {
			i := first + block*kernel.Block + bits.TrailingZeros32(word)
			size := math.NaN()
			if part.Finite(p.v[i]) {
				size = p.dynamics.Fire(float64(now), &p.v[i], &p.rows[0][i])
			}
			if size != 0 && i < p.size { // The rest is padding.
				*spikes = append(*spikes, part.Spike{Neuron: int64(i), Size: size})
			}
		}
	}
}

// nextFlagged is the first block from this one on that has a flag set, or the number of blocks.
func nextFlagged(flags []uint32, block int) int {
	for block < len(flags) && flags[block] == 0 {
		block++
	}
	return block
}

// Fired appends the spikes of step k of those that all shards have just taken, but for the muted ones.
// It reports false if a neuron's state is no longer finite.
func (p *Population) Fired(spikes []part.Spike, k int) (_ []part.Spike, finite bool) {
	for d := range p.shards {
		for _, spike := range p.shards[d].spikes[k] {
			switch {
			case !part.Finite(spike.Size):
				return spikes, false
			case p.muted[spike.Neuron] != 0:
				p.muted[spike.Neuron] &^= MuteOnce
			default:
				spikes = append(spikes, spike)
			}
		}
	}
	return spikes, true
}

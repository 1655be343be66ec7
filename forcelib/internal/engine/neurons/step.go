package neurons

import (
	"math"
	"math/bits"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/engine/part"
)

// mostTerms is how many rows of a current a kernel reads side by side. Processors follow only so many at speed.
const mostTerms = 20

// Step takes the ordered steps for the neurons of one shard. The shards may step side by side.
func (p *Population) Step(s part.Shard, orders *part.Orders) {
	d := &p.shards[s.Index]
	d.spikes[1] = d.spikes[1][:0]
	for k := range orders.Steps {
		now := orders.Now + int64(k)
		orders.Currents[k].From(&d.terms, s.Lo, p.bias)
		p.advance(d, p.v[s.Lo:s.Hi], now)
		d.spikes[k] = p.fire(d.spikes[k][:0], s.Lo, now, d.flags)
	}
	d.fired.set(&d.spikes)
}

var one = []float64{1}

// advance moves the neurons of a shard on its current. That is written out only if the kernel cannot sum it.
func (p *Population) advance(d *shard, v []float64, now int64) {
	terms, model := &d.terms, &p.dynamics
	if model.Kernel == nil || p.noise.Deviation > 0 || len(terms.Rows) > mostTerms {
		kernel.Combine(d.sum[0], terms.Base, terms.Rows, terms.Factors, terms.At)
		if p.noise.Deviation > 0 {
			p.noise.add(d.sum[0], terms.At, now)
		}
		*terms = kernel.Sum{Rows: d.sum[:], Factors: one}
	}
	if model.Kernel == nil {
		model.Advance(float64(now), v, d.u, d.sum[0], d.flags)
	} else {
		model.Kernel(float64(now), v, d.u[0], terms, d.flags)
	}
}

// fire resets the flagged neurons, counted from number first, and appends their spikes.
func (p *Population) fire(spikes []part.Spike, first int, now int64, flags []uint32) []part.Spike {
	for block := nextFlagged(flags, 0); block < len(flags); block = nextFlagged(flags, block+1) {
		for word := flags[block]; word != 0; word &= word - 1 {
			i := first + block*kernel.Block + bits.TrailingZeros32(word)
			size := math.NaN()
			if part.Finite(p.v[i]) {
				size = p.dynamics.Fire(float64(now), &p.v[i], &p.rows[0][i])
			}
			if size != 0 && i < p.size { // The rest is padding.
				spikes = append(spikes, part.Spike{Neuron: int64(i), Size: size})
			}
		}
	}
	return spikes
}

// nextFlagged is the first block from this one on that has a flag set, or the number of blocks.
func nextFlagged(flags []uint32, block int) int {
	for len(flags)-block >= 4 {
		four := flags[block : block+4]
		if four[0]|four[1]|four[2]|four[3] != 0 {
			break
		}
		block += 4
	}
	for block < len(flags) && flags[block] == 0 {
		block++
	}
	return block
}

// A report is the spikes of both steps, as another core reads them. The usual few pass in one go.
type report struct {
	counts [2]int
	few    [11]part.Spike // all of them, if they fit
}

func (r *report) set(spikes *[2][]part.Spike) {
	counts := [2]int{len(spikes[0]), len(spikes[1])}
	if counts != r.counts { // A needless write would cost the other core a cache miss.
		r.counts = counts
	}
	if r.fits() {
		copy(r.few[:], spikes[0])
		copy(r.few[counts[0]:], spikes[1])
	}
}

func (r *report) fits() bool { return r.counts[0]+r.counts[1] <= len(r.few) }

// spikesOf is the spikes of step k of those just taken.
func (d *shard) spikesOf(k int) []part.Spike {
	if !d.fired.fits() {
		return d.spikes[k]
	}
	return d.fired.few[k*d.fired.counts[0]:][:d.fired.counts[k]]
}

// Fired appends the spikes of step k of those that all shards have just taken, but for the muted ones.
// It reports false if a neuron's state is no longer finite.
func (p *Population) Fired(spikes []part.Spike, k int) (_ []part.Spike, finite bool) {
	for d := 1; d < len(p.shards) && k == 0; d++ {
		kernel.PrefetchAll(&p.shards[d].fired)
	}
	for d := range p.shards {
		for _, spike := range p.shards[d].spikesOf(k) {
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

package neurons

import (
	"math"
	"math/rand/v2"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// Noise is a normal current, drawn anew for each neuron at each step.
type Noise struct {
	Deviation float64
	Seed      uint64
	Stream    uint8 // sets the noise apart from other uses of the seed
}

// dice is one shard's generator.
type dice struct {
	_      [64]byte // The source has a cache line of its own.
	source rand.PCG
	_      [64]byte
	*rand.Rand
}

func newDice() *dice {
	d := new(dice)
	d.Rand = rand.New(&d.source)
	return d
}

// add adds the noise of a step to the currents of the neurons from number first on.
// Each block of neurons draws from a seed of its own at each step, so the noise has no state,
// and does not depend on the shards. The seed has room for 4,096 blocks, or 131,072 neurons.
func (n Noise) add(current []float64, first int, step int64, d *dice) {
	for at := 0; at < len(current); at += kernel.Block {
		block := uint64((first + at) / kernel.Block)
		d.source.Seed(n.Seed, uint64(step)<<20|block<<8|uint64(n.Stream))
		d.source.Seed(d.source.Uint64(), d.source.Uint64())
		for i := at; i < at+kernel.Block; i++ {
			current[i] = math.FMA(n.Deviation, d.NormFloat64(), current[i])
		}
	}
}

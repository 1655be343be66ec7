package forcelib

import (
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// addNoise adds this step's noise to a shard's currents. Each block of neurons draws from a seed
// of its own at each step, so the noise has no state, and does not depend on the shards.
func (s *Simulation) addNoise(d *shard, current []float64) {
	sd := s.network.Noise * math.Sqrt(in(s.Step(), time.Millisecond))
	for at := 0; at < len(current); at += kernel.Block {
		d.dice.Seed(s.network.Seed, uint64(s.now)<<20|uint64((d.lo+at)/kernel.Block)<<8|noiseStream)
		d.dice.Seed(d.dice.Uint64(), d.dice.Uint64())
		for i := at; i < at+kernel.Block; i++ {
			current[i] = math.FMA(sd, d.normal.NormFloat64(), current[i])
		}
	}
}

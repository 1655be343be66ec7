package neurons

import "example.org/spikeforce/forcelib/internal/arithmetic/kernel"

// Noise is a normal current, drawn anew for each neuron at each step.
// It follows from the seed, the step and the neuron alone, so it has no state and does not depend on the shards.
type Noise struct {
	Deviation float64
	Seed      uint64
}

// add adds the noise of a step to the currents of the neurons from number first on.
func (n Noise) add(current []float64, first int, step int64) {
	kernel.AddNoise(current, n.Deviation, splitMix(splitMix(n.Seed)^splitMix(^uint64(step))), first)
}

// splitMix scrambles x, as a step of the generator SplitMix64 does.
func splitMix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Reseed changes the noise from now on.
func (p *Population) Reseed(seed uint64) { p.noise.Seed = seed }

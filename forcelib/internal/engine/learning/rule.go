// Package learning says what a learning rule is, and has two: the paper's recursive least squares
// with one P for all, and the same with a P for each neuron.
package learning

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/neurons"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/engine/rates"
	"example.org/spikeforce/forcelib/internal/engine/readout"
	"example.org/spikeforce/forcelib/internal/engine/synapses"
)

// A Rule changes weights so that the network follows a target.
type Rule interface {
	part.Saved
	// Update is called at the end of a step, when an update is due. It reports false if its state is no longer finite.
	Update(target []float64) (finite bool)
	// Unallocated is the number of bytes that the next Update will allocate. It is 0 from then until End.
	Unallocated() int64
	// End drops what only training needs. What was learned stays.
	End()
}

// A Plastic rule has synapses of its own. The simulation gives them its spikes, and adds their current.
type Plastic interface {
	Rule
	part.Pathway
	// Output sets dst[i] to the present value of what component chosen[i] of the target trains.
	// It is recorded in place of the read-out's, and must change nothing that follows.
	Output(dst []float64, chosen []int)
	// Learned is the weights, in any fixed order, for the digest. It may share their memory.
	Learned() []float64
}

// Parts are the parts of a simulation that a rule may use.
type Parts struct {
	Size    int // of the network
	Outputs int // the number of components in the target
	Neurons *neurons.Population
	Static  *synapses.Synapses
	Rates   *rates.Rates
	Readout *readout.Readout // It has no outputs unless the rule asks for them.
	Filters *filter.Bank     // gives a filter, whose traces then fade by themselves
	Shards  []part.Shard
	Ops     *matrix.Ops // matrix operations, and the workers for any other job
}

// Package part is what the parts of the engine have in common: what passes between them, and how they are saved.
// Each part is a package beside this one, and docs/architecture.md draws them.
//
// Vectors over the neurons are padded to whole kernel blocks.
package part

import (
	"errors"
	"math"
	"runtime"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// A Spike is what a neuron sends in one step. Its size is 1, or the rate of a rate neuron.
type Spike struct {
	Neuron int64
	Size   float64
}

// A Volley is the spikes of one step, at most one for each neuron. A part that keeps them must copy them.
type Volley struct {
	Spikes []Spike
	// Nudge, if not 0, makes each spike add Nudge·Size to its neuron's rate at once, without a rise.
	Nudge float64
	// MidPair is set if the next step is the second of a pair: see [Paired].
	MidPair bool
}

// A Pathway takes spikes, and gives the neurons a current. In each step it is asked to Prepare,
// then to Deliver to every shard, and then to Take the new spikes.
type Pathway interface {
	// Prepare adds the pathway's terms to the current. Their rows are read only after Deliver.
	Prepare(current *Current)
	// Deliver brings those rows up to date within one shard. The shards are served side by side.
	Deliver(shard Shard)
	// Take takes spikes, which the neurons feel from the next step on.
	Take(v Volley)
	// Reset forgets all past spikes. The traces of the filters have been cleared already.
	Reset()
	// AddWeights adds the weight from each neuron j to each neuron i to w.Rows[i][j].
	AddWeights(w matrix.Matrix)
}

// A Paired pathway lets the neurons take two steps at a time. Where its filter has a rise, a spike adds nothing
// to the next step's current, which can so be known a step early.
type Paired interface {
	// PrepareNext follows Prepare, and adds the terms of the step after to another current.
	// They are those that Prepare would give at that step, to the bit.
	PrepareNext(current *Current)
	// Settle delivers all but the last step's spikes, so that the pathway can be saved. It changes no result.
	Settle()
}

// A Current is what flows into the neurons in one step: a sum of rows, each with a factor.
// It is summed only when the neurons step, so that each core sums its own shard.
type Current struct {
	// Second is set in the second step of a pair. The spikes of the first are then left out: they add only rounding.
	Second bool

	rows    [][]float64 // It keeps its length, and is written only where it changes, to spare other cores a cache miss.
	factors []float64
	room    [9]float64 // for a few factors, which then pass between cores together with the rest
}

// Clear leaves no terms.
func (c *Current) Clear() {
	if c.factors == nil {
		c.factors = c.room[:]
	}
	c.factors = c.factors[:0]
}

// Add adds the term factor·row.
func (c *Current) Add(factor float64, row []float64) {
	k := len(c.factors)
	c.factors = append(c.factors, factor)
	if k == len(c.rows) {
		c.rows = append(c.rows, row)
	} else if &c.rows[k][0] != &row[0] {
		c.rows[k] = row
	}
}

// From sets sum to a bias plus the current, for the neurons from number first on.
func (c *Current) From(sum *kernel.Sum, first int, bias float64) {
	sum.Rows, sum.Factors = c.rows[:len(c.factors)], c.factors
	sum.At, sum.Base = first, bias
}

// Orders are what the cores need to know to step the neurons.
type Orders struct {
	Now      int64 // the number of the first step
	Steps    int   // 1, or 2 for a pair
	Currents [2]Current
}

// A Shard is the neurons from Lo up to Hi, which one core steps. Both are whole blocks.
type Shard struct {
	Index, Lo, Hi int
}

// Shards cuts a network into shards, of enough neurons to outweigh the cores' meeting at every step.
// The first is the largest, as its core does not have to wait for its orders to arrive, nor send its spikes back.
func Shards(size int) []Shard {
	padded := kernel.Pad(size)
	lead := kernel.Pad(min(padded/8, 256))
	shards := make([]Shard, max(1, min(padded/448, runtime.GOMAXPROCS(0), 8)))
	for k := range shards {
		lo, hi := matrix.Span(padded-lead, k, len(shards))
		shards[k] = Shard{k, lead + lo, lead + hi}
	}
	shards[0].Lo = 0
	return shards
}

// A Saved part has state, which it lists as named arrays. Files, checkpoints and clones all go by that list.
// To load or clone, a new part is asked to MakeRoom, its Arrays are filled, and it is asked to Restore.
type Saved interface {
	// Arrays lists the state without padding. The arrays share the part's memory.
	Arrays() []archive.Array
	// MakeRoom allocates the arrays that are not always there, or not always of one length.
	MakeRoom(saved archive.Lengths) error
	// Restore checks every index in the arrays, as the kernels do not, and rebuilds what follows from them.
	Restore() error
}

// ErrMisfit is the error of a part whose saved arrays cannot be right.
var ErrMisfit = errors.New("its state does not fit its parameters")

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// DropTiny zeroes what has all but decayed, before it reaches the subnormal numbers that slow processors down.
func DropTiny(x []float64) {
	for i := range x {
		if math.Abs(x[i]) < 1e-60 {
			x[i] = 0
		}
	}
}

package synapses

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Input turns a signal from outside into a current. It has no filter.
type Input struct {
	size    int
	weights matrix.Matrix
}

// NewInput keeps the weights, which have a row for each component of the signal.
func NewInput(size int, weights matrix.Matrix) *Input { return &Input{size, weights} }

// AddTo adds the current that the value x gives. Components that are zero cost nothing.
func (in *Input) AddTo(current *part.Current, x []float64) {
	for k, value := range x {
		if value != 0 {
			current.Add(value, in.weights.Rows[k])
		}
	}
}

// Arrays is as in [part.Saved].
func (in *Input) Arrays() []archive.Array {
	return []archive.Array{archive.Matrix("input_weights", archive.Float, in.weights.Rows, in.size)}
}

// MakeRoom is as in [part.Saved].
func (in *Input) MakeRoom(archive.Lengths) error { return nil }

// Restore is as in [part.Saved].
func (in *Input) Restore() error { return nil }

package forcelib

import (
	"cmp"
	"fmt"
	"math"

	"example.org/spikeforce/forcelib/internal/engine/learning"
	"example.org/spikeforce/forcelib/internal/system/memory"
)

// Memory is about how many bytes the simulation of an experiment takes, without what it records.
func (e Experiment) Memory() int64 {
	if e.Network.Neuron == nil {
		return 0
	}
	return int64(min(e.design().bytes(e.Train > 0), math.MaxInt64/2))
}

func (d design) bytes(training bool) float64 {
	n := float64(d.network.Size) + 40 // with the padding of a row
	perNeuron := 1.25*n*d.network.Density + float64(3*d.outputs+d.inputs) + 200
	if d.network.dale() {
		perNeuron += float64(4 * d.outputs)
	}
	if training {
		perNeuron += n + 2*learning.DowndateEvery
	}
	if d.startsFolded() {
		perNeuron += n + float64(d.outputs)
	}
	return 8 * n * perNeuron
}

// withinLimits checks the numbers that set a design's memory.
func (d design) withinLimits(training bool) error {
	limit := func(field string, x, lo, hi int) error {
		if x > hi {
			bound := fmt.Sprintf("from %d to %d (this would need %s of memory)", lo, hi, memory.Text(d.bytes(training)))
			return &ParameterError{field, bound, x}
		}
		return between(field, x, lo, hi)
	}
	if err := limit("Network.Size", d.network.Size, 1, maxSize); err != nil {
		return err
	}
	most := min(maxDim, maxCoupling/(2*d.network.Size))
	return cmp.Or(limit("Target.Dim()", d.outputs, 0, most), limit("Input.Dim()", d.inputs, 0, most))
}

// squareBytes is the size of one more N×N matrix.
func (d design) squareBytes() int64 { return 8 * int64(d.network.Size) * int64(d.network.Size) }

func enoughMemory(bytes int64) error { return memory.Check("the simulation", bytes) }

package forcelib

import (
	"cmp"
	"fmt"
	"math"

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
	network, rule := d.network, d.needs()
	n, fedBack := paddedSize(network), float64(len(d.fedBack()))
	static := 1.25 * float64(network.StaticWeights.count()) / n
	if d.drawsStatic() {
		static = 1.25 * n * network.Density
	}
	numbers := static + float64(d.decoded()+d.inputs) + 2*fedBack + 200 // for each neuron
	if network.dale() {
		numbers += 4 * fedBack
	}
	if d.startsFolded() {
		numbers += n + fedBack
	}
	if training {
		return 8*n*numbers + rule.bytes + rule.trainingBytes
	}
	return 8*n*numbers + rule.bytes
}

// paddedSize is about the length of a row over the neurons.
func paddedSize(n Network) float64 { return float64(n.Size) + 40 }

// withinLimits checks the numbers that set a design's memory.
func (d design) withinLimits(training bool) error {
	limit := func(field string, x, lo, hi int) error {
		if x > hi {
			bound := fmt.Sprintf("from %d to %d (this would need %s of memory)", lo, hi, memory.Text(d.bytes(training)))
			return &ParameterError{field, bound, x}
		}
		return between(field, x, lo, hi)
	}
	if err := limit("Network.Size", d.network.Size, 1, d.needs().maxSize); err != nil {
		return err
	}
	most := min(maxDim, maxCoupling/(2*d.network.Size))
	mostOutputs := most
	if !d.needs().readout {
		mostOutputs = maxDim
	}
	return cmp.Or(limit("Target.Dim()", d.outputs, 0, mostOutputs), limit("Input.Dim()", d.inputs, 0, most))
}

// squareBytes is the size of one more N×N matrix.
func (d design) squareBytes() int64 { return 8 * int64(d.network.Size) * int64(d.network.Size) }

func enoughMemory(bytes int64) error { return memory.Check("the simulation", bytes) }

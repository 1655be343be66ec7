// Package readout decodes the output z = φᵀr, and feeds it back through the encoders.
//
// The learned weights Qηφᵀ reach the neurons in one of two ways. With few outputs they are a loop:
// z is decoded from each spike, and encoded at every step. With many they are folded into dense synapses,
// and the loop carries only the last few changes of φ, each of rank one, until those are folded in too.
package readout

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/engine/rates"
	"example.org/spikeforce/forcelib/internal/engine/synapses"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Config is what a read-out is made from.
type Config struct {
	Size       int
	Encoders   matrix.Matrix // Qη, a row for each output
	Excitatory int           // if above 0, the learned weights obey Dale's law
	Rates      *rates.Rates
	Synapses   *synapses.Synapses // into which the weights may be folded; they have the filter of the rates
	Ops        *matrix.Ops
}

// A Readout is a [part.Pathway] that owns the decoders φ. They start at zero.
type Readout struct {
	config   Config
	loop     *loop
	decoders decoders
}

// decoders are one way to keep φ. Their methods are those of a [Readout].
type decoders interface {
	change(c, e []float64)
	output(z []float64)
	caughtUpOutput(z []float64)
	of(dst []float64, neuron int)
	set(phi [][]float64)
}

// New is a read-out with a loop.
func New(c Config) *Readout {
	d := newLooped(c)
	return &Readout{config: c, loop: d.loop, decoders: d}
}

// Prepare is as in [part.Pathway].
func (r *Readout) Prepare(current *part.Current) { r.loop.addTo(current) }

// Deliver is as in [part.Pathway]. The encoders need nothing delivered.
func (r *Readout) Deliver(part.Shard) {}

// Take is as in [part.Pathway].
func (r *Readout) Take(v part.Volley) { r.loop.take(v) }

// Decode fixes what the next step feeds back. So a change of φ in between is felt only a step later.
func (r *Readout) Decode() { r.loop.decode() }

// Reset is as in [part.Pathway].
func (r *Readout) Reset() { clear(r.loop.value) }

// AddWeights is as in [part.Pathway]. What has been folded is for the synapses to add.
func (r *Readout) AddWeights(w matrix.Matrix) {
	r.config.Ops.AddOuter(w, 1, r.loop.outRows(), r.loop.inRows())
}

// Output sets z to this step's output. It changes no state, so that recording changes no result.
func (r *Readout) Output(z []float64) { r.decoders.output(z) }

// Error sets e to this step's output less the target. It is for a learning rule, and is quicker than Output.
func (r *Readout) Error(e, target []float64) {
	r.config.Rates.CatchUp()
	r.decoders.caughtUpOutput(e)
	for k, x := range target {
		e[k] -= x
	}
}

// Change adds c·eᵀ to φ. The vector c is over the neurons, and e over the outputs.
func (r *Readout) Change(c, e []float64) { r.decoders.change(c, e) }

// Decoders sets dst to the decoders of one neuron.
func (r *Readout) Decoders(dst []float64, neuron int) { r.decoders.of(dst, neuron) }

// SetDecoders replaces φ, as if it had always been so. It takes a padded row for each output.
func (r *Readout) SetDecoders(phi [][]float64) {
	r.decoders.set(phi)
	r.Decode()
}

// Arrays is as in [part.Saved].
func (r *Readout) Arrays() []archive.Array {
	size := r.config.Size
	arrays := append(r.loop.arrays(size), archive.Matrix("encoders", archive.Float, r.config.Encoders.Rows, size))
	f, isFolded := r.decoders.(*folded)
	if isFolded {
		arrays = append(arrays, f.arrays()...)
	}
	return arrays
}

// MakeRoom is as in [part.Saved].
func (r *Readout) MakeRoom(saved archive.Lengths) error {
	if saved("loop_out") < 0 {
		return nil
	}
	if r.config.Excitatory > 0 {
		return part.ErrMisfit
	}
	r.StartFolded()
	return nil
}

// Restore is as in [part.Saved].
func (r *Readout) Restore() error {
	rank, most := r.loop.rank, int64(len(r.loop.in.Rows))
	if rank < 0 || rank > most || rank < most && !r.Folded() {
		return part.ErrMisfit
	}
	d, isLooped := r.decoders.(*looped)
	if isLooped {
		d.splitEncoders()
	}
	return nil
}

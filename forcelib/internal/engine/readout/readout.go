// Package readout decodes the output z = φᵀr, and feeds it back through the encoders.
//
// The learned weights Qηφᵀ reach the neurons in one of two ways. With few outputs they are a loop:
// z is decoded from each spike, and encoded at every step. With many they are folded into dense synapses,
// and the loop carries only the last few changes of φ, each of rank one, until those are folded in too.
// Outputs that are not fed back are kept apart from both, and are decoded only on demand.
package readout

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/engine/rates"
	"example.org/spikeforce/forcelib/internal/engine/synapses"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Config is what a read-out is made from.
type Config struct {
	Size       int
	Outputs    int
	FedBack    []int         // the outputs that reach the neurons, in rising order
	Encoders   matrix.Matrix // Qη, a row for each of those
	Excitatory int           // if above 0, the learned weights obey Dale's law
	// WholeRates decodes from r as a whole, and not spike by spike.
	// That is quicker where all neurons send at every step, and rounds differently.
	WholeRates bool
	Rates      *rates.Rates
	Synapses   *synapses.Synapses // into which the weights may be folded; they have the filter of the rates
	Ops        *matrix.Ops
}

// A Readout is a [part.Pathway] that owns the decoders φ. They start at zero.
type Readout struct {
	config Config
	loop   *loop
	pure   *pure   // nil if all outputs are fed back
	groups []group // the outputs that are fed back, and then any others
	places []place // of each output
	forced []float64
}

// A group is outputs whose decoders are kept in one way.
type group struct {
	decoders
	outputs []int
	values  []float64 // scratch, one for each of the outputs
	wanted  []int     // scratch for Output
}

type place struct{ group, index int }

// decoders are one way to keep φ. Their methods are those of a [Readout], for the outputs of one group.
type decoders interface {
	change(c, e []float64)
	output(z []float64, wanted []int) // It need set only the wanted elements.
	caughtUpOutput(z []float64)       // for just after the rates' products have caught up
	of(dst []float64, neuron int)
	set(phi [][]float64)
	arrays() []archive.Array
}

// New is a read-out with a loop.
func New(c Config) *Readout {
	looped := newLooped(c)
	r := &Readout{config: c, loop: looped.loop, places: make([]place, c.Outputs)}
	r.addGroup(looped, c.FedBack)

	var others []int
	fedBack := c.FedBack
	for k := range c.Outputs {
		if len(fedBack) > 0 && fedBack[0] == k {
			fedBack = fedBack[1:]
		} else {
			others = append(others, k)
		}
	}
	if len(others) > 0 {
		r.pure = newPure(c, len(others))
		r.addGroup(r.pure, others)
	}
	return r
}

func (r *Readout) addGroup(d decoders, outputs []int) {
	for index, k := range outputs {
		r.places[k] = place{len(r.groups), index}
	}
	r.groups = append(r.groups, group{decoders: d, outputs: outputs, values: make([]float64, kernel.Pad(len(outputs)))})
}

// fedBack is the group of the outputs that are fed back.
func (r *Readout) fedBack() *group { return &r.groups[0] }

// Force makes the next step feed back z in place of the output. It keeps z until then.
func (r *Readout) Force(z []float64) { r.forced = z }

// Prepare is as in [part.Pathway].
func (r *Readout) Prepare(current *part.Current) {
	if r.forced == nil {
		r.loop.addTo(current)
		return
	}
	g := r.fedBack()
	clear(g.values)
	if r.Folded() { // The output cannot be kept from the neurons, so it is taken back.
		r.loop.addTo(current)
		copy(r.loop.value, r.loop.fed)
		r.config.Rates.CatchUp()
		g.caughtUpOutput(g.values)
	}
	for index, k := range g.outputs {
		current.Add(r.forced[k]-g.values[index], r.config.Encoders.Rows[index])
	}
	r.forced = nil
}

// PrepareNext is as in [part.Paired].
func (r *Readout) PrepareNext(current *part.Current) { r.loop.addNextTo(current) }

// Settle is as in [part.Paired]. No spike waits here.
func (r *Readout) Settle() {}

// Deliver is as in [part.Pathway]. The encoders need nothing delivered.
func (r *Readout) Deliver(part.Shard) {}

// Take is as in [part.Pathway]. The rates must have taken the spikes already.
func (r *Readout) Take(v part.Volley) {
	if r.config.WholeRates {
		r.config.Ops.Dots(r.loop.z.X, 1, r.loop.inRows(), r.config.Rates.Trace().X)
	} else {
		r.loop.take(v)
	}
}

// Decode fixes this step's output, which the next step feeds back. So a change of φ is felt only a step later.
func (r *Readout) Decode() {
	r.loop.decode()
	if r.pure != nil {
		r.pure.felt = r.pure.pending
	}
}

// Reset is as in [part.Pathway].
func (r *Readout) Reset() { clear(r.loop.fed) }

// AddWeights is as in [part.Pathway]. What has been folded is for the synapses to add.
func (r *Readout) AddWeights(w matrix.Matrix) {
	r.config.Ops.AddOuter(w, 1, r.loop.outRows(), r.loop.inRows())
}

// Output sets dst[i] to this step's output number chosen[i]. It changes no state, so that recording changes no result.
func (r *Readout) Output(dst []float64, chosen []int) {
	for number := range r.groups {
		g := &r.groups[number]
		g.wanted = g.wanted[:0]
		for _, k := range chosen {
			if r.places[k].group == number {
				g.wanted = append(g.wanted, r.places[k].index)
			}
		}
		if len(g.wanted) > 0 {
			g.output(g.values, g.wanted)
		}
	}
	for i, k := range chosen {
		at := r.places[k]
		dst[i] = r.groups[at.group].values[at.index]
	}
}

// Error sets e to this step's output less the target. It is for a learning rule, and is quicker than Output.
func (r *Readout) Error(e, target []float64) {
	r.config.Rates.CatchUp()
	for _, g := range r.groups {
		g.caughtUpOutput(g.values)
		for index, k := range g.outputs {
			e[k] = g.values[index] - target[k]
		}
	}
}

// Change adds c·eᵀ to φ, at most once in a step. The vector c is over the neurons, and e over the outputs.
func (r *Readout) Change(c, e []float64) {
	for _, g := range r.groups {
		for index, k := range g.outputs {
			g.values[index] = e[k]
		}
		g.change(c, g.values)
	}
}

// Decoders sets dst to the decoders of one neuron.
func (r *Readout) Decoders(dst []float64, neuron int) {
	for _, g := range r.groups {
		g.of(g.values, neuron)
		for index, k := range g.outputs {
			dst[k] = g.values[index]
		}
	}
}

// SetDecoders replaces φ, as if it had always been so. It takes a padded row for each output.
func (r *Readout) SetDecoders(phi [][]float64) {
	for _, g := range r.groups {
		rows := make([][]float64, len(g.outputs))
		for index, k := range g.outputs {
			rows[index] = phi[k]
		}
		g.set(rows)
	}
	r.Decode()
}

// Arrays is as in [part.Saved].
func (r *Readout) Arrays() []archive.Array {
	size := r.config.Size
	arrays := append(r.loop.arrays(size), archive.Matrix("encoders", archive.Float, r.config.Encoders.Rows, size))
	for _, g := range r.groups {
		arrays = append(arrays, g.arrays()...)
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
	if r.pure != nil && (r.pure.pending < 0 || r.pure.pending > maxPending) {
		return part.ErrMisfit
	}
	looped, isLooped := r.fedBack().decoders.(*looped)
	if isLooped {
		looped.splitEncoders()
	}
	return nil
}

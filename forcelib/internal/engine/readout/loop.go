package readout

import (
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/filter"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// A loop feeds back the current Σ out[k]·(in[k]·r).
type loop struct {
	filter  *filter.Filter
	in, out matrix.Matrix
	rank    int64         // rows in use
	z       *filter.Trace // in·r
	value   []float64     // z when it was last decoded

	// fed is what the next step feeds back. That is value, but in the middle of a pair of steps
	// it is z as it was foreseen, without the rounding that the first step's spikes add.
	fed      []float64
	foreseen bool // fed has been set for this step
}

func newLoop(c Config, out matrix.Matrix) *loop {
	f, rank := c.Rates.Filter(), len(out.Rows)
	return &loop{
		filter: f, in: matrix.New(rank, c.Size), out: out, rank: int64(rank), z: f.NewTrace(rank),
		value: make([]float64, kernel.Pad(rank)), fed: make([]float64, kernel.Pad(rank)),
	}
}

func (l *loop) inRows() [][]float64  { return l.in.Rows[:l.rank] }
func (l *loop) outRows() [][]float64 { return l.out.Rows[:l.rank] }

func (l *loop) take(v part.Volley) {
	if len(v.Spikes) == 0 {
		return
	}
	if v.MidPair {
		l.values(l.fed)
		l.foreseen = true
	}
	unit := l.filter.Kick(v)
	x, h := l.z.X, l.z.H
	for _, spike := range v.Spikes {
		kick := unit.Times(spike.Size)
		for k, row := range l.inRows() {
			x[k] = math.FMA(kick.X, row[spike.Neuron], x[k])
			h[k] = math.FMA(kick.H, row[spike.Neuron], h[k])
		}
	}
}

func (l *loop) values(dst []float64) {
	for k := range int(l.rank) {
		dst[k] = l.filter.Value(l.z, k)
	}
}

func (l *loop) decode() {
	l.values(l.value)
	if !l.foreseen {
		copy(l.fed, l.value[:l.rank])
	}
	l.foreseen = false
}

func (l *loop) addTo(current *part.Current) {
	for k, row := range l.outRows() {
		current.Add(l.fed[k], row)
	}
}

func (l *loop) addNextTo(current *part.Current) {
	for k, row := range l.outRows() {
		current.Add(l.filter.NextValue(l.z, k), row)
	}
}

func (l *loop) arrays(size int) []archive.Array {
	rows := len(l.in.Rows)
	return []archive.Array{
		archive.One("loop_rank", archive.Int, &l.rank),
		archive.Matrix("loop_in", archive.Float, l.in.Rows, size),
		l.z.Array("loop_z", rows),
		archive.Vector("loop_value", archive.Float, l.fed[:rows]),
	}
}

// looped decoders are the first rows of a loop, one for each output.
type looped struct {
	Config
	loop    *loop
	outputs int
}

func newLooped(c Config) *looped {
	d := &looped{Config: c, outputs: len(c.Encoders.Rows)}
	out := c.Encoders
	if c.Excitatory > 0 {
		out = matrix.New(3*d.outputs, c.Size)
	}
	d.loop = newLoop(c, out)
	d.splitEncoders()
	return d
}

func (d *looped) change(c, e []float64) {
	x, h := d.Rates.Dot(c)
	z := d.loop.z
	for k, row := range d.loop.in.Rows[:d.outputs] {
		d.Ops.AddRow(row, c, e[k])
		z.X[k] = math.FMA(e[k], x, z.X[k])
		z.H[k] = math.FMA(e[k], h, z.H[k])
	}
	d.splitDecoders()
}

func (d *looped) output(z []float64, _ []int) { copy(z, d.loop.value[:d.outputs]) }

func (d *looped) caughtUpOutput(z []float64) { d.output(z, nil) }

func (d *looped) of(dst []float64, neuron int) {
	for k, row := range d.loop.in.Rows[:d.outputs] {
		dst[k] = row[neuron]
	}
}

func (d *looped) set(phi [][]float64) {
	for k, row := range phi {
		copy(d.loop.in.Rows[k], row)
		d.loop.z.X[k], d.loop.z.H[k] = d.Rates.Dot(row)
	}
	d.splitDecoders()
}

// arrays is empty, as the loop holds it all.
func (d *looped) arrays() []archive.Array { return nil }

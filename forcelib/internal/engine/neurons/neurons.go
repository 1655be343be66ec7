// Package neurons steps a population of neurons on a current, and says which have fired.
package neurons

import (
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/part"
	"example.org/spikeforce/forcelib/internal/format/archive"
)

// Dynamics moves neurons, each with a voltage v and other variables u.
type Dynamics struct {
	// Advance takes step number now. It flags the neurons that need Fire, a bit each.
	Advance func(now float64, v []float64, u [][]float64, current []float64, flags []uint32)
	// Kernel takes the place of Advance in a model that has one u, and that sums the current as it goes.
	Kernel func(now float64, v, u []float64, current *kernel.Sum, flags []uint32)
	// Fire resets a flagged neuron, given its first u. It returns what the neuron sends: 1 for a spike, or its rate.
	Fire func(now float64, v, u *float64) float64

	Rows  int                              // of u, if more than one
	Begin func(v []float64, u [][]float64) // sets the initial state, if not nil

	// Constants have a value for each neuron. Advance and Begin get them as further rows of u, only to be read.
	Constants [][]float64
}

// A Mute says which of a neuron's spikes are lost.
type Mute = uint8

// A neuron can lose its next spike, or all of them.
const (
	MuteOnce Mute = 1 << iota
	MuteAlways
)

// A Population is the neurons of a network.
type Population struct {
	size     int
	dynamics Dynamics
	bias     float64     // of all neurons, unless they have their own
	ownBias  []float64   // nil if they have none
	rows     [][]float64 // those of u, and then the constants
	noise    Noise
	v        []float64
	u        matrix.Matrix // a row for each variable
	muted    []Mute
	shards   []shard
}

type shard struct {
	u      [][]float64 // its part of each row
	flags  []uint32
	sum    [1][]float64    // scratch for a current that is written out
	terms  kernel.Sum      // the argument of a kernel, which would otherwise be allocated at each call
	spikes [2][]part.Spike // of each step of a pair

	_     [64]byte // The report has cache lines of its own, as another core reads it.
	fired report
	_     [64]byte
}

// New is a population whose state is all zeros.
func New(size int, dynamics Dynamics, bias float64, noise Noise, shards []part.Shard) *Population {
	padded := kernel.Pad(size)
	p := &Population{
		size: size, dynamics: dynamics, bias: bias, noise: noise,
		v: make([]float64, padded), u: matrix.New(max(1, dynamics.Rows), size),
		muted: make([]Mute, size), shards: make([]shard, len(shards)),
	}
	p.rows = slices.Clone(p.u.Rows)
	for _, values := range dynamics.Constants {
		padding := slices.Repeat(values[:1], padded-size) // Zeros there could give NaNs.
		p.rows = append(p.rows, slices.Concat(values, padding))
	}
	for k, s := range shards {
		d, blocks := &p.shards[k], (s.Hi-s.Lo)/kernel.Block
		d.flags = make([]uint32, blocks, blocks+32) // The spare room keeps other shards off its cache lines.
		d.sum[0] = make([]float64, s.Hi-s.Lo)
		for step := range d.spikes {
			d.spikes[step] = make([]part.Spike, 0, s.Hi-s.Lo)
		}
		for _, row := range p.rows {
			d.u = append(d.u, row[s.Lo:s.Hi])
		}
	}
	return p
}

// Start gives the neurons these voltages, and their other variables the model's initial values.
func (p *Population) Start(voltages []float64) {
	copy(p.v, voltages)
	clear(p.u.Data)
	if p.dynamics.Begin != nil {
		p.dynamics.Begin(p.v, p.rows)
	}
}

// SetBias gives each neuron a bias of its own, in place of the common one.
func (p *Population) SetBias(bias []float64) {
	p.bias = 0
	p.ownBias = make([]float64, len(p.v))
	copy(p.ownBias, bias)
}

// Prepare adds the neurons' own bias, if they have one, to a current that is still empty.
func (p *Population) Prepare(current *part.Current) {
	if p.ownBias != nil {
		current.Add(1, p.ownBias)
	}
}

// Mute makes a neuron lose spikes. It is reset as usual, but they reach nobody.
func (p *Population) Mute(neuron int, how Mute) { p.muted[neuron] |= how }

// Muted says which spikes each neuron will lose. It shares its memory, and is only to be read.
func (p *Population) Muted() []Mute { return p.muted }

// Voltage is a neuron's voltage.
func (p *Population) Voltage(neuron int) float64 { return p.v[neuron] }

// DropTiny is [part.DropTiny] for the neurons' state.
func (p *Population) DropTiny() {
	part.DropTiny(p.v)
	part.DropTiny(p.u.Data)
}

// Arrays is as in [part.Saved].
func (p *Population) Arrays() []archive.Array {
	arrays := []archive.Array{
		archive.Vector("v", archive.Float, p.v[:p.size]),
		archive.Matrix("u", archive.Float, p.u.Rows, p.size),
		archive.Vector("muted", "|u1", p.muted),
	}
	if p.ownBias != nil {
		arrays = append(arrays, archive.Vector("bias", archive.Float, p.ownBias[:p.size]))
	}
	return arrays
}

// MakeRoom is as in [part.Saved].
func (p *Population) MakeRoom(saved archive.Lengths) error {
	if saved("bias") >= 0 {
		p.SetBias(nil)
	}
	return nil
}

// Restore is as in [part.Saved].
func (p *Population) Restore() error { return nil }

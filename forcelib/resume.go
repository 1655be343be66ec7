package forcelib

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"example.org/spikeforce/forcelib/internal/format/archive"
)

// A place is where a recorder is in its phases.
type place struct {
	phase                int64
	phaseStart, binStart counters   // at the start of the phase, and of the activity's bin
	rates                [3]float64 // of the phases that have ended
}

// A snapshot is what a checkpoint holds of a recorder.
type snapshot struct {
	place
	samples [][]float64 // of each tape
	spikes  []int64     // nanoseconds and neuron, for one after another

	name *[sha256.Size]byte // see [runName.upTo]; the first release's files have none
}

func (p *snapshot) parts() []archive.Array {
	parts := []archive.Array{
		archive.One("run_phase", i8, &p.phase),
		archive.One("run_phase_start", countersType, &p.phaseStart),
		archive.One("run_bin_start", countersType, &p.binStart),
		archive.Vector("run_rates", f8, p.rates[:]),
		archive.Vector("run_spikes", i8, p.spikes),
	}
	for k, samples := range p.samples {
		parts = append(parts, archive.Vector(fmt.Sprint("run_samples_", k), f8, samples))
	}
	if p.name != nil {
		parts = append(parts, archive.Vector("run_name", "|u1", p.name[:]))
	}
	return parts
}

func outlinePart(outline *[sha256.Size]byte) archive.Array {
	return archive.Vector("run", "|u1", outline[:])
}

// parts is the arrays that follow the simulation's in a checkpoint.
func (r *recorder) parts(name runName) []archive.Array {
	p := snapshot{place: r.place, spikes: make([]int64, 0, 2*len(r.Spikes))}
	p.name = new(name.upTo(r.sim.Now()))
	for _, s := range r.Spikes {
		p.spikes = append(p.spikes, int64(s.Time), int64(s.Neuron))
	}
	for _, t := range r.tapes {
		p.samples = append(p.samples, t.series.Values)
	}
	return append([]archive.Array{outlinePart(&name.outline)}, p.parts()...)
}

// read puts the samples straight into the room that the empty tapes of r have for them.
func (p *snapshot) read(file *archive.Reader, r *recorder) error {
	n := file.Len("run_spikes")
	if n < 0 || n%2 != 0 || int64(n) > file.Size/8 {
		return errors.New("its spikes are missing")
	}
	p.spikes = make([]int64, n)
	for k, t := range r.tapes {
		n := file.Len(fmt.Sprint("run_samples_", k))
		if n < 0 || n > cap(t.series.Values) {
			return errors.New("its samples do not fit the run")
		}
		p.samples = append(p.samples, t.series.Values[:n])
	}
	if file.Len("run_name") >= 0 {
		p.name = new([sha256.Size]byte)
	}
	return file.Read(p.parts())
}

// fits reports whether r can go on from p and s.
func (p *snapshot) fits(s *Simulation, r *recorder) bool {
	want, _ := r.sim.encode()
	got, _ := s.encode()
	ok := string(got) == string(want) && 0 <= p.phase && int(p.phase) < r.phases &&
		r.before.Steps <= p.phaseStart.Steps && p.phaseStart.Steps <= s.Steps && s.Now() <= r.End
	for k, t := range r.tapes {
		ok = ok && int64(len(p.samples[k])) == t.due(s.Steps)*int64(t.series.Dim)
	}
	return ok
}

func (r *recorder) restore(p snapshot) {
	r.place = p.place
	for k := 0; k < len(p.spikes); k += 2 {
		r.Spikes = append(r.Spikes, Spike{time.Duration(p.spikes[k]), int(p.spikes[k+1])})
	}
	for k := range r.tapes {
		t := &r.tapes[k]
		t.series.Values, t.next = p.samples[k], t.next+t.due(r.sim.Steps)*t.every
	}
}

// due is the number of samples that a new tape takes up to and including a step.
func (t tape) due(step int64) int64 { return max(0, min(step, t.last)-t.next+t.every) / t.every }

package forcelib

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"example.org/spikeforce/forcelib/internal/cache/fingerprint"
)

// A runName tells a checkpoint's run from every other.
type runName struct {
	outline [sha256.Size]byte // see [Simulation.outline]
	start   [sha256.Size]byte // of the whole simulation at the start, and of all the data in the phases
	tracks  []track           // for the signals that are code, which only their values can tell apart
	tables  bool              // a signal holds a list of numbers
}

// A track hashes a signal's values at the times when a phase reads it.
type track struct {
	signal            Signal
	next, last, every time.Duration
	values            fingerprint.Hash
}

// nameRun names the run of some phases that s is about to start.
func (s *Simulation) nameRun(phases []Phase, record Record) (runName, error) {
	name := runName{outline: s.outline(phases, record)}
	h := fingerprint.New()
	err := s.write(h)
	if err != nil {
		return name, err
	}
	from, untilUpdate := s.Now(), s.UntilUpdate
	for _, p := range phases {
		p.Record = record
		found, err := h.Value(p)
		if err != nil {
			return name, err
		}
		name.tables = name.tables || found.Tables
		for _, field := range found.Code {
			t := track{field.Signal, from + s.Step(), from + p.Duration, s.Step(), fingerprint.New()}
			if p.readsAtUpdates(field.Name) {
				t.next += s.timeOf(untilUpdate)
				t.every = max(s.Step(), s.rls.Every.Round(s.Step()))
			}
			if field.Name == "Teacher" { // It is read at the start of each step.
				t.next -= s.Step()
			}
			name.tracks = append(name.tracks, t)
		}
		if p.Duration > 0 {
			untilUpdate = 0 // No run has two phases that learn, and any other phase clears the count.
		}
		from += p.Duration
	}
	name.start = h.Sum()
	return name, nil
}

// readsAtUpdates reports whether the signal in a field is read only when RLS updates, and not at every step.
func (p Phase) readsAtUpdates(field string) bool { return field == "Target" || field == "Mask" }

// upTo names the run as far as a time, which must not be earlier than at the call before.
// What the signals do later cannot have changed the run so far, so a long run need not wait for them to be sampled.
func (n runName) upTo(now time.Duration) [sha256.Size]byte {
	h := fingerprint.New()
	h.Write(n.start[:])
	for k := range n.tracks {
		t := &n.tracks[k]
		t.next = t.values.Samples(t.signal, t.next, min(now, t.last), t.every)
		h.Add(t.values)
	}
	return h.Sum()
}

// restarted is an independent copy of a name whose upTo has not been called.
func (n runName) restarted() runName {
	n.tracks = slices.Clone(n.tracks)
	for k := range n.tracks {
		n.tracks[k].values = fingerprint.New()
	}
	return n
}

// outline is a rough name for a whole run: its time, its parameters, and its signals at a thousand times.
// It is the only name in the first release's checkpoints, so what it hashes must never change.
func (s *Simulation) outline(phases []Phase, record Record) [sha256.Size]byte {
	h := sha256.New()
	design, _ := s.encode() // nameRun reports this error.
	probes := struct{ Output, Activity, Spikes, Voltage, Rates, Decoders Probe }{
		record.Output, record.Activity, record.Spikes, record.Voltage, record.Rates, record.Decoders,
	}
	fmt.Fprintln(h, string(design), s.counters, s.neurons.Muted(), s.Digest(), probes)
	from := s.Now()
	for _, p := range phases {
		fmt.Fprintln(h, p.Duration, p.Resets)
		for _, signal := range []Signal{p.Target, p.Input, p.Mask} {
			if signal != nil && p.Duration > 0 {
				survey(signal, from, p.Duration, 1000, func(x []float64) { binary.Write(h, binary.LittleEndian, x) })
			}
			fmt.Fprintln(h, dim(signal))
		}
		from += p.Duration
	}
	return [sha256.Size]byte(h.Sum(nil))
}

// outlineIsEnough reports whether a saved simulation with this run's outline can be taken for this run's.
// An outline misses changed weights, and what a table or a function does between its thousand times.
func (n runName) outlineIsEnough(start, saved *Simulation) bool {
	asBuilt := start.age() == 0 && !start.readout.Folded() && !saved.readout.Folded()
	return asBuilt && !n.tables && len(n.tracks) == 0
}

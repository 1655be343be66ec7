package signals

import (
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
)

// A trialSequence is the input, the target or the mask of some trials. It tells a simulation
// which trials it plays, so that the simulation can refuse to skip any that it has not had.
type trialSequence struct {
	sequence
	digests []uint64 // of no trials, of the first, of the first two, and so on
	end     time.Duration
}

// Trials gives a digest of the trials that begin before a time, and the time when the last of all ends.
func (s trialSequence) Trials(before time.Duration) (digest uint64, end time.Duration) {
	begun, _ := slices.BinarySearch(s.starts, before)
	return s.digests[begun], s.end
}

// MarkTrials lets package media mark the trials of an experiment that it has read from JSON.
func (sequence) MarkTrials(e forcelib.Experiment) forcelib.Experiment { return markTrials(e) }

// markTrials makes a trialSequence of each sequence in e that has a part for each reset.
func markTrials(e forcelib.Experiment) forcelib.Experiment {
	trained := e.Settle + e.Train
	for _, field := range []*forcelib.Signal{&e.Input, &e.Target, &e.Mask} {
		s, ok := (*field).(sequence)
		if !ok || !slices.Equal(s.starts, e.Resets) {
			continue
		}
		marked := trialSequence{s, []uint64{0}, trained + e.Test}
		ends := slices.Concat(s.starts[1:], []time.Duration{marked.end})
		var digest uint64
		for k, part := range s.parts {
			training := s.starts[k] < trained
			if training {
				digest++ // A trial that is learned differs from the same one tested.
			}
			if training || field != &e.Target { // The target of a test never reaches the network.
				digest = digestOf(part, ends[k]-s.starts[k], digest)
			}
			marked.digests = append(marked.digests, digest)
		}
		*field = marked
	}
	return e
}

// digestOf adds one trial's signal to a digest. That guards against mistakes and names no stored result,
// so some samples are enough. They are rounded, because processors differ in the last bits.
func digestOf(s forcelib.Signal, duration time.Duration, digest uint64) uint64 {
	const samples = 256
	digest = splitMix(digest + uint64(duration))
	values := make([]float64, s.Dim())
	for k := range samples {
		s.At(duration.Seconds()*(float64(k)+0.5)/samples, values)
		for _, x := range values {
			digest = splitMix(digest + uint64(math.Float32bits(float32(x+math.Pi))))
		}
	}
	return digest
}

package forcelib

import (
	"fmt"
	"time"

	"example.org/spikeforce/forcelib/internal/format/archive"
)

// A clock is what a simulation knows of time, besides its count of steps. Its fields are exported for encoding/binary.
type clock struct {
	Earlier int64         // steps before the last Rewind
	Owed    time.Duration // what phases have asked for, less what they got by rounding
	// Trials has a digest of the trials begun since time 0, for their input, target and mask.
	// It is 0 if there were none, or if they are not known.
	Trials [3]uint64
}

// part is the clock as a file has it.
func (c *clock) part() archive.Array { return archive.One("clock", "<i8,<i8,<u8,<u8,<u8", c) }

func (c clock) inBounds(step time.Duration) bool {
	return 0 <= c.Earlier && c.Earlier < 1<<60 && c.Owed.Abs() <= step
}

// age is the number of steps in the simulation's whole life.
func (s *Simulation) age() int64 { return s.clock.Earlier + s.Steps }

// Rewind makes the present moment time 0, so that the next phase or experiment plays its signals,
// or its trials, from their start. The network stays as it is, with all that it has learned.
// Its noise, and the voltages after a [Simulation.Reset], do not repeat.
func (s *Simulation) Rewind() {
	s.clock = clock{Earlier: s.age()}
	s.noTrials = true
	s.WindowStart -= s.Steps
	s.Steps = 0
}

const rewindAdvice = "call Rewind to start again from time 0"

// trials is a signal that signals.Trials has made.
type trials interface {
	// Trials gives a digest of the trials that begin before a time, and the time when the last of all ends.
	Trials(before time.Duration) (digest uint64, end time.Duration)
}

// trialsOf gives a digest of a signal's trials that have begun by now, and their end. Without trials, both are 0.
func (s *Simulation) trialsOf(signal Signal) (digest uint64, end time.Duration) {
	t, ok := signal.(trials)
	if !ok {
		return 0, 0
	}
	return t.Trials(s.Now() - s.Step()/2)
}

// noteTrials remembers which of a phase's trials have begun.
func (s *Simulation) noteTrials(p Phase) {
	for k, signal := range []Signal{p.Input, p.Target, p.Mask} {
		digest, _ := s.trialsOf(signal)
		if digest != 0 {
			s.clock.Trials[k] = digest
		}
	}
}

// checkTrials refuses a phase that would skip trials which the simulation has not had.
func (s *Simulation) checkTrials(p Phase) error {
	for k, signal := range []Signal{p.Input, p.Target, p.Mask} {
		digest, end := s.trialsOf(signal)
		if digest == 0 || digest == s.clock.Trials[k] {
			continue
		}
		mayHaveHadThem := s.clock.Trials[k] == 0 && !s.noTrials
		allOver := p.Duration > 0 && end.Round(s.Step()) <= s.Now()
		if !mayHaveHadThem || allOver {
			return fmt.Errorf("these trials count from time 0, but the simulation is at %v, "+
				"and would skip some that are new to it: %s", s.Now(), rewindAdvice)
		}
	}
	return nil
}

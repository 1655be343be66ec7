package shared

import (
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/nb"
	"example.org/spikeforce/forcelib/signals"
)

// A Circuit is the two trained networks of Figure 5 with the internal HDTS.
type Circuit struct{ Clock, Replay *forcelib.Simulation }

var everyTick = forcelib.Record{Output: forcelib.Probe{Every: time.Millisecond}}

// TrainCircuit trains a clock network, and over the same times a replay network whose input is the clock's output.
// Nothing flows back to the clock, so it is simulated first.
func TrainCircuit(clock, replay forcelib.Experiment) Circuit {
	sim := nb.Must(clock.Start())
	ticks := nb.Advance(sim, forcelib.Phase{Duration: clock.Settle, Record: everyTick}).Output
	learning := nb.Advance(sim, forcelib.Phase{Duration: clock.Train, Target: clock.Target, Record: everyTick})
	ticks.Values = append(ticks.Values, learning.Output.Values...)

	replay.Input = signals.Sampled(ticks)
	replay.Settle, replay.Train = clock.Settle, clock.Train
	return Circuit{Clock: sim, Replay: nb.Trained(replay)}
}

// Ticks is the output of the clock network as it runs free, for as long as [Movie.Play] needs for some showings.
func (c Circuit) Ticks(m Movie, showings int) forcelib.Series {
	span := lead + time.Duration(showings)*m.Period
	return nb.Try(c.Clock, forcelib.Phase{Duration: span, Record: everyTick}).Output
}

// Play is [Movie.Play] with the free clock's output, scaled by an amplitude, as the input.
func (c Circuit) Play(m Movie, amplitude float64, showings int) *forcelib.Recording {
	return m.Play(c.Replay, signals.Scale(signals.Sampled(c.Ticks(m, showings)), amplitude), 1, showings)
}

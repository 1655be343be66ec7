package paper

import (
	"fmt"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// The size of the paper's movie, in pixels.
const MovieHeight, MovieWidth = 30, 64

// Movie is the experiment of Figure 5 with an external HDTS: 1,000 Izhikevich
// neurons learn to replay frames whose brightest pixel is about 1.
//
// The HDTS has the whole number of pulses that brings each nearest to 250 ms.
// Training lasts the paper's 74 s, or nine repetitions if that is longer.
// The output is recorded during the test, at the frame rate.
func Movie(frames forcelib.Series) (forcelib.Experiment, error) {
	const pulse = 250 * time.Millisecond
	target := signals.Repeated(frames)
	if err := target.Validate(); err != nil {
		return forcelib.Experiment{}, fmt.Errorf("the movie: %w", err)
	}
	period := target.Period()
	network := forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 1000, G: 5e3, Q: 400, InputGain: 4e3}
	e := inSeconds(network, target, 1, 74, 370)
	e.Train = max(e.Train, 9*period)
	e.Input = signals.HDTS(max(1, int(period.Round(pulse)/pulse)), period)
	e.RLS.Every = 4 * time.Millisecond
	e.Record.Output = forcelib.Probe{Every: frames.Every, From: e.Settle + e.Train}
	return e, nil
}

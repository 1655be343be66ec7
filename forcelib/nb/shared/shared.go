// Package shared is what the notebooks of several figures have in common: their networks at the size that
// [nb.Paper] asks for and with the seed that [nb.Seed] gives, and the ways to test and draw them.
// As in package nb, runs are cached, and an error fails the cell.
package shared

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/nb"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
)

// PercentError is the squared aligned error of a run's test against a periodic target, in per cent of the target's
// power. Silence scores 100, and the notebooks call a target learned if it is under 10.
func PercentError(run *forcelib.Result, target forcelib.Signal) float64 {
	output := run.TestOutput()
	aligned := nb.Must(analysis.AlignedLogL2(output, target, signals.Period(target)))
	wanted := signals.Sample(target, output).Values
	power := floats.Dot(wanted, wanted) / float64(len(wanted))
	return 100 * math.Exp(2*aligned) / power
}

// SmallerTune says how [Tune] is reduced.
const SmallerTune = "1,000 neurons, the tune at double speed, 90 s of training and 60 s of testing."

// Tune is the experiment of Figure 3, with all that Figures S14 to S16 need of it.
func Tune() forcelib.Experiment {
	e := nb.Must(paper.Named("ode-to-joy"))
	e.Network.Seed = nb.Seed()
	if !nb.Paper() {
		e.Network.Size, e.Target = 1000, signals.Speed(e.Target, 2)
		e.Train, e.Test = 90*time.Second, 60*time.Second
	}
	e.Record = paper.TuneRecord(e)
	return e
}

// Replays lists when the correct replays of a run's test start.
func Replays(run *forcelib.Result) []time.Duration {
	target := run.Experiment.Target
	return nb.Must(analysis.Replays(run.TestOutput(), target, signals.Period(target)))
}

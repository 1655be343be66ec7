package analysis

import (
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// ScoringProbe is the probe for Record.Output that the scores of a valid experiment need.
// It keeps the test phase alone. Unless the experiment sets Record.Output.Every,
// it takes a sample every millisecond, or 200 to the target's period if that is more.
func ScoringProbe(e forcelib.Experiment) forcelib.Probe {
	step := e.WithDefaults().Network.Step
	probe := forcelib.Probe{Every: e.Record.Output.Every, From: e.Settle.Round(step) + e.Train.Round(step)}
	if probe.Every == 0 {
		probe.Every = time.Millisecond
		if period := signals.Period(e.Target); period > 0 {
			probe.Every = max(step, min(probe.Every, period/200).Truncate(step))
		}
	}
	return probe
}

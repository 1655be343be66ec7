package analysis

import (
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/aliasing"
	"example.org/spikeforce/forcelib/signals"
)

// Shares of a component's variance that may fall between samples.
const (
	mostUnrecorded = 0.05  // Beyond this, the output is recorded more often.
	mostUnscored   = 0.005 // Beyond this, a score looks between the samples that it is given.
)

// mostValues keeps an output that is sampled more finely within 256 MB.
const mostValues = 1 << 25

// ScoringProbe is the probe for Record.Output that the scores of a valid experiment need. It keeps the test phase
// alone. Unless the experiment sets Record.Output.Every, it takes a sample every millisecond, or 200 to the target's
// period if that is more, and more again if the target varies faster than such samples can show.
func ScoringProbe(e forcelib.Experiment) forcelib.Probe {
	step := e.WithDefaults().Network.Step
	probe := forcelib.Probe{Every: e.Record.Output.Every, From: e.Settle.Round(step) + e.Train.Round(step)}
	if probe.Every != 0 {
		return probe
	}
	probe.Every = time.Millisecond
	if period := signals.Period(e.Target); period > 0 {
		probe.Every = max(step, min(probe.Every, period/200).Truncate(step))
	}
	for e.Target != nil && probe.Every >= 2*step {
		samples := int(e.Test / probe.Every)
		missed, _ := aliasing.Missed(e.Target, probe.From, probe.Every, samples)
		if missed <= mostUnrecorded || 2*samples > mostValues/e.Target.Dim() {
			break
		}
		probe.Every = (probe.Every / 2).Truncate(step)
	}
	return probe
}

// resolved is the output at times that show all of the target. That is the output itself, unless the target varies
// between its samples. Then they are joined by straight lines, and read up to 20 times as often.
func resolved(output forcelib.Series, target forcelib.Signal) forcelib.Series {
	if checkPair(output, target) != nil {
		return output // The score will say what is wrong.
	}
	span := time.Duration(output.Len()) * output.Every
	fine, samples := forcelib.Series{Start: output.Start, Every: output.Every, Dim: 1}, output.Len()
	for range 3 {
		missed, _ := aliasing.Missed(target, fine.Start, fine.Every, samples)
		every := fine.Every * 1000 / 2719 // An odd ratio keeps step with no round frequency.
		if missed <= mostUnscored || every <= 0 || 3*samples > mostValues/output.Dim {
			break
		}
		fine.Start, fine.Every, samples = output.Start-output.Every+every, every, int((span+every-1)/every)
	}
	// No network gives an exact copy: that is the target itself, sampled.
	if fine.Every == output.Every || slices.Equal(output.Values, signals.Sample(target, output).Values) {
		return output
	}
	fine.Values = make([]float64, samples)
	return signals.Sample(signals.Sampled(output), fine)
}

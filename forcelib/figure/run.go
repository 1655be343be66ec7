package figure

import (
	"errors"
	"slices"

	"gonum.org/v1/plot/vg"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// Trace is [Compare] for the target and output of a run, with the training phase shaded.
// Choose a stretch of time with [Figure.Window].
func Trace(run *forcelib.Result, names ...string) *Figure {
	return ofRun("Trace", run, func() *Figure {
		signal, output := run.Experiment.Target, run.Output
		if signal == nil {
			return Timeline("Output").Series(output)
		}
		if output.Len() == 0 {
			return Column().fail("Trace: the run recorded no output")
		}
		return Compare(signals.Sample(signal, output), output, names...)
	})
}

// Raster is [Spikes] for a run, with the training phase shaded.
func Raster(run *forcelib.Result) *Figure {
	return ofRun("Raster", run, func() *Figure {
		from, to := run.Start, run.End
		probe := run.Experiment.Record.Spikes
		if probe.To > 0 {
			to = min(to, probe.To)
		}
		return Spikes(run.Spikes).Window(max(from, probe.From), to)
	})
}

// Voltages is a [Figure.Stack] of the voltages that a run recorded, with the training phase shaded.
func Voltages(run *forcelib.Result) *Figure {
	return ofRun("Voltages", run, func() *Figure {
		label, unit := "Voltage", "mV"
		switch run.Experiment.Network.Neuron.(type) {
		case forcelib.ThetaNeuron:
			label, unit = "Phase θ", "rad"
		case forcelib.SqrtRateNeuron, forcelib.TanhRateNeuron:
			label, unit = "State", ""
		}
		return Timeline(label).Stack(run.Voltage, unit).recorded("Voltage", run.Voltage)
	})
}

// Rates is a [Figure.Stack] of the filtered rates that a run recorded, with the training phase shaded.
func Rates(run *forcelib.Result) *Figure {
	return ofRun("Rates", run, func() *Figure {
		return Timeline("Firing rate").Stack(run.Rates, "Hz").recorded("Rates", run.Rates)
	})
}

// Decoders draws the decoders that a run recorded against time, with the training phase shaded.
func Decoders(run *forcelib.Result) *Figure {
	return ofRun("Decoders", run, func() *Figure {
		return Timeline("Decoder φ").Series(run.Decoders).recorded("Decoders", run.Decoders)
	})
}

func ofRun(call string, run *forcelib.Result, draw func() *Figure) *Figure {
	if run == nil {
		return Column().fail("%s: the run is nil", call)
	}
	exp := run.Experiment
	return draw().Shade(exp.Settle, exp.Settle+exp.Train, Label("Training"))
}

func (f *Figure) recorded(probe string, s forcelib.Series) *Figure {
	if s.Len() == 0 {
		f.fail("the run has no record of %s: choose neurons in Record.%[1]s", probe)
	}
	return f
}

// Spikes draws a stroke for each spike, in the row of its neuron.
func Spikes(spikes []forcelib.Spike, styles ...Style) *Figure {
	f, spikes := Timeline("Neuron"), slices.Clone(spikes)
	f.panel.y.tight, f.panel.y.whole, f.panel.height = true, true, 3.2*vg.Centimeter
	return f.step("Spikes", func(a *axes) error {
		if len(spikes) == 0 {
			return errors.New("there are none: the neurons were silent, or not recorded")
		}
		if a.x.log || a.y.log {
			return errors.New("a raster needs linear axes")
		}
		a.hasData = true
		for _, s := range spikes {
			a.dataX.add(s.Time.Seconds())
			a.dataY.add(float64(s.Neuron) - 0.5)
			a.dataY.add(float64(s.Neuron) + 0.5)
		}
		p := a.pen(lineSymbol, pen{color: ink, weight: hairline}, styles)
		return a.draws(func(c canvas) {
			half := clamp(0.4*a.box.Size().Y/vg.Length(a.y.hi-a.y.lo), 0.25, 4)
			drawn := map[vg.Point]bool{}
			var path vg.Path
			c.use(p)
			for i, s := range spikes {
				t, row := s.Time.Seconds(), float64(s.Neuron)
				at := a.at(t, row)
				if at = xy(c.centre(at.X), c.centre(at.Y)); a.x.has(t) && a.y.has(row) && !drawn[at] {
					drawn[at] = true
					path.Move(at.Sub(xy(0, half)))
					path.Line(at.Add(xy(0, half)))
				}
				if len(path) >= 512 || len(path) > 0 && i == len(spikes)-1 {
					c.Stroke(path)
					path = path[:0]
				}
			}
		})
	})
}

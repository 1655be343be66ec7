package fit

import (
	"context"
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// repeated is the task of generating one signal over and over. Its span is the period.
type repeated struct{ clocked }

func newRepeated(p *problem) (task, error) {
	if err := checkLength(length(p.Target, p.Target.Series)); err != nil {
		return nil, err
	}
	if err := p.listen(); err != nil {
		return nil, err
	}
	t := repeated{clocked{p, length(p.Target, p.Target.Series)}}
	return t, p.measure(true, p.Target.Series)
}

// listen replaces a sound by its spectrogram. A sound file with a low rate holds some other signal.
func (p *problem) listen() error {
	const lowestRate = 8000
	d := p.Target
	if d.Format != "audio" {
		return nil
	}
	rate := math.Round(float64(d.Series.Len()) / length(d, d.Series).Seconds())
	if rate < lowestRate {
		p.remark("a rate of %g Hz is low for a sound, so the samples are learned as they are", rate)
		return nil
	}
	spectrogram, err := signals.Spectrogram(signals.Sound{Rate: int(rate), Channels: d.Series.Dim, Values: d.Series.Values})
	if err != nil {
		return fmt.Errorf("the target: %w", err)
	}
	p.remark("the target is a sound, so its spectrogram is learned")
	p.Target = media.Data{Series: spectrogram, Format: spectrogramFormat}
	return nil
}

// arrange times the signals so that the training ends one sample before a period starts.
func (t repeated) arrange(e forcelib.Experiment, s Settings) (forcelib.Experiment, layout) {
	step, every := t.sampling()
	l := layout{Kind: repeatedKind, Length: t.span, Lead: every, ExternalClock: s.ExternalClock}
	l.Pulses, l.ClockPeriod = max(leastPulses, times(t.span, max(s.Slot, step))), t.span
	e.Train = roundUp(s.Train, t.span).Round(step)
	e.Test = 2 * t.span
	start := e.Train + l.Lead
	if s.ExternalClock {
		e.Target = signals.Shift(t.Target.Repeated(), start)
		e.Input = signals.Shift(l.clock(), start)
	} else {
		e.Target = signals.Shift(signals.Stack(t.Target.Repeated(), l.clock()), start)
	}
	return e, l
}

// periods is how many of them a check or a test lasts. With the network's own clock, the two reach past the tenth.
func (t repeated) periods(final, external bool) int {
	check := min(10, max(3, int(20*time.Second/t.span)))
	switch {
	case external && final:
		return 2
	case external:
		return 1
	case final:
		return min(10, max(11-check, int(20*time.Second/t.span)))
	}
	return check
}

func (t repeated) examine(ctx context.Context, p *player, final bool) (exam, error) {
	if !final {
		if err := p.begin(Request{}); err != nil {
			return exam{}, err
		}
	}
	count := t.periods(final, p.ExternalClock)
	// One more sample makes sure of whole periods, where a period is no whole number of samples.
	played, err := p.next(ctx, time.Duration(count)*t.span+p.Every, p.sample(), final && !p.ExternalClock)
	if err != nil {
		return exam{}, err
	}
	x := exam{rate: played.Rate, spikes: played.Spikes}
	want := signals.Sample(t.Target.Repeated(), played.Output)
	if !p.ExternalClock {
		x.drift = drift(played.pulse, t.span)
		want, err = t.aligned(played.Output)
		if err != nil {
			return exam{}, err
		}
	}
	start := played.Output.Start - p.Every/2
	for k := range time.Duration(count) {
		target := want.Between(start+k*t.span, start+(k+1)*t.span)
		output := played.Output.Between(target.Start-1, target.Time(target.Len()-1))
		x.pieces = append(x.pieces, piece{target, output})
	}
	return x, nil
}

// aligned is the target at the output's times, shifted once in each period. Only what can be learned chooses the shift.
func (t repeated) aligned(output forcelib.Series) (forcelib.Series, error) {
	sizes := make([]float64, output.Dim)
	for k, sd := range t.channels.sd {
		switch {
		case t.pooled():
			sizes[k] = 1
		case t.content.learnable(k) || sd > 0 && t.hopeless():
			sizes[k] = sd
		default:
			sizes[k] = math.Inf(1)
		}
	}
	return analysis.AlignedTarget(output, t.Target.Repeated(), t.span, sizes)
}

// drift measures the period of a clock by the times at which one of its pulses peaks.
// It is 0 if the pulse did not come twice.
func drift(pulse forcelib.Series, period time.Duration) float64 {
	peaks, _ := analysis.Peaks(pulse, pulseHeight/2) // The pulse is finite, and without it there are no peaks.
	var counts, seconds []float64
	for _, peak := range peaks {
		// A peak is flat and noisy, so its middle is the mean time of its upper half.
		around := pulse.Between(peak.Time-period/8, peak.Time+period/8)
		sum, moment := 0.0, 0.0
		for i, z := range around.Values {
			above := max(0, z-peak.Height/2)
			sum += above
			moment += above * around.Time(i).Seconds()
		}
		if sum > 0 {
			counts, seconds = append(counts, float64(len(counts))), append(seconds, moment/sum)
		}
	}
	if len(counts) < 2 {
		return 0
	}
	_, ownPeriod := stat.LinearRegression(counts, seconds, nil, false)
	return ownPeriod/period.Seconds() - 1
}

package fit

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// cued is the task of playing whichever condition a cue asks for. Each condition has its own stretch of the clock.
type cued struct {
	clocked
	length time.Duration // of one condition
}

// leastLead is the time from a reset to the start of a condition. The cue lasts for the first half of it.
const leastLead = 150 * time.Millisecond

func newCued(p *problem) (task, error) {
	conditions := p.Target.Conditions
	t := cued{length: length(p.Target, conditions[0])}
	if err := checkLength(t.length); err != nil {
		return nil, err
	}
	t.clocked = clocked{p, time.Duration(len(conditions)) * (t.length + leastLead)}
	if longest := 2 * time.Minute; t.span > longest {
		return nil, fmt.Errorf("the %d conditions last %v together, with their cues, and may last at most %v",
			len(conditions), t.span.Round(time.Second), longest)
	}
	return t, p.measure(false, conditions...)
}

func (t cued) settings(k int, best Settings) (Settings, bool) {
	s, found := t.clocked.settings(k, best)
	s.InputGain = t.model.drive
	return s, found
}

// target is condition c, counted from 0.
func (t cued) target(c int) signals.Waveform {
	return media.Data{Series: t.Target.Conditions[c], Rate: t.Target.Rate}.Sampled()
}

// arrange makes rounds of all the conditions, each round in a new order.
func (t cued) arrange(e forcelib.Experiment, s Settings) (forcelib.Experiment, layout) {
	const sparePulses = 3 // They keep the end of one condition's stretch from starting the next one.
	step, every := t.sampling()
	count, slot := len(t.Target.Conditions), max(s.Slot, step)
	l := layout{Kind: cuedKind, Length: t.length, ExternalClock: s.ExternalClock}
	l.Conditions, l.ConditionNames = count, t.Target.ConditionNames
	l.Lead = roundUp(max(leastLead, 3*slot), every)
	l.Pulses = count * (times(l.Lead+t.length, slot) + sparePulses)
	l.ClockPeriod = time.Duration(l.Pulses) * slot

	trials := make([]signals.Trial, count)
	for c := range trials {
		target := signals.Shift(t.target(c), l.Lead)
		if !s.ExternalClock {
			target = signals.Stack(target, l.stretch(c))
		}
		trials[c] = signals.Trial{Duration: roundUp(l.Lead+t.length, every), Input: l.cue(c), Target: target}
	}
	var training []signals.Trial
	order := rand.New(rand.NewPCG(t.Seed, 0))
	for range times(s.Train, t.span) {
		for _, c := range order.Perm(count) {
			training = append(training, trials[c])
		}
	}
	return signals.Trials(e, training, trials), l
}

// examine plays rounds of new trials. The cue keeps time, so no shift is allowed.
func (t cued) examine(ctx context.Context, p *player, _ bool) (exam, error) {
	const rounds = 2
	var x exam
	for range rounds {
		played, err := p.play(ctx, Request{Neurons: p.sample()})
		if err != nil {
			return exam{}, err
		}
		target := forcelib.Series{Every: p.Every, Dim: p.Channels}
		for c, output := range played.Conditions {
			target.Values = append(target.Values, signals.Sample(t.target(c), output).Values...)
		}
		x.pieces = append(x.pieces, piece{target, played.Output})
		x.spikes = played.Spikes
		x.rate += played.Rate / rounds
	}
	return x, nil
}

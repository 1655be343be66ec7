package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// response is the task of answering an input. The input keeps time, so there is no clock.
type response struct {
	*problem
	inputs channels
	// The data is cut into three stretches: to train on, to choose the settings by, and to test on.
	trainFrom, checkFrom, testFrom, end time.Duration
}

const (
	inputLead = 200 * time.Millisecond // in which a network forgets its reset, before it is scored or trained
	warmUp    = 2 * time.Second        // of input that is played before a check or a test
)

func newResponse(p *problem) (task, error) {
	if p.Target.Conditions != nil || p.Input.Conditions != nil {
		return nil, errors.New("with an input, neither it nor the target can have conditions: put the trials end to end")
	}
	if err := validate(p.Input); err != nil {
		return nil, fmt.Errorf("the input: %w", err)
	}
	target, input := p.Target.Series, p.Input.Series
	if widest := 2000; input.Dim > widest {
		return nil, fmt.Errorf("the input has %d channels, and may have at most %d: choose some with --input-columns, "+
			"or fewer pixels with --input-pixels", input.Dim, widest)
	}
	targetEnd, inputEnd := length(p.Target, target), length(p.Input, input)
	if (targetEnd - inputEnd).Abs() > 2*max(target.Every, input.Every) {
		return nil, fmt.Errorf("the target lasts %v and the input %v, but they must last equally long: "+
			"check their rates, or cut them with --to and --input-to", targetEnd, inputEnd)
	}
	t := response{problem: p, end: min(targetEnd, inputEnd)}
	if shortest := 2 * time.Second; t.end < shortest || min(target.Len(), input.Len()) < 20 {
		return nil, fmt.Errorf("the data has %d samples in %v, and needs 20 in at least %v, so that a part can be held out",
			min(target.Len(), input.Len()), t.end, shortest)
	}
	t.testFrom = t.end - min(t.end/5, time.Minute)
	t.checkFrom = t.testFrom - min(t.end*3/20, 20*time.Second)
	t.trainFrom = max(0, t.checkFrom-2*time.Minute)
	if t.trainFrom > 0 {
		p.remark("the first %v of the data are not used: training takes at most 2 minutes", t.trainFrom.Round(time.Second))
	}

	target.Start, input.Start = 0, 0
	var err error
	t.inputs, err = measureChannels(p.Input.Names, input.Between(t.trainFrom-1, t.checkFrom))
	if err != nil {
		return nil, fmt.Errorf("the input, in the stretch for training: %w", err)
	}
	for _, name := range t.inputs.constants() {
		p.remark("the input's %s is constant in training, and is ignored", name)
	}
	return t, p.measure(false, target.Between(t.trainFrom-1, t.checkFrom))
}

// settings tries networks that remember for different times, and then the best of them with more neurons.
func (t response) settings(k int, best Settings) (Settings, bool) {
	const ms = time.Millisecond
	tries := []struct {
		decay              time.Duration
		gain, chaos, reuse float64 // the input's weights, the static ones and the feedback, as shares of the drive
	}{
		{15 * ms, 1, 1.4e-3, 0},
		{40 * ms, 0.6, 1.8e-3, 0.3},
		{100 * ms, 0.5, 2e-3, 0.3},
		{5 * ms, 1.5, 1.4e-3, 0},
	}
	if k == len(tries) && t.Size == 0 && best.Size > 0 {
		best.Size *= 2
		return best, true
	}
	if k >= len(tries) {
		return Settings{}, false
	}
	try, drive := tries[k], t.model.drive
	s := Settings{
		Size: 1000, G: try.chaos * drive * t.model.perUnit, Inhibition: drive / 7,
		Q:         try.reuse * drive / math.Sqrt(float64(len(t.channels.sd))),
		InputGain: try.gain * drive / math.Sqrt(float64(len(t.inputs.sd))),
		Synapse:   forcelib.Synapse{Rise: ms / 2, Decay: try.decay},
		Train:     max(20*time.Second, t.checkFrom-t.trainFrom), InitialP: 10 * t.model.initialP,
		UpdateEvery: min(3700*time.Microsecond, try.decay/3),
	}
	if t.Size > 0 {
		s.Size = t.Size
	}
	return s, true
}

// arrange passes over the training stretch as often as it takes.
func (t response) arrange(e forcelib.Experiment, s Settings) (forcelib.Experiment, layout) {
	_, every := t.sampling()
	l := layout{Kind: responseKind, Lead: roundUp(inputLead, every)}
	l.InputNames, l.InputMeans, l.InputDeviations = t.Input.Names, t.inputs.mean, t.inputs.sd
	trial := func(from, to time.Duration) signals.Trial {
		return signals.Trial{
			Duration: (to - from).Truncate(e.Network.Step),
			Input:    signals.Shift(l.drive(t.Input), -from),
			Target:   signals.Shift(t.Target.Sampled(), -from),
			Mask:     signals.Box(inputLead, to-from, 1),
		}
	}
	var training []signals.Trial
	for range times(s.Train, t.checkFrom-t.trainFrom) {
		training = append(training, trial(t.trainFrom, t.checkFrom))
	}
	return signals.Trials(e, training, []signals.Trial{trial(t.testFrom-inputLead, t.end)}), l
}

func (t response) examine(ctx context.Context, p *player, final bool) (exam, error) {
	from, to := t.checkFrom, t.testFrom
	if final {
		from, to = t.testFrom, t.end
	}
	start := max(0, from-warmUp).Truncate(p.Every)
	p.restart(signals.Shift(p.drive(t.Input), p.Lead-start))
	played, err := p.next(ctx, to-start, p.sample(), false)
	if err != nil {
		return exam{}, err
	}
	played.Output.Start += start
	output := played.Output.Between(from, to)
	want := signals.Sample(t.Target.Sampled(), output)
	x := exam{pieces: []piece{{want, output}}, rate: played.Rate}
	for _, spike := range played.Spikes {
		spike.Time += start
		x.spikes = append(x.spikes, spike)
	}
	if final {
		x.linear = &piece{want, t.linearFilter(p.drive(t.Input), output)}
	}
	return x, nil
}

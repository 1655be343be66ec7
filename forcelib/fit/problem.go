package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// A problem is a job that has been checked and measured.
type problem struct {
	Job
	task     task
	model    model
	channels channels // of the target
	content  content
	remarks  []string
}

// The formats of data that are more than a list of channels.
const (
	melodyFormat      = "melody"
	spectrogramFormat = "spectrogram"
)

// Melody is a tune as the target of a [Job], with a channel for each pitch.
func Melody(tune signals.Melody) media.Data {
	const every = 2 * time.Millisecond
	count := max(2, int(math.Round(float64(tune.Period())/float64(every))))
	times := forcelib.Series{Every: tune.Period() / time.Duration(count), Dim: 1, Values: make([]float64, count)}
	return media.Data{Series: signals.Sample(tune, times), Format: melodyFormat, Names: tune.Names()}
}

func prepare(ctx context.Context, job Job) (*problem, error) {
	if job.Size < 0 {
		return nil, &forcelib.ParameterError{Field: "Size", Bound: "at least 0", Value: job.Size}
	}
	p := &problem{Job: job}
	if err := validate(job.Target); err != nil {
		return nil, fmt.Errorf("the target: %w", err)
	}
	hasInput := job.Input.Series.Dim > 0 || job.Input.Conditions != nil
	var err error
	switch {
	case hasInput:
		p.task, err = newResponse(p)
	case job.Target.Conditions != nil:
		p.task, err = newCued(p)
	default:
		p.task, err = newRepeated(p)
	}
	if err != nil {
		return nil, err
	}
	p.model, err = newModel(ctx, job.Neuron, hasInput)
	return p, err
}

func validate(d media.Data) error {
	all := d.Conditions
	if all == nil {
		all = []forcelib.Series{d.Series}
	}
	if len(all) == 0 {
		return errors.New("there are no conditions")
	}
	first := all[0]
	for c, s := range all {
		err := s.Validate()
		if err == nil && (s.Dim != first.Dim || s.Len() != first.Len() || s.Every != first.Every) {
			err = fmt.Errorf("it has %d samples of %d channels, %v apart, but the first has %d of %d, %v apart",
				s.Len(), s.Dim, s.Every, first.Len(), first.Dim, first.Every)
		}
		if err != nil && d.Conditions != nil {
			return fmt.Errorf("condition %d: %w", c+1, err)
		}
		if err != nil {
			return err
		}
	}
	switch {
	case !(d.Rate == 0 || math.Abs(1e9/d.Rate-float64(first.Every)) <= 1):
		return fmt.Errorf("its rate is %g Hz, but its samples are %v apart", d.Rate, first.Every)
	case len(d.Names) != 0 && len(d.Names) != first.Dim:
		return fmt.Errorf("it has %d names for %d channels", len(d.Names), first.Dim)
	case len(d.ConditionNames) != 0 && len(d.ConditionNames) != len(d.Conditions):
		return fmt.Errorf("it has %d names for %d conditions", len(d.ConditionNames), len(d.Conditions))
	case (d.Height != 0 || d.Width != 0) && (d.Height < 1 || d.Height*d.Width != first.Dim):
		return fmt.Errorf("its %d channels do not make frames of %d×%d", first.Dim, d.Height, d.Width)
	}
	return nil
}

// length is how long samples last at the data's exact rate.
func length(d media.Data, s forcelib.Series) time.Duration {
	if d.Rate == 0 {
		return time.Duration(s.Len()) * s.Every
	}
	return time.Duration(math.Round(1e9 * float64(s.Len()) / d.Rate))
}

// checkLength refuses a signal or a condition that is too short or too long.
func checkLength(length time.Duration) error {
	const shortest, longest = 100 * time.Millisecond, 30 * time.Second
	const padding = 100 * time.Millisecond // An encoder can add so much to a sound that was cut to 30 s.
	switch {
	case length < shortest:
		return fmt.Errorf("the target lasts %v, and must last at least %v: check its rate, and the unit of its times",
			length, shortest)
	case length > longest+padding:
		return fmt.Errorf("the target lasts %v, and may last at most %v: choose a stretch with --from and --to, "+
			"or check its rate and the unit of its times", length.Round(time.Millisecond), longest)
	}
	return nil
}

func (p *problem) remark(format string, args ...any) {
	p.remarks = append(p.remarks, fmt.Sprintf(format, args...))
}

// pooled reports whether the channels are parts of one picture, and so are scored together.
func (p *problem) pooled() bool { return p.Target.Format == spectrogramFormat || p.Target.Height > 0 }

// measure learns what it can from the samples that the network will be trained on.
func (p *problem) measure(repeats bool, training ...forcelib.Series) error {
	var err error
	p.channels, err = measureChannels(p.Target.Names, training...)
	if err != nil {
		return fmt.Errorf("the target: %w", err)
	}
	p.content = measureContent(p.channels, p.pooled(), repeats, training...)
	if !p.pooled() {
		for _, name := range p.channels.constants() {
			p.remark("%s is constant: there is nothing to learn in it, and it is given back as it is", name)
		}
	}
	return nil
}

// experiment is the training with the given settings.
func (p *problem) experiment(s Settings) (forcelib.Experiment, layout) {
	step, every := p.sampling()
	e := forcelib.Experiment{
		Network: forcelib.Network{
			Neuron: lowered(p.model.neuron, s.Inhibition), Size: s.Size, G: s.G, Q: s.Q, InputGain: s.InputGain,
			Synapse: s.Synapse, Step: step, Seed: p.Seed,
		},
		RLS: forcelib.RLS{Every: max(step, s.UpdateEvery.Round(step)), InitialP: s.InitialP},
	}
	e, l := p.task.arrange(e, s)
	l.Version, l.Every = layoutVersion, every
	l.Format, l.Names, l.Height, l.Width = p.Target.Format, p.Target.Names, p.Target.Height, p.Target.Width
	l.Channels = len(p.channels.mean)
	if l.Height > 0 {
		l.Black, l.White = p.channels.lowest, p.channels.highest
	}

	// The clock's pulses, if it has them, need no units.
	pulses := max(0, e.Target.Dim()-l.Channels)
	e.Units.Offset = append(slices.Clone(p.channels.mean), make([]float64, pulses)...)
	e.Units.Scale = append(p.channels.scales(), slices.Repeat([]float64{1}, pulses)...)
	if pulses > 0 || s.Q == 0 { // Where there is a clock, only that is fed back.
		strengths := append(make([]float64, l.Channels), slices.Repeat([]float64{1}, pulses)...)
		e.Network.Feedback = forcelib.Columns(strengths)
	}
	return e, l
}

// sampling is the Euler step, and the time between samples of the output, which is a whole number of steps.
// Frames keep their own rate. Other signals get a sample every millisecond, or more often if they are fast or short.
func (p *problem) sampling() (step, every time.Duration) {
	samples := p.Target.Series
	if p.Target.Conditions != nil {
		samples = p.Target.Conditions[0]
	}
	step = p.model.step
	if p.pooled() {
		steps := (samples.Every + step - 1) / step
		step = (samples.Every + steps/2) / steps
		return step, steps * step
	}
	finest := min(samples.Every, length(p.Target, samples)/1000)
	for _, round := range []time.Duration{time.Millisecond, 500 * time.Microsecond, 200 * time.Microsecond} {
		if round <= finest && round%step == 0 {
			return step, round
		}
	}
	return step, cmp.Or(min(finest, time.Millisecond).Truncate(step), step)
}

package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// A Request says what a network is to play.
type Request struct {
	// For is how long. 0 means one period, one condition or all of the input,
	// and 5 s for a simulation that was not saved by this package.
	For       time.Duration
	Input     media.Data // for a network that answers an input, in the units that it was trained with
	Condition int        // for a network with conditions, counted from 1; 0 means all, one after another
	Neurons   []int      // whose spikes to keep

	// These are for a network that [Neurons] has fitted. Its output is PSTHs in Hz, on the clock of
	// the recording, and its spikes are those of each condition's first trial.
	Trials   int    // for each condition; 0 means 200
	Seed     uint64 // picks their noise
	Lesion   []int  // neurons that are silent throughout
	Stimulus Stimulus
}

// A Playback is what a network did, with times that count from 0.
type Playback struct {
	Output  forcelib.Series // the user's channels, in their units
	Spikes  []forcelib.Spike
	Rate    float64  // the mean firing rate in Hz
	Remarks []string // what else you should know
	// Conditions has each one's part of the output, with its times from 0, if all of them were played.
	Conditions []forcelib.Series

	layout layout
	pulse  forcelib.Series // one of the clock's outputs, if that was asked for
}

// Play runs a copy of the network with learning off. The same request always gives the same playback.
func (n *Network) Play(ctx context.Context, r Request, watch ...func(forcelib.Progress)) (*Playback, error) {
	if n.Simulation == nil || n.layout.Kind == "" {
		return nil, errEmpty
	}
	if n.layout.Kind == neuronsKind {
		return n.playTrials(ctx, r, watch)
	}
	if r.Trials != 0 || r.Seed != 0 || r.Lesion != nil || !reflect.ValueOf(r.Stimulus).IsZero() {
		return nil, errors.New("trials, a seed, a lesion and a stimulus are only for a network of recorded neurons")
	}
	player := n.player(func(p forcelib.Progress) {
		for _, f := range watch {
			f(p)
		}
	})
	return player.play(ctx, r)
}

// A player runs its own copy of a network. The checks and tests of [Run] use it too, so they score what users get.
type player struct {
	layout
	sim     *forcelib.Simulation
	watch   func(forcelib.Progress)
	input   forcelib.Signal
	done    time.Duration // since the output's time 0
	remarks []string
}

func (n *Network) player(watch func(forcelib.Progress)) *player {
	return &player{layout: n.layout, sim: n.Simulation.Clone(), watch: watch}
}

func (p *player) play(ctx context.Context, r Request) (*Playback, error) {
	if p.Kind == cuedKind && r.Condition == 0 {
		return p.playAll(ctx, r)
	}
	if err := p.begin(r); err != nil {
		return nil, err
	}
	whole := p.Length
	hasInput := r.Input.Series.Dim > 0
	if hasInput {
		whole = length(r.Input, r.Input.Series)
	}
	switch {
	case r.For < 0 || r.For > 1000*time.Hour:
		return nil, &forcelib.ParameterError{Field: "For", Bound: "from 0 to 1000h", Value: r.For}
	case r.For > whole+p.Every && p.Kind == cuedKind:
		return nil, fmt.Errorf("a condition lasts %v, so it cannot be played for %v", whole, r.For)
	case r.For > whole+p.Every && hasInput:
		p.remarks = append(p.remarks, fmt.Sprintf("the input ends at %v, and keeps its last value after that", whole))
	}
	return p.next(ctx, cmp.Or(r.For, whole), r.Neurons, false)
}

// playAll plays every condition, and sets them end to end.
func (p *player) playAll(ctx context.Context, r Request) (*Playback, error) {
	all := &Playback{Output: forcelib.Series{Every: p.Every, Dim: p.Channels}, layout: p.layout}
	for r.Condition = 1; r.Condition <= p.Conditions; r.Condition++ {
		one, err := p.play(ctx, r)
		if err != nil {
			return nil, err
		}
		for _, spike := range one.Spikes {
			spike.Time += all.Output.Time(all.Output.Len())
			all.Spikes = append(all.Spikes, spike)
		}
		all.Output.Values = append(all.Output.Values, one.Output.Values...)
		all.Conditions = append(all.Conditions, one.Output)
		all.Rate += one.Rate / float64(p.Conditions)
	}
	each := all.Output.Time(all.Conditions[0].Len())
	all.Remarks = []string{fmt.Sprintf("all %d conditions were played, one after another, for %v each", p.Conditions, each)}
	return all, nil
}

// begin checks a request, and starts the network on it.
func (p *player) begin(r Request) error {
	_, inputs := p.sim.Dims()
	takesInput := p.Kind == responseKind || p.Kind == plainKind && inputs > 0
	switch {
	case p.Channels == 0:
		return errors.New("the network has no outputs to play")
	case p.Kind == cuedKind && (r.Condition < 1 || r.Condition > p.Conditions):
		return fmt.Errorf("the network has %d conditions: choose one from 1 to %[1]d, not %d", p.Conditions, r.Condition)
	case p.Kind != cuedKind && r.Condition != 0:
		return errors.New("the network has no conditions to choose from")
	case !takesInput && (r.Input.Series.Dim > 0 || r.Input.Conditions != nil):
		return errors.New("the network takes no input")
	}
	var input forcelib.Signal
	switch {
	case takesInput:
		drive, err := p.accept(r.Input)
		if err != nil {
			return err
		}
		input = signals.Shift(drive, p.Lead)
	case p.Kind == cuedKind:
		input = p.cue(r.Condition - 1)
	case p.ExternalClock:
		input = signals.Shift(p.clock(), p.Lead)
	}
	p.restart(input)
	return nil
}

// accept checks a user's input against the one that the network was trained with, and makes it the network's.
func (p *player) accept(input media.Data) (forcelib.Signal, error) {
	_, wanted := p.sim.Dims()
	if p.Kind == responseKind {
		wanted = len(p.InputMeans)
	}
	if input.Series.Dim != wanted {
		return nil, fmt.Errorf("the network needs an input of %d channels, and was given %d", wanted, input.Series.Dim)
	}
	if err := validate(input); err != nil {
		return nil, fmt.Errorf("the input: %w", err)
	}
	if p.Kind == plainKind {
		return input.Sampled(), nil
	}
	input = p.inTrainedOrder(input)
	trained := channels{names: input.Names, mean: p.InputMeans, sd: p.InputDeviations}
	scaled := standardised(input.Series, trained.mean, trained.scales())
	for k, sd := range trained.sd {
		size := rootMeanSquare(scaled.Column(k))
		if sd > 0 && (size > 2 || size < 0.1) || math.IsNaN(size) {
			p.remarks = append(p.remarks, fmt.Sprintf("the input's %s strays %.2g times as far from its mean as in "+
				"training, so the output may be wrong: check its units", trained.name(k), size))
		}
	}
	return p.drive(input), nil
}

// inTrainedOrder matches an input's channels by name, where it has the names of the training's input.
func (p *player) inTrainedOrder(input media.Data) media.Data {
	if len(input.Names) == 0 || len(p.InputNames) == 0 || slices.Equal(input.Names, p.InputNames) {
		return input
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(input.Names)))
	if !slices.Equal(distinct, slices.Sorted(slices.Values(p.InputNames))) {
		p.remarks = append(p.remarks, fmt.Sprintf("the input's channels %q are taken, in that order, for %q",
			input.Names, p.InputNames))
		return input
	}
	given := input.Series
	input.Series.Values = make([]float64, len(given.Values))
	for k, name := range p.InputNames {
		for i, x := range given.Column(slices.Index(input.Names, name)) {
			input.Series.Row(i)[k] = x
		}
	}
	input.Names = p.InputNames
	return input
}

// sample is the neurons whose spikes a test keeps.
func (p *player) sample() []int { return forcelib.First(min(50, p.sim.Parameters().Network.Size)) }

// restart makes the present time 0 of an input. A network that was trained in trials is reset, as it was before each.
func (p *player) restart(input forcelib.Signal) {
	p.sim.Rewind()
	if p.Kind == cuedKind || p.Kind == responseKind {
		p.sim.Reset()
	}
	p.input, p.done = input, 0
}

// next plays on for a whole number of samples.
func (p *player) next(ctx context.Context, length time.Duration, neurons []int, withPulse bool) (*Playback, error) {
	// A phase records after its start, up to and including its end. So both lie one step before a sample.
	start := p.Lead + p.done - p.sim.Step()
	length = max(p.Every, length.Round(p.Every))
	record := forcelib.Nothing()
	record.Output = forcelib.Probe{From: start, Every: p.Every}
	for k := range p.Channels {
		record.Outputs = append(record.Outputs, k)
	}
	if withPulse {
		record.Outputs = append(record.Outputs, p.Channels+p.Pulses/2)
	}
	if len(neurons) > 0 {
		record.Spikes = forcelib.Probe{From: start, Neurons: neurons}
	}
	phase := forcelib.Phase{Duration: start + length - p.sim.Now(), Input: p.input, Record: record}
	got, err := p.sim.Advance(ctx, phase, p.watch)
	if err != nil {
		return nil, err
	}
	p.done += length

	got.Output.Start -= p.Lead
	for k := range got.Spikes {
		got.Spikes[k].Time -= p.Lead
	}
	played := &Playback{Spikes: got.Spikes, Rate: got.MeanRate, Remarks: p.remarks, layout: p.layout}
	played.Output = got.Output
	if withPulse {
		played.Output, played.pulse = columns(got.Output, 0, p.Channels), columns(got.Output, p.Channels, 1)
	}
	return played, nil
}

// columns is a copy of some components of s.
func columns(s forcelib.Series, first, count int) forcelib.Series {
	part := forcelib.Series{Start: s.Start, Every: s.Every, Dim: count, Values: make([]float64, 0, count*s.Len())}
	for i := range s.Len() {
		part.Values = append(part.Values, s.Row(i)[first:first+count]...)
	}
	return part
}

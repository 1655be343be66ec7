package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/signals"
)

// A Stimulus is a current into some neurons of a network that [Neurons] has fitted.
// It is added to the bias that the fit gave them, and undoes any call of SetBias.
type Stimulus struct {
	Neurons []int
	Current float64 // in units of the distance from reset to threshold
	// From and To are on the clock of the recording. If both are 0, it lasts from the first bin to the last.
	From, To time.Duration
}

// trialMaxRate stops only a network that fires at every step.
const trialMaxRate = 1.5 * fastestRate

// trialCue is the input in a trial of condition c: a step on a line of its own, up to the first bin.
func (l layout) trialCue(c int) signals.Waveform {
	lines := make([]float64, max(1, l.Conditions))
	lines[c] = 1
	return signals.Box(freeTime, l.Lead, lines...)
}

// fitsNeurons reports whether a layout of neuronsKind suits its simulation.
func (l layout) fitsNeurons(sim *forcelib.Simulation) bool {
	n := sim.Parameters().Network
	biases, _ := n.Bias.Dims()
	_, inputs := sim.Dims()
	return l.Channels > 0 && l.Channels <= n.Size && biases == n.Size && l.Conditions >= 0 &&
		inputs == max(1, l.Conditions) && l.Every >= n.Step && l.Length >= l.Every && l.Length <= time.Minute &&
		l.Lead >= freeTime && l.Lead <= time.Minute && l.Lead%n.Step == 0 && l.Start.Abs() < 1<<62 &&
		(len(l.Names) == 0 || len(l.Names) == l.Channels) &&
		(len(l.ConditionNames) == 0 || len(l.ConditionNames) == l.Conditions)
}

// A session is the trials of one request. Each runs on a clone of the network, with a seed of its own.
type session struct {
	layout
	request Request
	sim     *forcelib.Simulation
	bin     time.Duration // as simulated, in whole steps
	bins    int

	mutex    sync.Mutex // guards what follows
	progress forcelib.Progress
	watch    []func(forcelib.Progress)
}

// playTrials is [Network.Play] for a network of recorded neurons.
func (n *Network) playTrials(ctx context.Context, r Request, watch []func(forcelib.Progress)) (*Playback, error) {
	l := n.layout
	s := &session{layout: l, request: r, sim: n.Simulation, watch: watch}
	s.bin, s.bins = l.Every.Round(s.sim.Step()), int(l.Length/l.Every)
	s.request.Trials = cmp.Or(r.Trials, defaultTrials)
	err := s.validate()
	if err != nil {
		return nil, err
	}
	conditions := forcelib.First(max(1, l.Conditions))
	if r.Condition > 0 {
		conditions = []int{r.Condition - 1}
	}
	s.progress.Total = time.Duration(len(conditions)*s.request.Trials) * (l.Lead + l.Length)

	played := &Playback{Output: forcelib.Series{Start: l.Start, Every: l.Every, Dim: l.Channels}, layout: l}
	for k, c := range conditions {
		psth, spikes, err := s.condition(ctx, c)
		if err != nil {
			return nil, err
		}
		for _, spike := range spikes {
			spike.Time += l.Start - l.Lead + time.Duration(k)*l.Length
			played.Spikes = append(played.Spikes, spike)
		}
		played.Output.Values = append(played.Output.Values, psth.Values...)
		if l.Conditions > 0 && r.Condition == 0 {
			played.Conditions = append(played.Conditions, psth)
		}
	}
	played.Rate = mean(played.Output.Values)
	return played, nil
}

// psths has the PSTH of each condition that was played.
func (p *Playback) psths() []forcelib.Series {
	if p.Conditions == nil {
		return []forcelib.Series{p.Output}
	}
	return p.Conditions
}

func (s *session) validate() error {
	r, size := s.request, s.sim.Parameters().Network.Size
	for _, j := range slices.Concat(r.Lesion, r.Stimulus.Neurons, r.Neurons) {
		if j < 0 || j >= size {
			return fmt.Errorf("there is no neuron %d among the network's %d, counting from 0", j, size)
		}
	}
	from, to := r.Stimulus.From, r.Stimulus.To
	switch {
	case r.For != 0 || r.Input.Series.Dim > 0 || r.Input.Conditions != nil:
		return errors.New("a network of recorded neurons plays whole trials, and takes no input")
	case r.Condition < 0 || r.Condition > s.Conditions:
		return fmt.Errorf("the network has %d conditions, so there is no condition %d", s.Conditions, r.Condition)
	case (len(r.Stimulus.Neurons) == 0) != (r.Stimulus.Current == 0 && from == 0 && to == 0):
		return errors.New("a stimulus needs both a current and some neurons")
	case (from != 0 || to != 0) && !(s.Start <= from && from < to && to <= s.Start+s.Length+s.Every):
		return fmt.Errorf("a stimulus must lie within the trial, from %v to %v, but is from %v to %v",
			s.Start, s.Start+s.Length, from, to)
	}
	return upTo("Trials", r.Trials, mostTrials)
}

// condition gives the PSTH of condition c, and the spikes of its first trial.
// The counts are whole numbers, so the order in which the workers add them changes nothing.
func (s *session) condition(ctx context.Context, c int) (psth forcelib.Series, first []forcelib.Spike, err error) {
	psth = forcelib.Series{Start: s.Start, Every: s.Every, Dim: s.Channels, Values: make([]float64, s.bins*s.Channels)}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	// Large networks take turns, to save memory. Each then has all cores.
	workers := runtime.GOMAXPROCS(0)
	if s.sim.Parameters().Network.Size > 20_000 {
		workers = 1
	}
	var all sync.WaitGroup
	for worker := range workers {
		all.Go(func() {
			for k := worker; k < s.request.Trials && ctx.Err() == nil; k += workers {
				spikes, err := s.trial(ctx, c, k)
				if err != nil {
					stop(err)
					return
				}
				s.count(psth, spikes)
				if k == 0 {
					first = s.chosen(spikes)
				}
			}
		})
	}
	all.Wait()
	for k := range psth.Values {
		psth.Values[k] /= float64(s.request.Trials) * s.bin.Seconds()
	}
	return psth, first, context.Cause(ctx)
}

func (s *session) count(psth forcelib.Series, spikes []forcelib.Spike) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, spike := range spikes {
		if spike.Neuron < s.Channels {
			psth.Row(int((spike.Time - s.Lead - 1) / s.bin))[spike.Neuron]++
		}
	}
	s.progress.Done += s.Lead + s.Length
	for _, f := range s.watch {
		f(s.progress)
	}
}

// chosen is the spikes that the request asks for.
func (s *session) chosen(spikes []forcelib.Spike) []forcelib.Spike {
	wanted := make([]bool, s.sim.Parameters().Network.Size)
	for _, j := range s.request.Neurons {
		wanted[j] = true
	}
	return slices.DeleteFunc(spikes, func(spike forcelib.Spike) bool { return !wanted[spike.Neuron] })
}

// trial runs trial k of condition c, and gives its spikes from the first bin on.
func (s *session) trial(ctx context.Context, c, k int) ([]forcelib.Spike, error) {
	sim := s.sim.Clone()
	sim.Reseed(rand.NewPCG(s.request.Seed, uint64(c)<<32|uint64(k)).Uint64())
	sim.Rewind()
	sim.Reset()
	err := sim.Lesion(s.request.Lesion...)
	if err != nil {
		return nil, err
	}
	phase := forcelib.Phase{Input: s.trialCue(c), MaxRate: trialMaxRate, Record: forcelib.Nothing()}
	phase.Record.Spikes = forcelib.Probe{Neurons: append(forcelib.First(s.Channels), s.request.Neurons...), From: s.Lead}
	var spikes []forcelib.Spike
	for _, stretch := range s.stretches() {
		if stretch.bias != nil {
			err = sim.SetBias(stretch.bias)
		}
		if err != nil {
			return nil, err
		}
		phase.Duration = stretch.end - sim.Now()
		got, err := sim.Advance(ctx, phase)
		if err != nil {
			return nil, err
		}
		spikes = append(spikes, got.Spikes...)
	}
	return spikes, nil
}

// A stretch is a part of a trial. If it has no bias, the neurons keep the one that they have.
type stretch struct {
	end  time.Duration
	bias []float64
}

// stretches cuts a trial where its stimulus starts and ends.
func (s *session) stretches() []stretch {
	stimulus, end := s.request.Stimulus, s.Lead+time.Duration(s.bins)*s.bin
	if len(stimulus.Neurons) == 0 {
		return []stretch{{end: end}}
	}
	from, to := s.Lead, end
	if stimulus.From != 0 || stimulus.To != 0 {
		from = min(end, (s.Lead + stimulus.From - s.Start).Round(s.sim.Step()))
		to = min(end, (s.Lead + stimulus.To - s.Start).Round(s.sim.Step()))
	}
	usual := mat.Col(nil, 0, s.sim.Parameters().Network.Bias)
	raised := slices.Clone(usual)
	for _, j := range stimulus.Neurons {
		raised[j] = usual[j] + stimulus.Current
	}
	return []stretch{{from, usual}, {to, raised}, {end, usual}}
}

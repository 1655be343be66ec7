package forcelib

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// A Phase is a stretch of simulation. Its signals, resets and probes count time as [Simulation.Now] does,
// and not from the phase's start: see [Simulation.Rewind].
type Phase struct {
	Duration time.Duration // rounded to whole steps; the next phase makes up the difference
	Target   Signal        // what to learn; if nil, learning is off
	Input    Signal        // may be nil
	Record   Record

	// These are as in [Experiment].
	MaxRate float64
	Mask    Signal
	Resets  []time.Duration

	// Teacher, if not nil, is fed back in place of the output, whether or not the phase learns.
	// It is in the target's units, and is usually the target itself.
	Teacher    Signal
	teacherEnd time.Duration // if not 0, the output is fed back again from then on
}

// teaches reports whether the step that starts at this time feeds the teacher back.
func (p *Phase) teaches(now time.Duration) bool {
	return p.Teacher != nil && (p.teacherEnd == 0 || now < p.teacherEnd)
}

const defaultMaxRate = 400

// Progress says how far a run has come.
type Progress struct {
	Done, Total time.Duration // simulated time
	Learning    bool
	// Output is what Record.Output has kept so far. It shares its memory with the
	// recording, whose samples do not change once taken, so any goroutine may read it.
	Output Series
}

func (p Phase) validate(d design) error {
	return cmp.Or(
		between("Phase.Duration", p.Duration, 0, maxDuration),
		require(p.MaxRate >= 0, "Phase.MaxRate", "at least 0", p.MaxRate),
		validSignal("Phase.Target", p.Target), validSignal("Phase.Input", p.Input),
		fits("Phase.Target", p.Target, d.outputs), fits("Phase.Input", p.Input, d.inputs),
		validSignal("Phase.Teacher", p.Teacher), fits("Phase.Teacher", p.Teacher, d.decoded()),
		validTrials("Phase.", p.Mask, p.Resets), p.Record.validate(d))
}

func validTrials(prefix string, mask Signal, resets []time.Duration) error {
	if err := validSignal(prefix+"Mask", mask); err != nil {
		return err
	}
	ordered := len(resets) == 0 || slices.IsSorted(resets) && resets[0] >= 0
	return cmp.Or(require(dim(mask) <= 1, prefix+"Mask.Dim()", "1", dim(mask)),
		require(ordered, prefix+"Resets", "in rising order, from 0 up", resets[:min(len(resets), 9)]))
}

// Advance runs one more phase. It calls each watch function many times a second.
// If ctx ends first, the simulation stays whole at the step that it has reached.
// Splitting a phase in two changes no result.
func (s *Simulation) Advance(ctx context.Context, p Phase, watch ...func(Progress)) (*Recording, error) {
	return Checkpoint{}.Advance(ctx, s, p, watch...)
}

// An observer looks at a simulation after every step.
type observer interface {
	observe()
	// readsNeurons reports whether it will look at the neurons' own state after this step.
	readsNeurons(step int64) bool
}

// nobody is the observer that looks at nothing.
type nobody struct{}

func (nobody) observe()                {}
func (nobody) readsNeurons(int64) bool { return false }

// run calls the observer after every step, and pause now and then.
func (s *Simulation) run(ctx context.Context, p Phase, o observer, pause func() error) error {
	if _, err := kernel.Active(); err != nil {
		return err
	}
	if p.Target != nil && p.Duration > 0 && !s.training() {
		if err := enoughMemory(s.learner.Unallocated()); err != nil {
			return err
		}
	}
	s.ops.Acquire()
	defer s.ops.Release()
	if p.Target == nil && p.Duration > 0 {
		s.UntilUpdate = 0
	}
	p.MaxRate = cmp.Or(p.MaxRate, defaultMaxRate)
	stretch := int64(max(1, 1<<19/s.network.Size)) // steps between looks at the world outside
	if s.model.rateScale != 0 {
		stretch = 1 + stretch/64
	}
	for end := s.Steps + stepsIn(p.Duration, s.Step()); s.Steps < end; {
		if err := ctx.Err(); err != nil {
			return fmt.Errorf("stopped at %v: %w", s.Now(), err)
		}
		until := min(end, s.Steps+stretch)
		for ; len(p.Resets) > 0; p.Resets = p.Resets[1:] {
			if at := stepsIn(p.Resets[0], s.Step()); at == s.Steps {
				s.Reset()
			} else if at > s.Steps {
				until = min(until, at)
				break
			}
		}
		if err := s.stepUntil(until, &p, o); err != nil {
			return err
		}
		s.noteTrials(p)
		if err := pause(); err != nil {
			return err
		}
	}
	return nil
}

// stepUntil takes steps up to the given one, and leaves the simulation fit to be saved.
func (s *Simulation) stepUntil(until int64, p *Phase, o observer) (err error) {
	for s.Steps < until && err == nil {
		mayPair := s.Steps+2 <= until && !o.readsNeurons(s.Steps+1)
		err = s.step(p, mayPair, o)
	}
	for _, pathway := range s.paired {
		pathway.Settle()
	}
	return err
}

// rateWindow is the time over which the mean rate is limited.
const rateWindow = 200 * time.Millisecond

// tooMany reports whether a count of spikes leaves more in the present window than maxRate allows for all of it.
func (s *Simulation) tooMany(count, maxRate float64) bool {
	return count-s.WindowBase > maxRate*float64(s.network.Size)*in(time.Second, max(rateWindow, s.Step()))
}

// limitRate fails as soon as there are too many spikes.
func (s *Simulation) limitRate(maxRate float64) error {
	spikes, elapsed := s.Spikes-s.WindowBase, s.Steps-s.WindowStart
	over := s.tooMany(s.Spikes, maxRate)
	if over || s.timeOf(elapsed) >= rateWindow {
		s.WindowStart, s.WindowBase = s.Steps, s.Spikes
	}
	if over {
		return &DivergenceError{s.Now(), s.rate(spikes, elapsed), maxRate, s.network.divergenceAdvice(s.training())}
	}
	return nil
}

func (s *Simulation) notFinite(p *Phase) error {
	return &DivergenceError{s.Now(), math.NaN(), p.MaxRate, s.network.divergenceAdvice(s.training())}
}

// rate is the mean rate in Hz of so many spikes in so many steps.
func (s *Simulation) rate(spikes float64, steps int64) float64 {
	if steps == 0 {
		return 0
	}
	return spikes / float64(s.network.Size) / s.timeOf(steps).Seconds()
}

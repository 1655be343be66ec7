// Package fit trains a spiking network on your data, and chooses every setting itself.
//
// A [Job] says what to learn, and [Run] gives a trained [Network] with an account of how well it does.
// The network can be played, saved and loaded. docs/fit.md has the method, and where it stops working.
package fit

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/media"
)

// A Job is something to learn. Only the Target is needed, and what it holds tells the kind of job:
//
//   - A signal of 0.1 to 30 s is generated over and over. Of a sound, its spectrogram is learned.
//   - With an Input, the target is the answer to that input, and lasts as long as it does.
//   - With Conditions, a cue picks one of them and starts it.
//
// [media.Read] gives the data of a file, and [Melody] that of a tune. For samples
// of your own, write media.Data{Series: samples}.
type Job struct {
	Target media.Data
	Input  media.Data

	Neuron forcelib.Neuron // a spiking model; nil means LIF
	Size   int             // the number of neurons; 0 lets Run choose
	Seed   uint64
}

// A Result is a trained network, and the account of it.
type Result struct {
	Network *Network
	// Experiment trains the same network again. Its first outputs are your channels,
	// and any others are the pulses of its clock.
	Experiment forcelib.Experiment
	Account
}

// An Account says how a network was found, and how it did in its test. Learning was off in the test,
// no target reached the network, and the test played no part in choosing the settings.
type Account struct {
	Settings Settings  // of the attempt that was kept
	Attempts []Attempt // all of them, in order

	// Errors has each channel's root-mean-square error over its standard deviation, and Error is the worst.
	// A network that keeps its own time is allowed one shift in each period. The channels of a spectrogram
	// or a video are pooled into one error. A constant channel is given back as it is, with an error of 0.
	Errors    []float64
	Error     float64
	Verdicts  []analysis.Verdict // one for each of the Errors
	Diagnosis analysis.Diagnosis // of the worst channel
	Remarks   []string           // what else you should know

	LinearErrors []float64 // with an input, the Errors of a linear filter that was fitted to the same data
	Correlation  float64   // of output and target, each less the target's mean
	Drift        float64   // by how much the network's own period is too long, as a share of the true one
	Rate         float64   // the mean firing rate in Hz

	// These are the end of the test: its last period, its last round of conditions, or all of a test with an input.
	Target, Output forcelib.Series
	Spikes         []forcelib.Spike // of the first 50 neurons
}

// An Attempt is one training, and a check of it with learning off.
type Attempt struct {
	Settings Settings
	Error    float64 // the worst, over the periods or rounds of the check and the channels that can be learned
	Failure  string  // why the run was stopped, if it was; the Error is then 0
}

func (a Attempt) String() string {
	if a.Failure != "" {
		return fmt.Sprintf("%v: %s", a.Settings, a.Failure)
	}
	return fmt.Sprintf("%v: error %.2g", a.Settings, a.Error)
}

// Progress says how far a fit has come.
type Progress struct {
	forcelib.Progress           // of the run that is under way
	Stage             string    // "training", "checking" or "testing"
	Attempts          []Attempt // that have ended
}

// A task is one kind of job.
type task interface {
	// settings gives the k-th settings to try, from 0, while there are any. The best ones so far may guide it.
	settings(k int, best Settings) (Settings, bool)
	// arrange adds the signals and phases to an experiment, and says how its network is to be played.
	arrange(e forcelib.Experiment, s Settings) (forcelib.Experiment, layout)
	// examine plays the check that chooses among attempts, or after it the final test.
	examine(ctx context.Context, p *player, final bool) (exam, error)
}

// budget bounds the [Settings.work] of all attempts together, but for the first and for those with an external clock.
const budget = 1500

// A candidate is an attempt that ran to its end.
type candidate struct {
	settings   Settings
	experiment forcelib.Experiment
	network    *Network
	player     *player // as the check left it
	grade      grade
}

// Run trains networks until one is good enough or its budget of simulated work is spent, and tests the best.
// A job always gives the same result. Run calls each watch function many times a second.
//
// Data that cannot be learned is no error: see the result's Diagnosis.
func Run(ctx context.Context, job Job, watch ...func(Progress)) (*Result, error) {
	p, err := prepare(ctx, job)
	if err != nil {
		return nil, err
	}
	s := search{problem: p, watchers: watch}
	spent := 0.0
	for k := 0; s.best == nil || !s.best.grade.goodEnough(); k++ {
		settings, found := p.task.settings(k, s.bestSettings())
		if !found {
			break
		}
		if k > 0 && !s.worthTrying(settings, budget-spent) {
			continue
		}
		spent += settings.work()
		if err := s.try(ctx, settings); err != nil {
			return nil, err
		}
	}
	if s.best == nil {
		return nil, fmt.Errorf("no network of this model could be trained; the last attempt was %v",
			s.attempts[len(s.attempts)-1])
	}
	return s.test(ctx)
}

// Experiment is the training that [Run] does for a job with the given settings.
func (j Job) Experiment(ctx context.Context, s Settings) (forcelib.Experiment, error) {
	p, err := prepare(ctx, j)
	if err != nil {
		return forcelib.Experiment{}, err
	}
	e, _ := p.experiment(s)
	return e, e.Validate()
}

// A search is the attempts at one problem.
type search struct {
	*problem
	watchers []func(Progress)
	attempts []Attempt
	best     *candidate
}

func (s *search) bestSettings() Settings {
	if s.best == nil {
		return Settings{}
	}
	return s.best.settings
}

// worthTrying reports whether settings can be afforded, and could replace the best ones.
func (s *search) worthTrying(settings Settings, left float64) bool {
	switch {
	case s.best == nil:
		return true
	case s.hopeless():
		return false
	case settings.ExternalClock && !s.best.settings.ExternalClock:
		return s.best.grade.worst > goodError
	}
	return settings.work() <= left
}

func (s *search) watch(stage string) func(forcelib.Progress) {
	return func(p forcelib.Progress) {
		for _, f := range s.watchers {
			f(Progress{p, stage, s.attempts})
		}
	}
}

// try makes an attempt, and keeps it if it is the best so far. A network that runs away is no error.
func (s *search) try(ctx context.Context, settings Settings) error {
	c, err := s.train(ctx, settings)
	if runaway, ok := errors.AsType[*forcelib.DivergenceError](err); ok {
		failure := fmt.Sprintf("the network ran away at %v", runaway.At.Round(time.Millisecond))
		s.attempts = append(s.attempts, Attempt{Settings: settings, Failure: failure})
		return nil
	}
	if err != nil {
		return err
	}
	s.attempts = append(s.attempts, Attempt{Settings: settings, Error: c.grade.worst})
	if s.best == nil || c.grade.beats(s.best.grade) {
		s.best = c
	}
	return nil
}

func (s *search) train(ctx context.Context, settings Settings) (*candidate, error) {
	e, layout := s.experiment(settings)
	sim, err := e.Trained(ctx, s.watch("training"))
	if err != nil {
		return nil, err
	}
	sim.EndTraining()
	network := &Network{sim, layout}
	player := network.player(s.watch("checking"))
	check, err := s.task.examine(ctx, player, false)
	if err != nil {
		return nil, err
	}
	return &candidate{settings, e, network, player, s.grade(check, settings)}, nil
}

// test plays the best network on from its check, and gives the account.
func (s *search) test(ctx context.Context) (*Result, error) {
	best := s.best
	best.player.watch = s.watch("testing")
	test, err := s.task.examine(ctx, best.player, true)
	if err != nil {
		return nil, fmt.Errorf("testing the best network: %w", err)
	}
	last := test.pieces[len(test.pieces)-1]
	r := &Result{Network: best.network, Experiment: best.experiment}
	r.Account = Account{
		Settings: best.settings, Attempts: s.attempts,
		Errors: s.errors(test, test.pieces...), Correlation: test.correlation(),
		Drift: test.drift, Rate: test.rate, Remarks: s.remarks,
		Target: last.target, Output: last.output, Spikes: test.spikes,
	}
	if test.linear != nil {
		r.LinearErrors = s.errors(test, *test.linear)
	}
	s.diagnose(r)
	return r, nil
}

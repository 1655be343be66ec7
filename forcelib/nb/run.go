package nb

import (
	"context"
	"errors"
	"strings"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

// Run is [forcelib.Experiment.Run], with a progress bar and a live plot the first time, and from disk afterwards.
// A run that is interrupted, or whose kernel dies, goes on from its last checkpoint when it is called again.
func Run(e forcelib.Experiment) *forcelib.Result {
	vet(e)
	k := key.For("run")
	k.Experiment(e)
	compute := func(ctx context.Context, c forcelib.Checkpoint, watch func(forcelib.Progress)) (cache.Result, error) {
		_, result, err := perform(ctx, c, e, watch)
		if err != nil {
			return cache.Result{}, err
		}
		return cache.Strip(result), nil
	}
	return cached(k, liveRun(e), compute).Of(e)
}

// Trained is [forcelib.Experiment.Trained], cached like [Run].
// Each call gives a simulation of its own.
func Trained(e forcelib.Experiment) *forcelib.Simulation {
	vet(e)
	e.Test, e.Record = 0, forcelib.Nothing()
	k := key.For("trained")
	k.Experiment(e)
	e.Record.Output = forcelib.Probe{} // for the live plot
	return cached(k, liveRun(e), func(ctx context.Context, c forcelib.Checkpoint, watch func(forcelib.Progress)) (*forcelib.Simulation, error) {
		sim, _, err := perform(ctx, c, e, watch)
		return sim, err
	})
}

// Try records a phase on a clone of sim, and leaves sim as it is. It is cached like [Run].
func Try(sim *forcelib.Simulation, p forcelib.Phase) *forcelib.Recording {
	recording := cached(phaseKey("try", sim, p), livePhase(sim, p), func(ctx context.Context, c forcelib.Checkpoint, watch func(forcelib.Progress)) (forcelib.Recording, error) {
		return value(c.Advance(ctx, sim.Clone(), p, watch))
	})
	return &recording
}

// vet fails on an invalid experiment, and warns of a doubtful one.
func vet(e forcelib.Experiment) {
	Do(e.Validate())
	for line := range strings.Lines(e.Warning()) {
		warn("%s", strings.TrimSpace(line))
	}
}

func perform(ctx context.Context, c forcelib.Checkpoint, e forcelib.Experiment, watch func(forcelib.Progress)) (*forcelib.Simulation, *forcelib.Result, error) {
	sim, err := e.Start()
	if err != nil {
		return nil, nil, err
	}
	result, err := c.Continue(ctx, sim, e, watch)
	return sim, result, err
}

func vetSimulation(sim *forcelib.Simulation) {
	if sim == nil || sim.Step() == 0 {
		fail(errors.New("the simulation is empty: make one with nb.Trained or Experiment.Start"))
	}
}

func phaseKey(kind string, sim *forcelib.Simulation, p forcelib.Phase) *key.Key {
	vetSimulation(sim)
	k := key.For(kind)
	k.Phase(sim, p)
	return k
}

func value[T any](pointer *T, err error) (v T, _ error) {
	if err == nil {
		v = *pointer
	}
	return v, err
}

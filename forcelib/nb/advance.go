package nb

import (
	"context"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache"
	"example.org/spikeforce/forcelib/internal/cache/key"
)

// Advance is [forcelib.Simulation.Advance], cached like [Run]. Unlike [Try] it moves
// sim on, so one training gives both its recording and the trained network.
func Advance(sim *forcelib.Simulation, p forcelib.Phase) *forcelib.Recording {
	type outcome struct {
		Recording forcelib.Recording
		State     []byte
	}
	done := cached(phaseKey("advance", sim, p), livePhase(sim, p), func(ctx context.Context, c forcelib.Checkpoint, watch func(forcelib.Progress)) (o outcome, err error) {
		if o.Recording, err = value(c.Advance(ctx, sim, p, watch)); err == nil {
			o.State, err = sim.MarshalBinary()
		}
		return o, err
	})
	Do(sim.UnmarshalBinary(done.State))
	return &done.Recording
}

// Continue is [forcelib.Simulation.Continue], cached like [Run]. It moves sim on to the end of the experiment.
// To test a trained network on new trials:
//
//	sim := nb.Trained(e)
//	sim.Rewind()
//	run := nb.Continue(sim, signals.Trials(e, nil, trials))
func Continue(sim *forcelib.Simulation, e forcelib.Experiment) *forcelib.Result {
	type outcome struct {
		Result cache.Result
		State  []byte
	}
	vetSimulation(sim)
	vet(e)
	k := key.For("continue")
	k.Continued(sim, e)
	plot := liveRun(e)
	plot.start = sim.Now()
	compute := func(ctx context.Context, c forcelib.Checkpoint, watch func(forcelib.Progress)) (outcome, error) {
		result, err := c.Continue(ctx, sim, e, watch)
		if err != nil {
			return outcome{}, err
		}
		state, err := sim.MarshalBinary()
		return outcome{cache.Strip(result), state}, err
	}
	done := cached(k, plot, compute)
	Do(sim.UnmarshalBinary(done.State))
	return done.Result.Of(e)
}

package nb

import (
	"context"
	"errors"

	"example.org/spikeforce/forcelib"
)

// Advance is [forcelib.Simulation.Advance], cached like [Run]. Unlike [Try] it moves
// sim on, so one training gives both its recording and the trained network.
func Advance(sim *forcelib.Simulation, p forcelib.Phase) *forcelib.Recording {
	if sim == nil || sim.Step() == 0 {
		fail(errors.New("nb.Advance: the simulation is empty: make one with nb.Trained or Experiment.Start"))
	}
	type outcome struct {
		Recording forcelib.Recording
		State     []byte
	}
	k := keyFor("advance", enginePackage)
	k.phase(sim, p)
	done := cached(k, func(ctx context.Context, watch func(forcelib.Progress)) (o outcome, err error) {
		if o.Recording, err = value(sim.Advance(ctx, p, watch)); err == nil {
			o.State, err = sim.MarshalBinary()
		}
		return o, err
	})
	Do(sim.UnmarshalBinary(done.State))
	return &done.Recording
}

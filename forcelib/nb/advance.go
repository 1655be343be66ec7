package nb

import (
	"context"

	"example.org/spikeforce/forcelib"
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

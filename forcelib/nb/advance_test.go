package nb

import (
	"testing"

	"example.org/spikeforce/forcelib"
)

func TestAdvance(t *testing.T) {
	e := small()
	phase := forcelib.Phase{Duration: e.Train, Target: e.Target, Input: e.Input}
	plain := Must(e.Start())
	recording := Must(plain.Advance(t.Context(), phase))
	loadsAgain(t, []any{recording, Must(plain.MarshalBinary())}, func() []any {
		sim := Must(e.Start())
		recording := Advance(sim, phase)
		return []any{recording, Must(sim.MarshalBinary())}
	})
}

package forcelib

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"testing"
	"time"
)

// The whole state is compared, as the digest would miss the last bits of a voltage.
func TestPairsChangeNoBit(t *testing.T) {
	all := varied()
	large := small()["lif"] // It has several shards.
	large.Network.Size, large.Network.Noise = 1000, 1
	all["large"] = large
	for name, e := range all {
		e.Settle, e.Train = 5*ms, 0
		start := must(e.Trained(t.Context()))
		nudge := slices.Repeat([]float64{0.5}, e.Network.Size)

		// run trains for so many steps, and nudges the network at an odd step. Between phases it is cloned.
		run := func(record Record, phases ...time.Duration) []byte {
			s := start.Clone()
			for _, steps := range phases {
				p := Phase{Duration: steps * s.Step(), Target: e.Target, Input: e.Input, Record: record}
				must(s.Advance(t.Context(), p))
				if s.Steps-start.Steps == 101 {
					must(0, s.Nudge(nudge))
				}
				s = s.Clone()
			}
			s.EndTraining()
			return must(s.MarshalBinary())
		}
		paired := run(Record{}, 101, 300)
		if !bytes.Equal(paired, run(Record{Voltage: Probe{Neurons: First(1), Every: start.Step()}}, 101, 300)) {
			t.Errorf("%s: single steps give another state than pairs", name)
		}
		if !bytes.Equal(paired, run(Record{}, 1, 50, 50, 1, 2, 3, 37, 100, 157)) {
			t.Errorf("%s: cuts change the state", name)
		}
	}
}

// nanFrom is an input that is NaN from a time on.
type nanFrom time.Duration

func (nanFrom) Dim() int { return 1 }
func (s nanFrom) At(t float64, dst []float64) {
	dst[0] = 0
	if t >= time.Duration(s).Seconds() {
		dst[0] = math.NaN()
	}
}

func TestBadInputStopsEitherStepOfAPair(t *testing.T) {
	for _, bad := range []time.Duration{5, 6} {
		e := small()["lif"]
		step := e.WithDefaults().Network.Step
		e.Input = nanFrom(time.Hour)
		s := must(e.Start())
		_, err := s.Advance(t.Context(), Phase{Duration: ms, Input: nanFrom(bad * step)})
		if _, named := errors.AsType[*ParameterError](err); !named || s.Now() != (bad-1)*step {
			t.Errorf("an input that is NaN at step %d stops at %v with %v", bad, s.Now(), err)
		}
	}
}

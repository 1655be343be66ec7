package signals_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib/signals"
)

// Each component is compared with its definition: a half cosine of the given
// width around the middle of its slot, on a circle.
func TestHDTSFollowsItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		count := 2 + random.IntN(70)
		period := time.Duration(1+random.IntN(30000)) * time.Millisecond
		at := (random.Float64() - 0.5) * 200
		for width, clock := range map[float64]signals.Waveform{
			1: signals.HDTS(count, period), 2: signals.OverlappingHDTS(count, period),
		} {
			got := make([]float64, clock.Dim())
			for n := range got {
				got[n] = math.NaN()
			}
			clock.At(at, got)
			for n := range got {
				away := math.Abs(math.Remainder(at/period.Seconds()*float64(count)-float64(n)-0.5, float64(count)))
				want, slack := 0.0, 0.0
				if away < width/2 {
					want, slack = math.Cos(math.Pi*away/width), 1e-7
				}
				if !(math.Abs(got[n]-want) <= slack) {
					t.Fatalf("%+v at %g s: pulse %d is %g, want %g", clock, at, n, got[n], want)
				}
			}
		}
	}
}

func TestOverlappingHDTSWrapsRound(t *testing.T) {
	got := make([]float64, 4)
	signals.OverlappingHDTS(4, time.Second).At(0, got)
	if math.Abs(got[0]-math.Sqrt(0.5)) > 1e-15 || math.Abs(got[3]-math.Sqrt(0.5)) > 1e-15 || got[1] != 0 || got[2] != 0 {
		t.Errorf("at time 0: %v, want the first and last pulses at √½", got)
	}
}

func TestHDTSRefusesBadSettings(t *testing.T) {
	for want, clock := range map[string]signals.Waveform{
		"1 pulse":         signals.HDTS(-3, time.Second),
		"2 pulses":        signals.OverlappingHDTS(1, time.Second),
		"positive period": signals.HDTS(4, 0),
	} {
		if err := clock.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: error %v, want one naming %q", clock, err, want)
		}
		clock.At(1, make([]float64, clock.Dim())) // must not panic
	}
	if err := signals.HDTS(1, time.Second).Validate(); err != nil {
		t.Error(err)
	}
}

package nb

import (
	"reflect"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/fit"
	"example.org/spikeforce/forcelib/media"
)

func TestFitIsCachedByItsData(t *testing.T) {
	t.Setenv("FORCE_CACHE", t.TempDir())
	job := func(last float64) fit.Job {
		samples := forcelib.Series{Every: 25 * time.Millisecond, Dim: 1, Values: []float64{0, 1, 0, last}}
		return fit.Job{Target: media.Data{Series: samples, Names: []string{"x"}}, Size: 100}
	}
	first, again, other := Fit(job(-1)), Fit(job(-1)), Fit(job(-2))
	digest := first.Network.Simulation.Digest()
	if again.Network.Simulation.Digest() != digest || other.Network.Simulation.Digest() == digest {
		t.Error("the same data gave another network, or other data the same")
	}
	first.Network, again.Network = nil, nil
	if !reflect.DeepEqual(first, again) {
		t.Errorf("the stored result has %v, and the first had %v", again.Attempts, first.Attempts)
	}
}

package analysis

import (
	"fmt"
	"math"
	"time"

	"example.org/spikeforce/forcelib"
	"gonum.org/v1/gonum/floats"
)

// ReplayThreshold is the [ReplayError] under which a replay counts as correct.
const ReplayThreshold = 0.1

// ReplayError slides the target's first period along the output. Its value at t is the squared
// error of the output from t on against that period, as a share of the period's energy Σx².
// It dips towards 0 where a replay starts, and is 1 for silence.
func ReplayError(output forcelib.Series, target forcelib.Signal, period time.Duration) (forcelib.Series, error) {
	n, err := samplesInPeriod(output, target, period)
	if err != nil {
		return forcelib.Series{}, fmt.Errorf("replays: %w", err)
	}
	tune, err := readTarget(target, 0, output.Every, int(math.Round(n)))
	if err != nil {
		return forcelib.Series{}, fmt.Errorf("replays: %w", err)
	}
	energy := floats.Dot(tune.Values, tune.Values)
	if energy == 0 {
		return forcelib.Series{}, fmt.Errorf("replays: %w: the target is silent", ErrUndefined)
	}
	shares := newSlider(output.Len()).distances(output.Values, tune.Values, output.Dim)
	floats.Scale(1/energy, shares)
	return forcelib.Series{Start: output.Start, Every: output.Every, Dim: 1, Values: shares}, nil
}

// Replays gives the times at which the output starts a correct replay of the target's period:
// the bottom of each dip of [ReplayError] under [ReplayThreshold]. The network may keep
// its own tempo, but two replays overlap by a tenth of the period at most.
func Replays(output forcelib.Series, target forcelib.Signal, period time.Duration) ([]time.Duration, error) {
	e, err := ReplayError(output, target, period)
	if err != nil {
		return nil, err
	}
	gap := int(math.Ceil(0.9 * float64(period) / float64(e.Every)))
	var starts []time.Duration
	for i := 0; i < e.Len(); i++ {
		end := i
		for end < min(e.Len(), i+gap) && e.Values[end] < ReplayThreshold {
			end++
		}
		if end > i {
			bottom := i + floats.MinIdx(e.Values[i:end])
			starts = append(starts, e.Time(bottom))
			i = bottom + gap - 1
		}
	}
	return starts, nil
}

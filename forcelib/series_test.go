package forcelib

import (
	"math"
	"strings"
	"testing"
	"time"
)

func TestSeriesValidateNamesTheFault(t *testing.T) {
	const ms = time.Millisecond
	if err := (Series{Every: ms, Dim: 2, Values: []float64{1, 2}}).Validate(); err != nil {
		t.Error(err)
	}
	for want, s := range map[string]Series{
		"no samples":                {Every: ms, Values: []float64{1}},
		"3 values do not make":      {Every: ms, Dim: 2, Values: []float64{1, 2, 3}},
		"must be above 0":           {Dim: 1, Values: []float64{1}},
		"component 1 is NaN at 6ms": {Start: 5 * ms, Every: ms, Dim: 2, Values: []float64{1, 2, 3, math.NaN()}},
	} {
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

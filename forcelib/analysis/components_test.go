package analysis_test

import (
	"reflect"
	"testing"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
)

func TestComponents(t *testing.T) {
	s := forcelib.Series{Start: 5, Every: 2, Dim: 3, Values: []float64{1, 2, 3, 4, 5, 6}}
	got, err := analysis.Components(s, 2, 0)
	want := forcelib.Series{Start: 5, Every: 2, Dim: 2, Values: []float64{3, 1, 6, 4}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
	for _, k := range []int{-1, 3} {
		if _, err := analysis.Components(s, k); err == nil {
			t.Errorf("component %d was found", k)
		}
	}
}

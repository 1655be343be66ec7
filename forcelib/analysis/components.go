package analysis

import (
	"fmt"

	"example.org/spikeforce/forcelib"
)

// Components is a copy of s that has only the chosen components, in the order given.
func Components(s forcelib.Series, chosen ...int) (forcelib.Series, error) {
	part := forcelib.Series{Start: s.Start, Every: s.Every, Dim: len(chosen)}
	for _, k := range chosen {
		if k < 0 || k >= s.Dim {
			return forcelib.Series{}, fmt.Errorf("there is no component %d: the series has %d, counted from 0", k, s.Dim)
		}
	}
	for i := range s.Len() {
		for _, k := range chosen {
			part.Values = append(part.Values, s.Row(i)[k])
		}
	}
	return part, nil
}

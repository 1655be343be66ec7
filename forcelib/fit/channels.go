package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// channels are the sizes of a signal's components.
type channels struct {
	names    []string  // may be nil
	mean, sd []float64 // The sd of a constant channel is exactly 0.

	lowest, highest float64 // of all values
}

// measureChannels takes the parts together. At least one channel must vary.
func measureChannels(names []string, parts ...forcelib.Series) (channels, error) {
	dim := parts[0].Dim
	c := channels{names, make([]float64, dim), make([]float64, dim), math.Inf(1), math.Inf(-1)}
	for k := range dim {
		values := column(k, parts...)
		lo, hi := floats.Min(values), floats.Max(values)
		c.lowest, c.highest = min(c.lowest, lo), max(c.highest, hi)
		size := max(-lo, hi)
		if hi-lo <= 1e-14*size { // Anything less is rounding.
			c.mean[k] = lo
			continue
		}
		if size > 1e100 || size < 1e-100 {
			return c, fmt.Errorf("the values of %s reach %g, and must reach from 1e-100 to 1e100", c.name(k), size)
		}
		c.mean[k], c.sd[k] = scalar.MeanAndDeviation(values)
	}
	if floats.Max(c.sd) == 0 {
		return c, errors.New("it is constant, so there is nothing to learn")
	}
	return c, nil
}

// column is one component of all the parts, end to end.
func column(k int, parts ...forcelib.Series) (values []float64) {
	for _, part := range parts {
		values = append(values, part.Column(k)...)
	}
	return values
}

func (c channels) name(k int) string {
	if len(c.names) == 0 || c.names[k] == "" {
		return fmt.Sprint("channel ", k+1)
	}
	return fmt.Sprintf("channel %q", c.names[k])
}

// constants names the channels that do not vary.
func (c channels) constants() (names []string) {
	for k, sd := range c.sd {
		if sd == 0 {
			names = append(names, c.name(k))
		}
	}
	return names
}

// scales are what standardises the channels: their standard deviations, and 1 for a constant.
func (c channels) scales() []float64 {
	scales := slices.Clone(c.sd)
	for k, sd := range scales {
		if sd == 0 {
			scales[k] = 1
		}
	}
	return scales
}

// standardised is a copy of s, less the offsets and over the scales.
func standardised(s forcelib.Series, offsets, scales []float64) forcelib.Series {
	s.Values = slices.Clone(s.Values)
	for i := range s.Len() {
		floats.Sub(s.Row(i), offsets)
		floats.Div(s.Row(i), scales)
	}
	return s
}

func rootMeanSquare(values []float64) float64 {
	return math.Sqrt(floats.Dot(values, values) / float64(len(values)))
}

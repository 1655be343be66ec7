// Package sweep runs grids of experiments, on this machine or on a Slurm cluster.
//
// [Grid] crosses the levels of some axes into points, and a [Sweep] of them gives a [Table] of
// scores. Each point is stored in a folder as it ends, under a hash of its parameters, its signals
// and the engine's code. So a sweep that was killed, or given more points, computes only
// what is missing, and where a point was computed changes no bit of it.
package sweep

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/spikeforce/forcelib"
)

// An Axis is one thing that a sweep varies. Its name heads a column of the [Table].
type Axis struct {
	Name   string
	Levels []Level
}

// A Level is one value of an axis.
type Level struct {
	Label string
	Set   func(*forcelib.Experiment)
}

// Vary is the axis that calls set with each of the values, and labels them as they print.
func Vary[T any](name string, set func(*forcelib.Experiment, T), values ...T) Axis {
	axis := Axis{Name: name}
	for _, value := range values {
		axis.Levels = append(axis.Levels, Level{label(value), func(e *forcelib.Experiment) { set(e, value) }})
	}
	return axis
}

func label(value any) string {
	if x, ok := value.(float64); ok {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return fmt.Sprint(value)
}

// G is the axis "g", of Network.G.
func G(values ...float64) Axis {
	return Vary("g", func(e *forcelib.Experiment, g float64) { e.Network.G = g }, values...)
}

// Q is the axis "q", of Network.Q.
func Q(values ...float64) Axis {
	return Vary("q", func(e *forcelib.Experiment, q float64) { e.Network.Q = q }, values...)
}

// Size is the axis "size", of Network.Size.
func Size(values ...int) Axis {
	return Vary("size", func(e *forcelib.Experiment, n int) { e.Network.Size = n }, values...)
}

// Decay is the axis "decay_ms", of the synapse's decay time in milliseconds.
func Decay(ms ...float64) Axis {
	return Vary("decay_ms", func(e *forcelib.Experiment, ms float64) {
		e.Network.Synapse.Rise = e.WithDefaults().Network.Synapse.Rise
		e.Network.Synapse.Decay = time.Duration(math.Round(ms * float64(time.Millisecond)))
	}, ms...)
}

const seedAxis = "seed"

// Seeds is the axis "seed", of the seeds 0 to n−1. Heat maps average over it.
func Seeds(n int) Axis {
	seeds := make([]uint64, max(n, 0))
	for k := range seeds {
		seeds[k] = uint64(k)
	}
	return Vary(seedAxis, func(e *forcelib.Experiment, seed uint64) { e.Network.Seed = seed }, seeds...)
}

// A Point is an experiment with its place in a sweep.
type Point struct {
	Experiment forcelib.Experiment
	Axes       []string // the names of the axes
	Labels     []string // the point's level on each
}

// Grid is base at every combination of the axes' levels, which are set in the order given.
// The last axis changes fastest. Grids may be appended to one another.
func Grid(base forcelib.Experiment, axes ...Axis) []Point {
	points := []Point{{Experiment: base}}
	var names []string
	for _, axis := range axes {
		names = append(slices.Clip(names), axis.Name)
		var crossed []Point
		for _, p := range points {
			for _, level := range axis.Levels {
				next := Point{p.Experiment, names, append(slices.Clip(p.Labels), level.Label)}
				if level.Set != nil {
					level.Set(&next.Experiment)
				}
				crossed = append(crossed, next)
			}
		}
		points = crossed
	}
	return points
}

// place says where p lies, as in "g=5000, q=400".
func (p Point) place() string {
	settings := make([]string, len(p.Axes))
	for k, name := range p.Axes {
		settings[k] = name + "=" + p.Labels[k]
	}
	return strings.Join(settings, ", ")
}

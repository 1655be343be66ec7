package scalar

import (
	"math"
	"math/rand/v2"
)

// A ziggurat covers a falling density with layers of equal area (Marsaglia and Tsang, 2000).
// Layer 0 is the base, with the tail. The others are numbered from the top.
type ziggurat struct {
	density func(x float64) float64
	layers  []layer
}

// A layer is a rectangle. A random whole number picks a place along it.
type layer struct {
	unit   float32 // the width that the number counts
	inside uint32  // Smaller numbers are surely under the density.
	floor  float32 // the density at the far end
}

// Where the tails begin.
const (
	normalTail      = 3.442619855899
	exponentialTail = 7.69711747013104972
)

var (
	normal = newZiggurat(128, 1<<31, normalTail, 9.91256303526217e-3,
		func(x float64) float64 { return Exp(-0.5 * x * x) },
		func(y float64) float64 { return math.Sqrt(-2 * Log(y)) })
	exponential = newZiggurat(256, 1<<32, exponentialTail, 3.9496598225815571993e-3,
		func(x float64) float64 { return Exp(-x) },
		func(y float64) float64 { return -Log(y) })
)

// newZiggurat stacks layers of the given area, each with so many places along it.
func newZiggurat(count int, places, tail, area float64, density, inverse func(float64) float64) ziggurat {
	layers := make([]layer, count)
	base := area / density(tail)
	layers[0] = layer{float32(base / places), uint32(tail / base * places), 1}
	width := tail
	for i := count - 1; i > 0; i-- {
		above := 0.0
		if i > 1 {
			above = inverse(area/width + density(width))
		}
		layers[i] = layer{float32(width / places), uint32(above / width * places), float32(density(width))}
		width = above
	}
	return ziggurat{density, layers}
}

// under draws a height in layer i, and reports whether it is below the density at x.
func (z ziggurat) under(rng *rand.Rand, i uint64, x float64) bool {
	floor, ceiling := z.layers[i].floor, z.layers[i-1].floor
	return floor+float32(float32(rng.Float64())*(ceiling-floor)) < float32(z.density(x))
}

// Normal stands in for rng.NormFloat64.
func Normal(rng *rand.Rand) float64 {
	for {
		bits := rng.Uint64()
		place, i := float64(int32(bits)), bits>>32%128
		x := float64(place * float64(normal.layers[i].unit))
		switch {
		case math.Abs(place) < float64(normal.layers[i].inside):
			return x
		case i == 0:
			return math.Copysign(normalTail+beyondNormalTail(rng), x)
		case normal.under(rng, i, x):
			return x
		}
	}
}

// beyondNormalTail draws how far into the tail a normal number lies.
func beyondNormalTail(rng *rand.Rand) float64 {
	for {
		x := float64(-Log(rng.Float64()) * (1 / normalTail))
		if -2*Log(rng.Float64()) >= x*x {
			return x
		}
	}
}

// Exponential stands in for rng.ExpFloat64.
func Exponential(rng *rand.Rand) float64 {
	for {
		bits := rng.Uint64()
		place, i := uint32(bits), bits>>32%256
		x := float64(float64(place) * float64(exponential.layers[i].unit))
		switch {
		case place < exponential.layers[i].inside:
			return x
		case i == 0:
			return exponentialTail - Log(rng.Float64())
		case exponential.under(rng, i, x):
			return x
		}
	}
}

package signals

import (
	"math"
	"time"

	"example.org/spikeforce/forcelib/internal/format/recipe"
)

// Each signal that is plain data tells how it was made, so that an experiment can be written as JSON.

func (s sine) Recipe() any      { return recipe.Sine{Hz: s.hz} }
func (s triangle) Recipe() any  { return recipe.Triangle{Hz: s.hz} }
func (s vanDerPol) Recipe() any { return recipe.VanDerPol{Mu: s.mu} }
func (lorenz) Recipe() any      { return recipe.Lorenz{} }
func (s stack) Recipe() any     { return recipe.Stack{Of: s.parts} }
func (s sequence) Recipe() any  { return recipe.Sequence{Of: s.parts, Starts: s.starts} }
func (s noisy) Recipe() any     { return recipe.Noisy{Of: s.Signal, SD: s.sd, Seed: s.seed} }
func (f flashes) Recipe() any   { return recipe.Flashes{Samples: f.series, On: f.on} }
func (b box) Recipe() any       { return recipe.Box{From: b.from, To: b.to, Values: b.values} }

func (c chain) Recipe() any {
	return recipe.HDTS{Pulses: c.count, Period: c.period, Overlap: c.overlap}
}

func (g gaussians) Recipe() any {
	return recipe.GaussianHDTS{Pulses: g.count, Period: g.period, Sigma: g.sigma}
}

func (s *sampled) Recipe() any {
	if s.repeat {
		return recipe.Repeated(s.series)
	}
	return recipe.Sampled(s.series)
}

func (c combination) Recipe() any {
	if c.multiply {
		return recipe.Product{Of: c.parts}
	}
	return recipe.Sum{Of: c.parts}
}

func (s transformed) Recipe() any {
	switch {
	case s.speed != 1:
		return recipe.Speed{Of: s.Signal, Factor: s.speed}
	case s.delay != 0:
		return recipe.Shift{Of: s.Signal, Delay: time.Duration(math.Round(s.delay * 1e9))}
	}
	return recipe.Scale{Of: s.Signal, Factor: s.gain}
}

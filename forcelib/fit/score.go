package fit

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
)

// These are errors over the target's standard deviation.
const (
	goalError    = 0.12 // The search stops at this, which leaves a margin below the next.
	goodError    = 0.15 // Up to this, the network's own clock is kept, however well an external one would do.
	learnedError = 0.3  // Up to this, a channel is called learned.
)

// An exam is what a network did with learning off.
type exam struct {
	pieces      []piece // periods, or rounds of conditions
	linear      *piece  // the answer of a linear filter, if there is one
	spikes      []forcelib.Spike
	rate, drift float64
}

// A piece is a stretch of output with its target.
type piece struct{ target, output forcelib.Series }

// errors are those of a [Result], for some of an exam's pieces.
func (p *problem) errors(x exam, pieces ...piece) []float64 {
	dim := len(p.channels.sd)
	misses, spreads := make([]float64, dim), make([]float64, dim)
	for k := range dim {
		var target, output []float64
		for _, piece := range pieces {
			target = append(target, piece.target.Column(k)...)
			output = append(output, piece.output.Column(k)...)
		}
		floats.Sub(output, target)
		misses[k] = rootMeanSquare(output)
		spreads[k] = stat.PopStdDev(x.pieces[0].target.Column(k), nil)
		if floats.Min(target) == floats.Max(target) { // A held-out stretch can be flat.
			spreads[k] = p.channels.sd[k]
		}
	}
	if p.pooled() {
		return []float64{rootMeanSquare(misses) / rootMeanSquare(spreads)}
	}
	for k, spread := range spreads {
		if spread == 0 {
			misses[k], spreads[k] = 0, 1
		}
	}
	return floats.DivTo(misses, misses, spreads)
}

// correlation is Pearson's r over all times and channels, once the target's mean is taken from each channel of both.
// It is 0 for an output that never moves.
func (x exam) correlation() float64 {
	var target, output []float64
	first := x.pieces[0].target
	means, ones := make([]float64, first.Dim), make([]float64, first.Dim)
	for k := range means {
		means[k], ones[k] = stat.Mean(first.Column(k), nil), 1
	}
	for _, piece := range x.pieces {
		target = append(target, standardised(piece.target, means, ones).Values...)
		output = append(output, standardised(piece.output, means, ones).Values...)
	}
	r := stat.Correlation(target, output, nil)
	if math.IsNaN(r) {
		return 0
	}
	return r
}

// A grade ranks an attempt by its check.
type grade struct {
	worst    float64 // over the pieces and the channels
	typical  float64 // over the channels, where any error above 1 counts as 1
	external bool
}

// grade leaves out the channels that cannot be learned, so that they do not steer the search.
func (p *problem) grade(check exam, s Settings) grade {
	g := grade{external: s.ExternalClock}
	var counted []float64
	hopeless := p.hopeless()
	for _, piece := range check.pieces {
		for k, e := range p.errors(check, piece) {
			if hopeless || p.content.learnable(k) {
				g.worst = max(g.worst, e)
				counted = append(counted, min(e, 1))
			}
		}
	}
	g.typical = rootMeanSquare(counted)
	return g
}

func (g grade) goodEnough() bool { return g.worst <= goalError || g.external && g.worst <= goodError }

// class is 0 for a good result, 1 for one that is only learned, and 2 for the rest.
func (g grade) class() int {
	switch {
	case g.worst <= goodError:
		return 0
	case g.worst <= learnedError:
		return 1
	}
	return 2
}

// beats prefers the better class. Within a class that is learned, it prefers a network that keeps its own time.
func (g grade) beats(other grade) bool {
	switch {
	case g.class() != other.class():
		return g.class() < other.class()
	case g.class() == 2:
		return g.typical < other.typical
	case g.external != other.external:
		return other.external
	}
	return g.worst < other.worst
}

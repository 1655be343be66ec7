package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
	"example.org/spikeforce/forcelib/sweep"
)

// A mesh is one of the supplement's sweeps. It is made from a movie, or from nothing.
// Its coarse form is the one whose results are in data/sweeps.
type mesh struct {
	name, about string
	plain       func(coarse bool) (sweep.Sweep, error)
	ofMovie     func(coarse bool, movie forcelib.Signal) sweep.Sweep
}

var meshes = []mesh{
	{name: "s4", about: "Figure S4: LIF neurons over targets, synapses, G and Q; 8,160 runs", plain: learningMaps("lif")},
	{name: "s5", about: "Figure S5: the same for theta neurons", plain: learningMaps("theta")},
	{name: "s6", about: "Figure S6: the same for Izhikevich neurons", plain: learningMaps("izhikevich")},
	{name: "s7", about: "Figure S7: a 5 Hz sine over G and Q; 900 runs", plain: balance},
	{name: "s8", about: "Figure S8: three models over N, with 20 seeds; 780 runs", plain: convergence},
	{name: "s18ab", about: "Figure S18 A and B: a movie over the HDTS's frequency and amplitude; 120 runs",
		ofMovie: clockMaps},
	{name: "s18ab-4000", about: "The same with the caption's Q of 4,000, in place of 400; 120 runs",
		ofMovie: captionedClockMaps},
	{name: "s18d", about: "Figure S18 D: one network learns a movie and its HDTS; 100 runs", ofMovie: jointMap},
}

// learningMaps is Figure S4, S5 or S6.
func learningMaps(model string) func(coarse bool) (sweep.Sweep, error) {
	return func(coarse bool) (sweep.Sweep, error) {
		if coarse {
			return oneWholeMap(model)
		}
		return paper.Maps(model, paper.Mesh{}, paper.Mesh{})
	}
}

// oneWholeMap has the paper's mesh for the 5 Hz sine with the usual synapse, 6 × 6 of it for the other sines,
// and 3 × 3 for the tune.
func oneWholeMap(model string) (sweep.Sweep, error) {
	all, err := paper.Maps(model, paper.Mesh{}, paper.Mesh{})
	if err != nil {
		return all, err
	}
	six := []int{1, 4, 7, 10, 13, 16}
	three := []int{3, 8, 13} // These are the middles of the thirds.
	s, err := paper.Maps(model, paper.Mesh{G: six, Q: six}, paper.Mesh{G: three, Q: three})
	if err != nil {
		return s, err
	}
	inWholeMap := func(p sweep.Point) bool { return p.Labels[0] == "5 Hz" && p.Labels[1] == "2/20 ms" }
	whole := slices.DeleteFunc(all.Points, func(p sweep.Point) bool { return !inWholeMap(p) })
	place := slices.IndexFunc(s.Points, inWholeMap)
	s.Points = slices.Insert(slices.DeleteFunc(s.Points, inWholeMap), place, whole...)
	return s, nil
}

func balance(coarse bool) (sweep.Sweep, error) {
	qs := spaced(200, 18e3, 90)
	if coarse {
		qs = spaced(1e3, 18e3, 18)
	}
	return paper.Balance(spaced(1400, 14e3, 10), qs), nil
}

func convergence(coarse bool) (sweep.Sweep, error) {
	sizes := []int{2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192}
	if coarse {
		return paper.Convergence(sizes[:10], sizes[:12], 10), nil
	}
	return paper.Convergence(sizes, sizes, 20), nil
}

func clockMaps(coarse bool, movie forcelib.Signal) sweep.Sweep {
	if coarse {
		return paper.ClockMaps(movie, []float64{2, 4, 8, 16, 32, 64}, []float64{0.1, 0.4, 1})
	}
	return paper.ClockMaps(movie, []float64{1, 2, 3, 4, 6, 8, 12, 16, 24, 32}, spaced(0.1, 1, 10))
}

func captionedClockMaps(coarse bool, movie forcelib.Signal) sweep.Sweep {
	return clockMaps(coarse, movie).With(func(e *forcelib.Experiment) { e.Network.Q = 4e3 })
}

func jointMap(coarse bool, movie forcelib.Signal) sweep.Sweep {
	if coarse {
		return paper.JointMap(movie, []float64{0.01, 0.04, 0.07, 0.1}, []float64{0.1, 0.4, 0.7, 1})
	}
	return paper.JointMap(movie, spaced(0.01, 0.1, 10), spaced(0.1, 1, 10))
}

func (m mesh) build(ctx context.Context, coarse bool, target source) (sweep.Sweep, error) {
	if m.plain != nil && target.path != "" {
		return sweep.Sweep{}, misuse("%s has its own targets, and takes no --target", m.name)
	}
	if m.plain != nil {
		return m.plain(coarse)
	}
	clip, err := loadClip(ctx, target)
	if err != nil {
		return sweep.Sweep{}, err
	}
	fmt.Fprintf(target.remarks, "force: the movie is %s, played in 8 s\n", clip.Name)
	return m.ofMovie(coarse, signals.Scale(paper.Loop(clip, 8*time.Second), paper.MovieWhite)), nil
}

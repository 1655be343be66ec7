package main

import (
	"context"
	"fmt"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/sweep"
)

// A mesh is one of the supplement's sweeps in full. It is made from a movie, or from nothing.
type mesh struct {
	name, about string
	plain       func() (sweep.Sweep, error)
	ofMovie     func(movie forcelib.Signal) sweep.Sweep
}

var meshes = []mesh{
	{name: "s4", about: "Figure S4: LIF neurons over targets, synapses, G and Q; 8,160 runs", plain: fullMaps("lif")},
	{name: "s5", about: "Figure S5: the same for theta neurons", plain: fullMaps("theta")},
	{name: "s6", about: "Figure S6: the same for Izhikevich neurons", plain: fullMaps("izhikevich")},
	{name: "s7", about: "Figure S7: a 5 Hz sine over G and Q; 900 runs", plain: func() (sweep.Sweep, error) {
		return paper.Balance(spaced(1400, 14e3, 10), spaced(200, 18e3, 90)), nil
	}},
	{name: "s8", about: "Figure S8: three models over N, with 20 seeds; 780 runs", plain: func() (sweep.Sweep, error) {
		sizes := []int{2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192}
		return paper.Convergence(sizes, sizes, 20), nil
	}},
	{name: "s18ab", about: "Figure S18 A and B: a movie over the HDTS's frequency and amplitude; 120 runs", ofMovie: func(movie forcelib.Signal) sweep.Sweep {
		return paper.ClockMaps(movie, []float64{1, 2, 3, 4, 6, 8, 12, 16, 24, 32}, spaced(0.1, 1, 10))
	}},
	{name: "s18d", about: "Figure S18 D: one network learns a movie and its HDTS; 100 runs", ofMovie: func(movie forcelib.Signal) sweep.Sweep {
		return paper.JointMap(movie, spaced(0.01, 0.1, 10), spaced(0.1, 1, 10))
	}},
}

func fullMaps(model string) func() (sweep.Sweep, error) {
	return func() (sweep.Sweep, error) { return paper.Maps(model, paper.Mesh{}, paper.Mesh{}) }
}

func (m mesh) build(ctx context.Context, target source) (sweep.Sweep, error) {
	if m.plain != nil && target.path != "" {
		return sweep.Sweep{}, misuse("%s has its own targets, and takes no --target", m.name)
	} else if m.plain != nil {
		return m.plain()
	}
	clip, err := loadClip(ctx, target)
	if err != nil {
		return sweep.Sweep{}, err
	}
	fmt.Fprintf(target.remarks, "force: the movie is %s, played in 8 s\n", clip.Name)
	return m.ofMovie(paper.Loop(clip, 8*time.Second)), nil
}

package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/spikeforce/forcelib"
)

// MovieScores say how well a movie was replayed. Each is a correlation: 1 is perfect.
type MovieScores struct {
	// Paper is the paper's measure: the correlation across pixels, averaged over
	// frames. It ignores each frame's brightness and contrast, and gives credit
	// for whatever never moves.
	Paper float64
	// Baseline is what the target's mean frame, held still, gets by that measure.
	Baseline float64
	// Strict is the correlation over all pixels and times, once the target's mean
	// frame is taken from both movies. The mean frame gets 0.
	Strict float64
}

// ScoreMovie compares a replay with its target, frame by frame. A target frame of
// one shade has no pattern to match, and is left out of Paper and Baseline.
// A replayed frame of one shade scores 0.
func ScoreMovie(replay, target forcelib.Series) (MovieScores, error) {
	if err := checkMovies(replay, target); err != nil {
		return MovieScores{}, err
	}
	if replay.Len() != target.Len() {
		return MovieScores{}, fmt.Errorf("the replay has %d frames and the target %d", replay.Len(), target.Len())
	}
	mean := make([]float64, target.Dim)
	moves := false
	for i := range target.Len() {
		floats.AddScaled(mean, 1/float64(target.Len()), target.Row(i))
		moves = moves || !floats.Equal(target.Row(i), target.Row(0))
	}
	var scores MovieScores
	got, want := slices.Clone(replay.Values[:replay.Len()*replay.Dim]), slices.Clone(target.Values[:target.Len()*target.Dim])
	patterned := 0.0
	for i := range target.Len() {
		floats.Sub(got[i*len(mean):][:len(mean)], mean)
		floats.Sub(want[i*len(mean):][:len(mean)], mean)
		if !oneShade(target.Row(i)) {
			patterned++
			scores.Paper += likeness(replay.Row(i), target.Row(i))
			scores.Baseline += likeness(mean, target.Row(i))
		}
	}
	switch {
	case !moves:
		return MovieScores{}, fmt.Errorf("movie scores: %w: the target is a still picture", ErrUndefined)
	case patterned == 0:
		return MovieScores{}, fmt.Errorf("movie scores: %w: each frame of the target is of one shade", ErrUndefined)
	}
	return MovieScores{scores.Paper / patterned, scores.Baseline / patterned, likeness(got, want)}, nil
}

// AlignMovie gives the frames with which to compare a replay that keeps its own
// time. It cuts the replay into whole repetitions of the clip, and rotates the
// clip to fit each with the least squared error. That forgives one delay a
// repetition, but no wrong speed or order within it.
func AlignMovie(replay, clip forcelib.Series) (forcelib.Series, error) {
	if err := checkMovies(replay, clip); err != nil {
		return forcelib.Series{}, err
	}
	n, pixels := clip.Len(), clip.Dim
	if replay.Len()%n != 0 {
		return forcelib.Series{}, fmt.Errorf("the replay's %d frames are not whole repetitions of the clip's %d", replay.Len(), n)
	}
	aligned := forcelib.Series{Start: replay.Start, Every: replay.Every, Dim: pixels}
	frames := clip.Values[:n*pixels]
	var products mat.Dense
	for repetition := range slices.Chunk(replay.Values[:replay.Len()*pixels], len(frames)) {
		products.Mul(mat.NewDense(n, pixels, repetition), mat.NewDense(n, pixels, frames).T())
		fit := make([]float64, n)
		for shift := range fit {
			for i := range n {
				fit[shift] += products.At(i, (i+shift)%n)
			}
		}
		cut := floats.MaxIdx(fit) * pixels
		aligned.Values = append(append(aligned.Values, frames[cut:]...), frames[:cut]...)
	}
	return aligned, nil
}

func checkMovies(replay, target forcelib.Series) error {
	switch {
	case replay.Len() == 0 || target.Len() == 0:
		return fmt.Errorf("the replay has %d frames and the target %d: both need some", replay.Len(), target.Len())
	case replay.Dim != target.Dim:
		return fmt.Errorf("the replay has %d pixels and the target %d", replay.Dim, target.Dim)
	}
	if sum := floats.Sum(replay.Values) + floats.Sum(target.Values); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return errors.New("a pixel of the replay or the target is not finite")
	}
	return nil
}

// oneShade reports whether pixels differ by no more than rounding.
func oneShade(pixels []float64) bool { return floats.Max(pixels)-floats.Min(pixels) < 1e-12 }

// likeness is the correlation of two pictures, or 0 if one is blank.
func likeness(a, b []float64) float64 {
	if oneShade(a) || oneShade(b) {
		return 0
	}
	return stat.Correlation(a, b, nil)
}

package analysis_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
)

func film(pixels int, values ...float64) forcelib.Series {
	return forcelib.Series{Every: 40 * time.Millisecond, Dim: pixels, Values: values}
}

func TestScoreMovie(t *testing.T) {
	// The mean frame is (2, 1, 0), from which the frames depart by ±(0, 1, 0).
	target := film(3, 2, 2, 0, 2, 0, 0)
	baseline := math.Sqrt(3) / 2
	for name, c := range map[string]struct {
		replay        forcelib.Series
		paper, strict float64
	}{
		"exact":      {target, 1, 1},
		"mean frame": {film(3, 2, 1, 0, 2, 1, 0), baseline, 0},
		"swapped":    {film(3, 2, 0, 0, 2, 2, 0), 0.5, -1},
		"flickering": {film(3, 1, 1, -1, 3, 1, 1), 1, 0},
		"black":      {film(3, 0, 0, 0, 0, 0, 0), 0, 0},
	} {
		got, err := analysis.ScoreMovie(c.replay, target)
		if err != nil || !(math.Abs(got.Paper-c.paper)+math.Abs(got.Baseline-baseline)+math.Abs(got.Strict-c.strict) < 1e-12) {
			t.Errorf("%s: %+v, %v; want %g, %g, %g", name, got, err, c.paper, baseline, c.strict)
		}
	}
	fade := film(2, 0, 0, 0, 1)
	if got, err := analysis.ScoreMovie(fade, fade); err != nil || !(math.Abs(got.Paper-1) < 1e-12) {
		t.Errorf("a black frame of the target counts against an exact replay: %+v, %v", got, err)
	}
}

func TestScoreMovieRefusesWhatHasNoScore(t *testing.T) {
	good := film(2, 0, 1, 1, 0)
	for want, pair := range map[string][2]forcelib.Series{
		"need some":  {{}, good},
		"4 pixels":   {film(4, 0, 1, 1, 0), good},
		"1 frames":   {film(2, 0, 1), good},
		"not finite": {film(2, 0, 1, math.NaN(), 0), good},
		"still":      {good, film(2, 0, 1, 0, 1)},
		"one shade":  {good, film(2, 0, 0, 1, 1)},
	} {
		if _, err := analysis.ScoreMovie(pair[0], pair[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one naming %q", err, want)
		}
	}
}

func TestAlignMovieForgivesDelayButNotDisorder(t *testing.T) {
	const frames, pixels = 40, 30
	random := rand.New(rand.NewPCG(5, 6))
	clip, delayed, shuffled := film(pixels), film(pixels), film(pixels)
	for range frames * pixels {
		clip.Values = append(clip.Values, random.Float64())
	}
	for range 5 {
		delay := random.IntN(frames)
		for i, j := range random.Perm(frames) {
			delayed.Values = append(delayed.Values, clip.Row((i+delay)%frames)...)
			shuffled.Values = append(shuffled.Values, clip.Row(j)...)
		}
	}
	if got, err := analysis.AlignMovie(delayed, clip); err != nil || !slices.Equal(got.Values, delayed.Values) {
		t.Errorf("the delays were not found (error %v)", err)
	}
	aligned, _ := analysis.AlignMovie(shuffled, clip)
	if got, err := analysis.ScoreMovie(shuffled, aligned); err != nil || got.Strict > 0.3 {
		t.Errorf("shuffled frames score %+v, %v", got, err)
	}
	if _, err := analysis.AlignMovie(delayed.Between(0, time.Second), clip); err == nil {
		t.Error("a part of a repetition is accepted")
	}
}

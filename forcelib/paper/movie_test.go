package paper_test

import (
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/paper"
	"example.org/spikeforce/forcelib/signals"
)

func TestMovieFitsItsClockToTheClip(t *testing.T) {
	for frames, pulses := range map[int]int{2: 1, 25: 4, 190: 30, 200: 32, 750: 120} {
		length := time.Duration(frames) * 40 * time.Millisecond
		e, err := paper.Movie(forcelib.Series{Every: 40 * time.Millisecond, Dim: 3, Values: make([]float64, 3*frames)})
		if err != nil {
			t.Fatal(err)
		}
		if err := e.Validate(); err != nil {
			t.Errorf("%v: %v", length, err)
		}
		if white := 1 / e.Units.Scale[2]; white != paper.MovieWhite {
			t.Errorf("%v: white is %v within the network", length, white)
		}
		if e.Input.Dim() != pulses || signals.Period(e.Input) != length || e.Train < 9*length {
			t.Errorf("%v: %d pulses in %v, trained for %v; want %d pulses", length, e.Input.Dim(), signals.Period(e.Input), e.Train, pulses)
		}
	}
	if _, err := paper.Movie(forcelib.Series{}); err == nil {
		t.Error("a movie without frames is accepted")
	}
}

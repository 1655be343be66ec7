package signals

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// whistle is 0.1 s of one pitch, with a gain for each channel.
func whistle(rate int, hz float64, gains ...float64) Sound {
	sound := Sound{Rate: rate, Channels: len(gains)}
	for i := range rate / 10 {
		for _, gain := range gains {
			sound.Values = append(sound.Values, gain*math.Sin(2*math.Pi*hz*float64(i)/float64(rate)))
		}
	}
	return sound
}

func mustSpectrogram(t *testing.T, sound Sound) forcelib.Series {
	t.Helper()
	s, err := Spectrogram(sound)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSpectrogramAtAnyRate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		rate, band := 8000+random.IntN(90000), 5+random.IntN(80)
		s := mustSpectrogram(t, whistle(rate, SpectrogramTop*float64(band)/227, 0.3, -0.3))
		if s.Len() != 50 || s.Dim != 228 || floats.Max(s.Values) != 1 {
			t.Fatalf("%d Hz: %d×%d, maximum %v", rate, s.Len(), s.Dim, floats.Max(s.Values))
		}
		// In magnitude, a Hann window leaks one half into each neighbour and nothing further.
		want := make([]float64, s.Dim)
		copy(want[band-1:], []float64{0.5, 1, 0.5})
		if d := floats.Distance(s.Row(25), want, math.Inf(1)); d > 0.03 {
			t.Errorf("%d Hz, band %d: off by %v", rate, band, d)
		}
	}
}

func TestSpectrogramRefusals(t *testing.T) {
	for _, c := range []struct {
		want  string
		sound Sound
	}{
		{"sample rate", Sound{}},
		{"silent", whistle(8000, 440, 0)},
		{"silent", whistle(8000, 440, 1.0/(1<<15))},
		{"silent", Sound{8000, 1, slices.Repeat([]float64{0.3}, 800)}},
		{"window", Sound{8000, 1, []float64{0, 1}}},
		{"NaN", whistle(8000, 440, math.NaN())},
		{"full scale is 1", whistle(8000, 440, 1e200)},
	} {
		if _, err := Spectrogram(c.sound); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func TestResynthesisHasTheSpectrogram(t *testing.T) {
	song := GeneratedSong()
	if song.Duration() != 4500*time.Millisecond {
		t.Errorf("the generated song lasts %v", song.Duration())
	}
	song.Values = song.Values[:song.Rate]
	want := mustSpectrogram(t, song)
	sound, err := Resynthesize(t.Context(), want)
	if err != nil || sound.Duration() != time.Second {
		t.Fatalf("got %v of sound, %v", sound.Duration(), err)
	}
	if r := stat.Correlation(mustSpectrogram(t, sound).Values, want.Values, nil); !(r > 0.98) {
		t.Errorf("correlation %v", r)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Resynthesize(ctx, want); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
	floats.Scale(-1, want.Values)
	if sound, err := Resynthesize(t.Context(), want.Between(0, time.Second/10)); err != nil || floats.Norm(sound.Values, 1) != 0 {
		t.Errorf("negative magnitudes are not silent (error %v)", err)
	}
	want.Values[0] = math.NaN()
	for _, bad := range []forcelib.Series{{}, {Dim: 228}, want} {
		if _, err := Resynthesize(t.Context(), bad); err == nil {
			t.Errorf("accepted %d×%d", bad.Len(), bad.Dim)
		}
	}
}

func TestTonesFollowTheirEnvelopes(t *testing.T) {
	envelopes := forcelib.Series{Start: time.Hour, Every: 100 * time.Millisecond, Dim: 2, Values: []float64{1, -2, 1, -2, 0, 1, 0, 1}}
	sound, err := Tones(envelopes, []float64{440, 880})
	if err != nil || sound.Duration() != 400*time.Millisecond || floats.Norm(sound.Values, math.Inf(1)) > 1 {
		t.Fatalf("got %v of sound, %v", sound.Duration(), err)
	}
	s := mustSpectrogram(t, sound)
	if first, second := s.Row(25), s.Row(150); first[10] < 0.9 || first[20] > 0.01 || second[10] > 0.01 || second[20] < 0.9 {
		t.Errorf("440 Hz: %v then %v; 880 Hz: %v then %v", first[10], second[10], first[20], second[20])
	}
	for _, hz := range [][]float64{nil, {440}, {440, 0}, {440, 4000}, {440, math.NaN()}} {
		if _, err := Tones(envelopes, hz); err == nil {
			t.Errorf("accepted the pitches %v", hz)
		}
	}
}

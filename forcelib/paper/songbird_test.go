package paper

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/analysis"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// songFile writes the generated song, cut or padded with silence to a length and played at a rate.
func songFile(t *testing.T, rate int, seconds, gain float64) string {
	t.Helper()
	sound := signals.Sound{Rate: rate, Channels: 1, Values: make([]float64, int(seconds*float64(rate)))}
	for i := range copy(sound.Values, signals.GeneratedSong().Values) {
		sound.Values[i] *= gain
	}
	file, err := media.EncodeWAV(sound)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "song.wav")
	if err := os.WriteFile(path, file, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestHVCChainFitsTheSong(t *testing.T) {
	for seconds, pulses := range map[float64]int{1: 100, 2.347: 235, 30: 3000} {
		song, err := LoadSong(t.Context(), songFile(t, 2000, seconds, 1))
		if err != nil {
			t.Fatal(err)
		}
		exp := Songbird(song)
		period := signals.Period(exp.Target)
		if err := exp.Validate(); err != nil || exp.Input.Dim() != pulses || signals.Period(exp.Input) != period || exp.Train < 10*period {
			t.Errorf("%v s: %d pulses in %v for a song of %v, trained for %v; error %v", seconds, exp.Input.Dim(), signals.Period(exp.Input), period, exp.Train, err)
		}
	}
}

func TestSongRefusals(t *testing.T) {
	for want, path := range map[string]string{
		"song.wav lasts 900ms": songFile(t, 2000, 0.9, 1),
		"from 1 s to 30 s":     songFile(t, 2000, 31, 1),
		"silent":               songFile(t, 2000, 2, 0),
		"absent.wav":           "absent.wav",
	} {
		if _, err := LoadSong(t.Context(), path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if Songbird(Song{}).Validate() == nil {
		t.Error("an empty song makes a valid experiment")
	}
}

func TestFinchSongSaysWhenItIsGenerated(t *testing.T) {
	path := songFile(t, 2000, 0.5, 1)
	song, err := finchSong(t.Context(), func(string) (string, bool) { return path, true })
	if err != nil || song.Generated || song.Spectrogram.Len() != 750 {
		t.Errorf("with three recordings: %q, %d frames, error %v", song.Source, song.Spectrogram.Len(), err)
	}
	song, err = finchSong(t.Context(), func(name string) (string, bool) { return path, !strings.Contains(name, "samba") })
	if err != nil || !song.Generated || !strings.Contains(song.Source, "generated") {
		t.Errorf("with one missing: %q, error %v", song.Source, err)
	}
}

func TestSongIsLearnedAndNeedsHVC(t *testing.T) {
	song, err := LoadSong(t.Context(), songFile(t, 22050, 1, 1))
	if err != nil {
		t.Fatal(err)
	}
	exp := Songbird(song)
	exp.Network.Size, exp.Train = 400, 4*time.Second
	sim, err := exp.Trained(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	score := func(input forcelib.Signal) float64 {
		test, err := sim.Clone().Advance(t.Context(), forcelib.Phase{Duration: time.Second, Input: input})
		if err != nil {
			t.Fatal(err)
		}
		r, err := analysis.Correlation(test.Output, exp.Target)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	if with, without := score(exp.Input), score(nil); with < 0.8 || without > 0.3 {
		t.Errorf("correlation %.2f with HVC, and %.2f without", with, without)
	}
}

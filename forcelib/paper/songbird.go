package paper

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/system/checkout"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// A Song is what the network of Figure 4 learns.
type Song struct {
	Spectrogram forcelib.Series // as [signals.Spectrogram] gives it
	Source      string          // where the sound is from, in words for the user
	Generated   bool            // whether it is synthetic
}

// LoadSong reads a sound of 1 to 30 s, as [media.ReadSound] does. For the path "" it takes the zebra finch
// recordings of docs/recordings.md if they have been fetched, and otherwise [signals.GeneratedSong].
func LoadSong(ctx context.Context, path string) (Song, error) {
	if path == "" {
		return finchSong(ctx, checkout.Find)
	}
	sound, err := media.ReadSound(ctx, path)
	if err != nil {
		return Song{}, err
	}
	return newSong(sound, filepath.Base(path))
}

// finchSong joins the three recordings, which have one format.
func finchSong(ctx context.Context, find func(name string) (string, bool)) (Song, error) {
	var bout signals.Sound
	for _, name := range []string{"bells", "samba", "flashcam"} {
		path, found := find("data/recordings/" + name + ".wav")
		if !found {
			song, err := newSong(signals.GeneratedSong(), "a generated song, as the recordings have not been fetched")
			song.Generated = true
			return song, err
		}
		sound, err := media.ReadSound(ctx, path)
		if err != nil {
			return Song{}, fmt.Errorf("%w; scripts/recordings.py fetches it again", err)
		}
		sound.Values = append(bout.Values, sound.Values...)
		bout = sound
	}
	return newSong(bout, "three zebra finch recordings from Sound Analysis Pro, joined")
}

func newSong(sound signals.Sound, source string) (Song, error) {
	// An encoder's padding can make a sound that was cut to 30 s a little longer.
	if d := sound.Duration().Round(time.Millisecond); d < time.Second || d > 30100*time.Millisecond {
		return Song{}, fmt.Errorf("%s lasts %v, but a song must last from 1 s to 30 s", source, d)
	}
	spectrogram, err := signals.Spectrogram(sound)
	if err != nil {
		return Song{}, fmt.Errorf("%s: %w", source, err)
	}
	return Song{Spectrogram: spectrogram, Source: source}, nil
}

// Songbird is the experiment of Figure 4: a chain of HVC pulses drives 1,000 RA neurons, which
// learn a song's spectrogram. The chain has as many pulses of about 10 ms as fill the song.
// Training lasts the paper's 50 s, or ten repetitions if that is longer.
func Songbird(song Song) forcelib.Experiment {
	const pulse = 10 * time.Millisecond
	ra := forcelib.Izhikevich()
	ra.VThreshold, ra.A, ra.D = -40, 0.002, 100
	target := signals.Repeated(song.Spectrogram)
	period := signals.Period(target)
	return forcelib.Experiment{
		Network: forcelib.Network{Neuron: ra, Size: 1000, G: 1.3e4, Q: 1e3, InputGain: 8e3},
		Target:  target,
		Input:   signals.HDTS(int(period.Round(pulse)/pulse), period),
		RLS:     forcelib.RLS{Every: 4 * time.Millisecond, InitialP: 2},
		Settle:  time.Second, Train: max(50*time.Second, 10*period), Test: 50 * time.Second,
	}
}

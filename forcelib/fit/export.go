package fit

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"example.org/spikeforce/forcelib/internal/system/atomicfile"
	"example.org/spikeforce/forcelib/media"
	"example.org/spikeforce/forcelib/signals"
)

// Save writes the output to a file. A name that ends in .csv or .npz gets the samples, as in [media.SaveSeries].
// If all conditions were played, .npz has them as conditions × time × channels.
// A song or a melody can also be written as .wav, and a movie as .gif.
func (p *Playback) Save(ctx context.Context, path string) error {
	var data []byte
	var err error
	ending := strings.ToLower(filepath.Ext(path))
	switch {
	case ending == ".wav":
		data, err = p.wav(ctx)
	case ending == ".gif":
		data, err = p.gif()
	case ending == ".npz" && p.Conditions != nil:
		return media.SaveConditions(path, p.Conditions)
	default:
		return media.SaveSeries(path, p.Output, p.layout.Names...)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.WriteBytes(path, data)
}

func (p *Playback) wav(ctx context.Context) ([]byte, error) {
	var sound signals.Sound
	var err error
	switch p.layout.Format {
	case spectrogramFormat:
		sound, err = signals.Resynthesize(ctx, p.Output)
	case melodyFormat:
		var scale signals.Melody
		scale, err = signals.ParseMelody(strings.Join(p.layout.Names, " "))
		if err == nil {
			sound, err = signals.Tones(p.Output, scale.Pitches())
		}
	default:
		err = errors.New("only a song or a melody can be written as WAV: use .csv or .npz")
	}
	if err != nil {
		return nil, err
	}
	return media.EncodeWAV(sound)
}

func (p *Playback) gif() ([]byte, error) {
	l := p.layout
	if l.Height == 0 {
		return nil, errors.New("only a movie can be written as GIF: use .csv or .npz")
	}
	const width = 256 // pixels, at least
	clip := media.Clip{Name: "Output", Height: l.Height, Width: l.Width, Frames: l.grey(p.Output)}
	return media.GIF(min(16, (width+l.Width-1)/l.Width), clip)
}

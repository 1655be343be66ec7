package media

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/wav"
	"example.org/spikeforce/forcelib/signals"
)

// ReadSound reads a WAV file of any sample rate and channel count, holding integers of 8 to 32 bits or floats
// of 32 or 64, and through ffmpeg the first sound in any other file. A file that is cut short is an error.
func ReadSound(ctx context.Context, path string) (signals.Sound, error) {
	sound, err := readSound(ctx, path)
	if err != nil {
		return signals.Sound{}, fmt.Errorf("%s: %w", path, err)
	}
	return sound, nil
}

func readSound(ctx context.Context, path string) (signals.Sound, error) {
	f, err := openFile(path)
	if err != nil {
		return signals.Sound{}, errors.Unwrap(err)
	}
	defer f.close()
	sound, err := wav.Open(f, f.Size())
	if errors.As(err, new(wav.Other)) {
		var c contents
		c, err = probe(ctx, path)
		if err == nil {
			sound, err = decodeSound(ctx, path, c)
		}
	}
	if err != nil {
		return signals.Sound{}, err
	}
	return sound.Sound()
}

// decodeSound has ffmpeg make a WAV file in memory.
func decodeSound(ctx context.Context, path string, c contents) (*wav.File, error) {
	if !c.audio {
		return nil, errors.New("it is not a WAV file, and ffmpeg finds no sound in it")
	}
	if err := arrays.Room(c.seconds * c.audioPerSecond); err != nil {
		return nil, err
	}
	var decoded bytes.Buffer
	keep := func(r *bufio.Reader) error {
		n, err := io.Copy(&decoded, io.LimitReader(r, 4*arrays.MaxValues+1<<12))
		if n > 4*arrays.MaxValues {
			return tooLong{arrays.Room(float64(n) / 4)}
		}
		return err
	}
	err := decodeWith(ctx, path, keep, nil, "-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32le", "-f", "wav")
	if err != nil {
		return nil, err
	}
	sound, err := wav.Open(bytes.NewReader(decoded.Bytes()), int64(decoded.Len()))
	if err != nil {
		return nil, err
	}
	return sound, c.checkLength(float64(sound.Samples) / float64(sound.Rate))
}

// EncodeWAV returns a sound as a 16-bit WAV file. Values beyond ±1 are clipped.
func EncodeWAV(sound signals.Sound) ([]byte, error) { return wav.Encode(sound) }

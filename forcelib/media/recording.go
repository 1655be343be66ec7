package media

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"example.org/spikeforce/forcelib/internal/system/memory"
	"example.org/spikeforce/forcelib/signals"
)

// ReadSound reads a WAV file of any sample rate and channel count, holding integers of 8 to 32 bits or floats
// of 32 or 64, and through ffmpeg the first sound in any other file. A WAV file that is cut short is an error.
func ReadSound(ctx context.Context, path string) (signals.Sound, error) {
	sound, err := readWAV(path)
	if errors.As(err, new(otherSound)) {
		var c contents
		if c, err = probe(ctx, path); err == nil {
			sound, err = decodeSound(ctx, path, c)
		}
	}
	if err != nil {
		return signals.Sound{}, fmt.Errorf("%s: %w", path, err)
	}
	return sound, nil
}

func decodeSound(ctx context.Context, path string, c contents) (sound signals.Sound, err error) {
	if !c.audio {
		return sound, errors.New("it is not a WAV file, and ffmpeg finds no sound in it")
	}
	if err := room(c.seconds * c.audioPerSecond); err != nil {
		return sound, err
	}
	var wav bytes.Buffer
	err = decodeWith(ctx, path, func(r *bufio.Reader) error {
		n, err := io.Copy(&wav, io.LimitReader(r, 4*maxValues+1<<12))
		if n > 4*maxValues {
			return tooLong{room(float64(n) / 4)}
		}
		return err
	}, "-map", "0:a:0", "-map_metadata", "-1", "-c:a", "pcm_f32le", "-f", "wav")
	if err != nil {
		return sound, err
	}
	return decodeWAV(wav.Bytes())
}

// readRecording reads a file that is no table or array: as a video if it has one, and otherwise as a sound.
func readRecording(ctx context.Context, path string, wav bool, o Options) (Data, error) {
	var sound signals.Sound
	err := error(errNotWAV)
	if wav {
		sound, err = readWAV(path)
	}
	if errors.As(err, new(otherSound)) {
		switch c, probeErr := probe(ctx, path); {
		case probeErr != nil:
			return Data{}, fmt.Errorf("it is no table, array or plain WAV file; for other sounds and videos, %w", probeErr)
		case c.video:
			return readFrames(ctx, path, c, o)
		case !c.audio:
			return Data{}, errors.New("it is no table or array (NPY, NPZ, or MAT of level 5), and ffmpeg finds no sound or video in it")
		default:
			sound, err = decodeSound(ctx, path, c)
		}
	}
	d := Data{Format: "audio"}
	if err == nil {
		err = d.atRate(float64(sound.Rate), sound.Channels, sound.Values)
	}
	return d, err
}

func readFrames(ctx context.Context, path string, c contents, o Options) (Data, error) {
	if c.seconds > longestVideo.Seconds()+1 {
		return Data{}, fmt.Errorf("%w (all of it would need %s of memory)", errLongVideo, memory.Text(8*c.seconds/frameTime.Seconds()*float64(o.Height*o.Width)))
	}
	clip, err := blankClip(path, o.Height, o.Width)
	if err == nil {
		err = clip.decode(ctx, path)
	}
	d := Data{Series: clip.Frames, Format: "video", Rate: 1 / frameTime.Seconds(), Height: o.Height, Width: o.Width}
	d.note("took its picture, in grey at %d×%d pixels and %g frames a second, divided by the brightest", o.Height, o.Width, d.Rate)
	return d, err
}

package media

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"example.org/spikeforce/forcelib/internal/format/picture"
	"example.org/spikeforce/forcelib/internal/format/wav"
	"example.org/spikeforce/forcelib/internal/system/memory"
)

// readRecording reads what is no table or array: as pictures, as a video if it has one, and otherwise as a sound.
func (r *reading) readRecording(f *file) error {
	if r.o.Time != "" || r.o.TimeColumn != "" || r.o.TimeUnit != 0 || r.o.Axes != "" {
		r.note("it is no table or array, so --time, --time-unit, --time-along and --axes do not apply")
	}
	if f.isFolder || picture.IsTIFF(f.head) {
		return r.readPictures(f)
	}
	sound, err := wav.Open(f, f.Size())
	if errors.As(err, new(wav.Other)) {
		if err := unreadByName(f.path); err != nil {
			return err
		}
		c, probeErr := probe(r.ctx, f.path)
		switch {
		case errors.Is(probeErr, errNoFFmpeg):
			return fmt.Errorf("%s, and no plain WAV file; for other sounds and videos, %w", f.notTable(), probeErr)
		case probeErr != nil:
			return probeErr
		case c.video:
			return r.readVideo(f.path, c)
		case !c.audio:
			return fmt.Errorf("%s, and ffmpeg finds no sound or video in it", f.notTable())
		}
		sound, err = decodeSound(r.ctx, f.path, c)
	}
	if err != nil {
		return err
	}
	r.Format = "audio"
	return r.take(record{samples: sound.Samples, width: sound.Channels, rate: float64(sound.Rate), read: sound.Read})
}

// blankFrames is a clip of the size that is asked for, or of the paper's.
func (r *reading) blankFrames(format string) (Clip, error) {
	r.Format, r.Height, r.Width = format, cmp.Or(r.o.Height, 30), cmp.Or(r.o.Width, 64)
	return blankClip("", r.Height, r.Width)
}

func (r *reading) readVideo(path string, c contents) error {
	clip, err := r.blankFrames("video")
	if err != nil {
		return err
	}
	var from, to time.Duration
	if r.o.From != nil {
		from = max(*r.o.From, 0)
	}
	seconds := c.seconds - from.Seconds()
	if r.o.To != nil {
		to = max(*r.o.To, time.Nanosecond)
		seconds = min(seconds, (to - from).Seconds())
	}
	if seconds > longestVideo.Seconds()+1 {
		bytes := 8 * seconds * frameRate * float64(clip.Frames.Dim)
		return fmt.Errorf("%w (all of it would need %s of memory)", errLongVideo, memory.Text(bytes))
	}
	if r.o.wantsStretch() && c.seconds > 0 && seconds <= 0 {
		return fmt.Errorf("--from and --to leave no frames: it lasts %g s", c.seconds)
	}
	if err := clip.decode(r.ctx, path, c, from, to); err != nil {
		return err
	}
	r.note("took its picture, in grey at %d×%d pixels and %g frames a second, divided by the brightest",
		r.Height, r.Width, frameRate)
	if c.frameRate > frameRate {
		r.note("averaged its frames, of which it has %g a second", c.frameRate)
	}
	frames := clip.Frames
	read := func(from, to int, columns []int) ([]float64, error) {
		return block{frames.Dim, frames.Values[from*frames.Dim : to*frames.Dim]}.only(columns), nil
	}
	return r.take(record{samples: frames.Len(), width: frames.Dim, rate: frameRate, start: from.Seconds(), read: read})
}

package media

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/picture"
)

// longestVideo bounds the memory that a whole film, given by mistake, can take.
const longestVideo = 5 * time.Minute

// fastestVideo bounds the work that a wrong frame rate in a header can cause.
const fastestVideo = 10_000

// ReadVideo decodes a local video file to grey frames of the given size, 25 a second: faster
// frames are averaged. The whole picture is kept, whatever its shape, and the clip is divided
// by its brightest pixel. It may last up to five minutes.
//
// It runs ffmpeg: the one on PATH, else the one that the project's set-up
// installs. ffmpeg only decodes, in its bit-exact mode. The shrinking is done
// here, without rounding, so that different builds give the same frames.
func ReadVideo(ctx context.Context, path string, height, width int) (Clip, error) {
	clip, err := blankClip(filepath.Base(path), height, width)
	var c contents
	if err == nil {
		c, err = probe(ctx, path)
	}
	if err == nil {
		err = clip.decode(ctx, path, c, 0, 0)
	}
	if err != nil {
		return Clip{}, fmt.Errorf("reading video %s: %w", path, err)
	}
	return clip, nil
}

// decode reads a video from one time to another, or with 0 to its end.
func (c *Clip) decode(ctx context.Context, path string, video contents, from, to time.Duration) error {
	var stretch []string
	if from > 0 {
		stretch = append(stretch, "-ss", fmt.Sprintf("%.6f", from.Seconds()))
	}
	if to > 0 {
		stretch = append(stretch, "-t", fmt.Sprintf("%.6f", (to-from).Seconds()))
	}
	even := fmt.Sprintf("setpts=PTS-STARTPTS,fps=%g", min(max(video.frameRate, frameRate), fastestVideo))
	err := decodeWith(ctx, path, c.readY4M, stretch, "-map", "0:V:0", "-vf", even,
		"-sws_flags", "area+accurate_rnd+bitexact", "-pix_fmt", "yuv420p", "-f", "yuv4mpegpipe")
	if errors.Is(err, errNoStream) {
		return errors.New("it holds no moving picture")
	}
	if err != nil {
		return err
	}
	if to > 0 {
		video.seconds = min(video.seconds, to.Seconds())
	}
	return video.checkLength((from + c.Duration()).Seconds())
}

var errLongVideo error = tooLong{fmt.Errorf("it lasts over %v: take a scene with --from and --to", longestVideo)}

// readY4M takes the brightness of each frame in a 4:2:0 YUV4MPEG2 stream, and averages it over the clip's frames.
func (c *Clip) readY4M(r *bufio.Reader) error {
	header, _ := r.ReadString('\n')
	var width, height, frames, seconds int
	_, err := fmt.Sscanf(header, "YUV4MPEG2 W%d H%d F%d:%d", &width, &height, &frames, &seconds)
	if err != nil || min(width, height, frames, seconds) < 1 {
		return errors.New("it holds no frames")
	}
	if float64(width)*float64(height) > picture.MaxPixels {
		return tooLong{fmt.Errorf("its frames have %d×%d pixels, and may have %d", height, width, picture.MaxPixels)}
	}
	black := 16.0
	if strings.Contains(header, "XCOLORRANGE=FULL") {
		black = 0
	}

	// In ticks of which a second has 25 times frames, both kinds of frame last a whole number.
	theirs, ours := int(frameRate)*seconds, frames
	mean, filled := make([]float64, c.Frames.Dim), 0
	frame := make([]byte, width*height+2*((width+1)/2)*((height+1)/2))
	for n := 1; ; n++ {
		if _, err := r.ReadString('\n'); err == io.EOF {
			break
		}
		if c.Duration() >= longestVideo {
			return errLongVideo
		}
		if _, err := io.ReadFull(r, frame); err != nil {
			return fmt.Errorf("frame %d: %w", n, err)
		}
		if len(c.Frames.Values) >= arrays.MaxValues {
			return tooLong{arrays.Room(float64(len(c.Frames.Values) + c.Frames.Dim))}
		}
		small := shrink(frame, height, width, c.Height, c.Width)
		for left := theirs; left > 0; {
			ticks := min(left, ours-filled)
			left, filled = left-ticks, filled+ticks
			for k, shade := range small {
				mean[k] = between(mean[k], max(shade-black, 0), float64(ticks)/float64(filled))
			}
			if filled == ours {
				c.Frames.Values, filled = append(c.Frames.Values, mean...), 0
			}
		}
	}
	if 2*filled >= ours {
		c.Frames.Values = append(c.Frames.Values, mean...)
	}
	return c.finish()
}

// finish divides the clip by its brightest pixel.
func (c *Clip) finish() error {
	if c.Frames.Len() < 2 {
		return errors.New("it holds fewer than two frames")
	}
	brightest := floats.Max(c.Frames.Values)
	if brightest <= 0 {
		return errors.New("it is black throughout")
	}
	for i := range c.Frames.Values {
		c.Frames.Values[i] /= brightest
	}
	return nil
}

// shrink resizes a picture by area: each result is the mean of the part of the picture that it covers.
func shrink[T byte | float32 | float64](pixels []T, height, width, toHeight, toWidth int) []float64 {
	means := make([]float64, toHeight*toWidth)
	band := make([]float64, width)
	for row := range toHeight {
		clear(band)
		for y := row * height / toHeight; y*toHeight < (row+1)*height; y++ {
			share := overlap(y, height, row, toHeight)
			for x, shade := range pixels[y*width : (y+1)*width] {
				band[x] += float64(share * float64(shade))
			}
		}
		for column := range toWidth {
			sum := 0.0
			for x := column * width / toWidth; x*toWidth < (column+1)*width; x++ {
				sum += float64(overlap(x, width, column, toWidth) * band[x])
			}
			means[row*toWidth+column] = sum / float64(height*width)
		}
	}
	return means
}

// overlap is what part i of m shares with part j of n, on a line of length m·n.
func overlap(i, m, j, n int) float64 { return float64(min((i+1)*n, (j+1)*m) - max(i*n, j*m)) }

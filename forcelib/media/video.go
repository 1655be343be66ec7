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
)

// longestVideo bounds the memory that a whole film, given by mistake, can take.
const longestVideo = 5 * time.Minute

// ReadVideo decodes a local video file to grey frames of the given size, 25 a
// second. The whole picture is kept, whatever its shape, and the clip is divided
// by its brightest pixel. It may last up to five minutes.
//
// It runs ffmpeg: the one on PATH, else the one that the project's set-up
// installs. ffmpeg only decodes, in its bit-exact mode. The shrinking is done
// here, in integers, so that different builds give the same frames.
func ReadVideo(ctx context.Context, path string, height, width int) (Clip, error) {
	clip, err := blankClip(filepath.Base(path), height, width)
	if err == nil {
		err = clip.decode(ctx, path)
	}
	if err != nil {
		return Clip{}, fmt.Errorf("reading video %s: %w", path, err)
	}
	return clip, nil
}

func (c *Clip) decode(ctx context.Context, path string) error {
	err := decodeWith(ctx, path, c.readY4M, "-map", "0:V:0", "-vf", fmt.Sprintf("setpts=PTS-STARTPTS,fps=%d", time.Second/frameTime),
		"-sws_flags", "area+accurate_rnd+bitexact", "-pix_fmt", "yuv420p", "-f", "yuv4mpegpipe")
	if errors.Is(err, errNoStream) {
		return errors.New("it holds no moving picture")
	}
	return err
}

var errLongVideo = error(tooLong{fmt.Errorf("it lasts over %v: cut out a scene first", longestVideo)})

// readY4M takes the brightness of each frame in a 4:2:0 YUV4MPEG2 stream.
func (c *Clip) readY4M(r *bufio.Reader) error {
	header, _ := r.ReadString('\n')
	var width, height int
	if _, err := fmt.Sscanf(header, "YUV4MPEG2 W%d H%d", &width, &height); err != nil || min(width, height) < 1 {
		return errors.New("it holds no frames")
	}
	if float64(width)*float64(height) > maxPixels {
		return tooLong{fmt.Errorf("its frames have %d×%d pixels, and may have %d", height, width, maxPixels)}
	}
	black := 16.0
	if strings.Contains(header, "XCOLORRANGE=FULL") {
		black = 0
	}
	frame := make([]byte, width*height+2*((width+1)/2)*((height+1)/2))
	for {
		if _, err := r.ReadString('\n'); err == io.EOF {
			break
		}
		if c.Duration() >= longestVideo {
			return errLongVideo
		}
		if _, err := io.ReadFull(r, frame); err != nil {
			return fmt.Errorf("frame %d: %w", c.Frames.Len()+1, err)
		}
		if len(c.Frames.Values) >= maxValues {
			return tooLong{room(float64(len(c.Frames.Values) + c.Frames.Dim))}
		}
		c.addFrame(frame, height, width, black)
	}
	return c.finish()
}

// addFrame shrinks a picture to the clip's size.
func (c *Clip) addFrame(picture []byte, height, width int, black float64) {
	for _, sum := range shrink(picture, height, width, c.Height, c.Width) {
		c.Frames.Values = append(c.Frames.Values, max(float64(sum)/float64(width*height)-black, 0))
	}
}

// finish divides the clip by its brightest pixel.
func (c *Clip) finish() error {
	if c.Frames.Len() < 2 {
		return errors.New("it holds fewer than two frames")
	}
	brightest := floats.Max(c.Frames.Values)
	if brightest == 0 {
		return errors.New("it is black throughout")
	}
	for i := range c.Frames.Values {
		c.Frames.Values[i] /= brightest
	}
	return nil
}

// shrink resizes a picture by area. Each result is the mean of the part of the
// picture that it covers, times the picture's number of pixels.
func shrink(picture []byte, height, width, toHeight, toWidth int) []int64 {
	sums := make([]int64, toHeight*toWidth)
	band := make([]int64, width)
	for row := range toHeight {
		clear(band)
		for y := row * height / toHeight; y*toHeight < (row+1)*height; y++ {
			share := overlap(y, height, row, toHeight)
			for x, v := range picture[y*width : (y+1)*width] {
				band[x] += share * int64(v)
			}
		}
		for column := range toWidth {
			for x := column * width / toWidth; x*toWidth < (column+1)*width; x++ {
				sums[row*toWidth+column] += overlap(x, width, column, toWidth) * band[x]
			}
		}
	}
	return sums
}

// overlap is what part i of m shares with part j of n, on a line of length m·n.
func overlap(i, m, j, n int) int64 { return int64(min((i+1)*n, (j+1)*m) - max(i*n, j*m)) }

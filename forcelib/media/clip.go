package media

import (
	"fmt"
	"math"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// frameTime is the time between the frames of a decoded or generated clip.
const frameTime = time.Second / 25

// frameRate is the same in frames a second.
const frameRate = float64(time.Second / frameTime)

// A Clip is a grey movie.
type Clip struct {
	Name          string // what to call it wherever it is shown
	Height, Width int    // in pixels
	// Frames has one component a pixel, row by row from the top left.
	// Black is 0 and white is 1.
	Frames forcelib.Series
}

// Duration is the time the clip takes to play once.
func (c Clip) Duration() time.Duration { return time.Duration(c.Frames.Len()) * c.Frames.Every }

// blankClip is a clip with no frames yet.
func blankClip(name string, height, width int) (Clip, error) {
	const most = 256
	if min(height, width) < 1 || max(height, width) > most {
		return Clip{}, fmt.Errorf("a frame's height and width must be from 1 to %d pixels, not %d×%d",
			most, height, width)
	}
	return Clip{name, height, width, forcelib.Series{Every: frameTime, Dim: height * width}}, nil
}

// GeneratedScene stands in for a recording where none is at hand: 8 s in two
// shots, a sun crossing over hills and then a ball bouncing past a colonnade.
// Its name says that it is generated.
func GeneratedScene(height, width int) (Clip, error) {
	const frames = 200
	clip, err := blankClip("generated scene", height, width)
	if err != nil {
		return Clip{}, err
	}
	shots := []func(x, y, t float64) float64{hills, colonnade}
	for i := range frames {
		shot, t := math.Modf(float64(i*len(shots)) / frames)
		for p := range height * width {
			x, y := 2*(float64(p%width)+0.5)/float64(width), (float64(p/width)+0.5)/float64(height)
			clip.Frames.Values = append(clip.Frames.Values, math.Round(255*shots[int(shot)](x, y, t))/255)
		}
	}
	return clip, nil
}

// A shot gives the brightness at x in [0, 2] from the left and y in [0, 1] from
// the top, when the share t of it has played. Each product is rounded by a conversion,
// so that no processor fuses it with a sum and draws another picture.

func hills(x, y, t float64) float64 {
	sky := 0.4 + float64(0.3*y)
	sky = paint(sky, 1, distance(x-0.3-float64(1.4*t), y-0.4+wave(0.2, math.Pi*t))-0.14)
	far := paint(sky, 0.3, 0.62+wave(0.1, float64(5*x)+float64(2*t))-y)
	return paint(far, 0.08, 0.82+wave(0.08, float64(8*x)+float64(6*t))-y)
}

func colonnade(x, y, t float64) float64 {
	wall := paint(0.12, 0.55, math.Abs(math.Remainder(x+float64(0.3*t), 0.5))-0.07)
	floor := paint(wall, 0.3, 0.85-y)
	bounce := math.Abs(0.45 * scalar.Cos(2*math.Pi*t))
	return paint(floor, 0.95, distance(x-1.8+float64(1.6*t), y-0.7+bounce)-0.15)
}

func wave(height, angle float64) float64 { return float64(height * scalar.Sin(angle)) }

func distance(x, y float64) float64 { return math.Sqrt(float64(x*x) + float64(y*y)) }

// paint lays a soft-edged shape over a background, at a point that lies the
// given distance outside the shape.
func paint(background, shape, outside float64) float64 {
	return background + float64((shape-background)*min(max(0.5-outside/0.06, 0), 1))
}

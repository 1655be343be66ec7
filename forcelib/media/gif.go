package media

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"math"
	"time"

	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
)

const (
	gifGreys = 32
	gifTick  = 10 * time.Millisecond // the format's unit of time
	gifGap   = 4                     // pixels between clips
	gifTitle = 16                    // pixels above them
)

// GIF is a looping animation of clips side by side, each under its name and
// magnified zoom times. They must agree in size, frame count and frame rate.
// Values outside 0 to 1 are clipped.
//
// To stay small it has 32 greys and at most 12.5 frames a second, and redraws
// only the pixels that have changed by a whole grey level.
func GIF(zoom int, clips ...Clip) ([]byte, error) {
	if err := checkAnimation(zoom, clips); err != nil {
		return nil, fmt.Errorf("making a GIF: %w", err)
	}
	const white, unchanged = gifGreys - 1, gifGreys
	palette := color.Palette{unchanged: color.Transparent}
	for i := range gifGreys {
		palette[i] = color.Gray{uint8(i * 255 / white)}
	}
	first := clips[0]
	pitch := first.Width*zoom + gifGap
	canvas := image.Rect(0, 0, len(clips)*pitch-gifGap, gifTitle+first.Height*zoom)
	shown := make([]float64, len(clips)*first.Frames.Dim)
	stride := int((8*gifTick-1)/first.Frames.Every) + 1
	ticks := func(i int) int { return int(time.Duration(min(i, first.Frames.Len())) * first.Frames.Every / gifTick) }

	animation := gif.GIF{Config: image.Config{ColorModel: palette, Width: canvas.Dx(), Height: canvas.Dy()}}
	for i := 0; i < first.Frames.Len(); i += stride {
		frame := image.NewPaletted(canvas, palette)
		fill(frame, canvas, unchanged)
		if i == 0 {
			fill(frame, canvas, white)
		}
		for c, clip := range clips {
			if i == 0 {
				title := frame.SubImage(image.Rect(c*pitch, 0, (c+1)*pitch-gifGap, gifTitle)).(draw.Image)
				pen := font.Drawer{Dst: title, Src: image.Black, Face: basicfont.Face7x13, Dot: fixed.P(c*pitch, gifTitle-4)}
				pen.DrawString(clip.Name)
			}
			for p, v := range clip.Frames.Row(i) {
				level, old := white*min(max(v, 0), 1), &shown[c*first.Frames.Dim+p]
				if i == 0 || math.Abs(level-*old) >= 1 {
					*old = math.Round(level)
					x, y := c*pitch+p%clip.Width*zoom, gifTitle+p/clip.Width*zoom
					fill(frame, image.Rect(x, y, x+zoom, y+zoom), uint8(*old))
				}
			}
		}
		animation.Image = append(animation.Image, frame)
		animation.Delay = append(animation.Delay, ticks(i+stride)-ticks(i))
		animation.Disposal = append(animation.Disposal, gif.DisposalNone)
	}
	var file bytes.Buffer
	if err := gif.EncodeAll(&file, &animation); err != nil {
		return nil, fmt.Errorf("making a GIF: %w", err)
	}
	return file.Bytes(), nil
}

func checkAnimation(zoom int, clips []Clip) error {
	if zoom < 1 || zoom > 16 {
		return fmt.Errorf("zoom must be from 1 to 16, not %d", zoom)
	}
	if len(clips) == 0 {
		return errors.New("no clips")
	}
	shape := func(c Clip) string {
		return fmt.Sprintf("%d frames of %d×%d every %v", c.Frames.Len(), c.Height, c.Width, c.Frames.Every)
	}
	for _, c := range clips {
		switch {
		case c.Frames.Len() == 0 || c.Frames.Every <= 0:
			return fmt.Errorf("%q has nothing to play: %s", c.Name, shape(c))
		case c.Height < 1 || c.Height*c.Width != c.Frames.Dim:
			return fmt.Errorf("%q has %d values a frame, not %d×%d", c.Name, c.Frames.Dim, c.Height, c.Width)
		case shape(c) != shape(clips[0]):
			return fmt.Errorf("%q has %s, but %q has %s", c.Name, shape(c), clips[0].Name, shape(clips[0]))
		}
		for i, v := range c.Frames.Values {
			if math.IsNaN(v) {
				return fmt.Errorf("%q has NaN in frame %d", c.Name, i/c.Frames.Dim)
			}
		}
	}
	return nil
}

func fill(frame *image.Paletted, area image.Rectangle, index uint8) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			frame.Pix[frame.PixOffset(x, y)] = index
		}
	}
}

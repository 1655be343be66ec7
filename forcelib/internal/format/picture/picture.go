// Package picture reads still pictures, and the pages of a TIFF file, in grey and at their full depth.
package picture

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	_ "image/gif" // These register their decoders.
	_ "image/jpeg"
	_ "image/png"
	"io"

	_ "golang.org/x/image/bmp"
	_ "golang.org/x/image/webp"

	"example.org/spikeforce/forcelib/internal/system/memory"
)

// MaxPixels is the most that a picture may have.
const MaxPixels = 1 << 26

// Grey is a picture, row by row from the top left. Integers of 8 or 16 bits are scaled to lie from 0 to 256.
type Grey struct {
	Height, Width int
	Pixels        []float32
}

// A Stack is the pictures of a file, not yet read.
type Stack struct {
	Pages []func() (Grey, error)
	Rate  float64 // pages a second, if the file says it
}

// Open lists the pictures of a file. For one of no known kind, the error is [image.ErrFormat].
func Open(file io.ReaderAt, size int64) (Stack, error) {
	head := make([]byte, 4)
	n, _ := file.ReadAt(head, 0)
	if IsTIFF(head[:n]) {
		return openTIFF(file, size)
	}
	config, _, err := image.DecodeConfig(io.NewSectionReader(file, 0, size))
	if err != nil {
		return Stack{}, err
	}
	page := func() (Grey, error) {
		if err := checkSize(float64(config.Height), float64(config.Width)); err != nil {
			return Grey{}, err
		}
		picture, _, err := image.Decode(io.NewSectionReader(file, 0, size))
		if err != nil {
			return Grey{}, err
		}
		return toGrey(picture, config.Height, config.Width), nil
	}
	return Stack{Pages: []func() (Grey, error){page}}, nil
}

func checkSize(height, width float64) error {
	pixels := height * width
	if pixels < 1 || pixels > MaxPixels {
		return fmt.Errorf("%.0f×%.0f pixels would need %s of memory, and a picture may have from 1 to %d",
			height, width, memory.Text(4*pixels), MaxPixels)
	}
	return memory.Check("a picture", int64(12*pixels)) // for its colours and its grey
}

func toGrey(picture image.Image, height, width int) Grey {
	grey := Grey{height, width, make([]float32, height*width)}
	bounds := image.Rect(0, 0, width, height)
	switch picture.ColorModel() {
	case color.Gray16Model, color.RGBA64Model, color.NRGBA64Model:
		deep := image.NewGray16(bounds)
		draw.Draw(deep, bounds, picture, picture.Bounds().Min, draw.Src)
		for i := range grey.Pixels {
			grey.Pixels[i] = float32(deep.Pix[2*i]) + float32(deep.Pix[2*i+1])/256
		}
	default:
		shallow := image.NewGray(bounds)
		draw.Draw(shallow, bounds, picture, picture.Bounds().Min, draw.Src)
		for i, shade := range shallow.Pix {
			grey.Pixels[i] = float32(shade)
		}
	}
	return grey
}

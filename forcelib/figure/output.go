package figure

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

const (
	screenDPI = 144
	printDPI  = 360
)

// PNG draws the figure for the screen, at 144 dots per inch and in at most 256 colours.
func (f *Figure) PNG() ([]byte, error) { return f.encode(".png", screenDPI) }

// Save writes the figure to a file whose name ends in .png (360 dots per inch), .svg or .pdf.
// After an error, what was at path is still there.
func (f *Figure) Save(path string) error {
	data, err := f.encode(strings.ToLower(filepath.Ext(path)), printDPI)
	if err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return atomicfile.WriteBytes(path, data)
}

func (f *Figure) encode(format string, dpi int) (data []byte, err error) {
	defer func() {
		if r := recover(); r != nil { // gonum's plotters and matrices report bad input by panicking
			err = fmt.Errorf("%v", r)
		}
		if err != nil {
			data, err = nil, fmt.Errorf("figure: %w", err)
		}
	}()
	p, err := layOut(f)
	if err != nil {
		return nil, err
	}
	c := canvas{pixel: vg.Inch / vg.Length(dpi)}
	w, h := c.snap(p.size.X), c.snap(p.size.Y)
	var buf bytes.Buffer
	switch format {
	case ".png":
		bitmap := vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(dpi))
		c.Canvas = bitmap
		p.draw(c)
		encoder := png.Encoder{CompressionLevel: png.BestCompression}
		err = encoder.Encode(&buf, quantize(bitmap.Image().(*image.RGBA)))
	case ".svg":
		svg := vgsvg.New(w, h)
		c.Canvas = svg
		p.draw(c)
		_, err = svg.WriteTo(&buf)
		// vgsvg calls the PNGs that it embeds JPEGs, which only browsers forgive.
		return bytes.ReplaceAll(buf.Bytes(), []byte("data:image/jpg;"), []byte("data:image/png;")), err
	case ".pdf":
		pdf := vgpdf.New(w, h)
		c.Canvas, c.flipsImages = pdf, true
		p.draw(c)
		_, err = pdf.WriteTo(&buf)
	default:
		err = fmt.Errorf("the name must end in .png, .svg or .pdf, not %q", format)
	}
	return buf.Bytes(), err
}

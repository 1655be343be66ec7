package figure

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg"

	"example.org/spikeforce/forcelib"
)

// Image draws a series as colours, with time along x and the components spread evenly from
// lo, at the foot of the first, to hi, at the top of the last. For a spectrogram they are frequencies.
func Image(s forcelib.Series, yLabel string, lo, hi float64) *Figure {
	return Timeline(yLabel).ordered("Image", lo, hi).step("Image", func(a *axes) error {
		if err := s.Validate(); err != nil {
			return err
		}
		start := max(s.Time(-1), min(s.Start, 0)) // a sample ends its interval, unless that would precede time 0
		x := spread(start.Seconds(), (start + time.Duration(s.Len())*s.Every).Seconds(), s.Len())
		return a.cells(x, spread(lo, hi, s.Dim), func(i, j int) float64 { return s.Values[i*s.Dim+j] }, Ramp, false)
	})
}

// Heatmap draws z.At(j, i) as the colour of a cell around (x[i], y[j]). Both x and y must increase.
func (f *Figure) Heatmap(x, y []float64, z mat.Matrix) *Figure { return f.heatmap(x, y, z, false) }

// HeatmapWithGaps is a [Figure.Heatmap] in which NaN stands for no value, and is drawn grey.
func (f *Figure) HeatmapWithGaps(x, y []float64, z mat.Matrix) *Figure {
	return f.heatmap(x, y, z, true)
}

const gapColor Color = 0xd4d4d4

func (f *Figure) heatmap(x, y []float64, z mat.Matrix, gaps bool) *Figure {
	x, y = slices.Clone(x), slices.Clone(y)
	return f.step("Heatmap", func(a *axes) error {
		if err := checkMesh(x, y, z); err != nil {
			return err
		}
		xEdges, xErr := a.x.around("x", x)
		yEdges, yErr := a.y.around("y", y)
		if err := errors.Join(xErr, yErr); err != nil {
			return err
		}
		return a.cells(xEdges, yEdges, func(i, j int) float64 { return z.At(j, i) }, Ramp, gaps)
	})
}

// PianoRoll is an [Image] of notes. It has a row for each component, with its name, and colours from 0 to 1.
func PianoRoll(notes forcelib.Series, names ...string) *Figure {
	middles := make([]float64, len(names))
	for k := range middles {
		middles[k] = float64(k) + 0.5
	}
	return Image(notes, "Note", 0, float64(notes.Dim)).YTicks(middles, names...).ColorRange(0, 1).Height(2)
}

// Frame shows one picture of grey pixels, listed row by row from the top left.
// Black is 0 and white is 1, unless [Figure.ColorRange] says otherwise.
func Frame(pixels []float64, width int) *Figure {
	f, pixels := Plot("", ""), slices.Clone(pixels)
	if width < 1 || len(pixels) == 0 || len(pixels)%width != 0 {
		return f.fail("Frame: %d pixels do not make rows of %d", len(pixels), width)
	}
	height := len(pixels) / width
	f.panel.x.hidden, f.panel.y.hidden = true, true
	f.panel.aspect, f.panel.colors = float64(height)/float64(width), span{0, 1}
	return f.step("Frame", func(a *axes) error {
		if err := finite("pixels", pixels); err != nil {
			return err
		}
		at := func(i, j int) float64 { return pixels[(height-1-j)*width+i] }
		return a.cells(spread(0, 1, width), spread(0, 1, height), at, func(t float64) Color { return Black.mix(white, t) }, false)
	})
}

// Frames is a row with the [Frame] of a movie nearest to each time, under that time as its title.
// [Figure.YLabel] names the row.
func Frames(movie forcelib.Series, width int, times ...time.Duration) *Figure {
	row := Row()
	if err := movie.Validate(); err != nil {
		return row.fail("Frames: %w", err)
	}
	for _, t := range times {
		if t < movie.Time(-1) || t > movie.Time(movie.Len()) {
			return row.fail("Frames: no frame at %v: the movie runs from %v to %v", t, movie.Start, movie.Time(movie.Len()-1))
		}
		i := min(max(0, int((t-movie.Start+movie.Every/2)/movie.Every)), movie.Len()-1)
		row.parts = append(row.parts, Frame(movie.Row(i), width).Title(number(t.Seconds())+" s"))
	}
	return row
}

// ColorRange fixes the values at the two ends of an image's colours. By default they are its extremes.
func (f *Figure) ColorRange(lo, hi float64) *Figure {
	return f.ordered("ColorRange", lo, hi).each(func(p *panel) { p.colors = span{lo, hi} })
}

// ColorBar puts all images of a panel or group on one colour scale, and shows it at the right.
func (f *Figure) ColorBar(label string) *Figure { f.colorBar = &label; return f }

// spread gives the edges of n equal cells.
func spread(lo, hi float64, n int) []float64 {
	edges := make([]float64, n+1)
	for i := range edges {
		edges[i] = lo + (hi-lo)*float64(i)/float64(n)
	}
	return edges
}

// around gives the edges of cells with the given centres.
func (a *axis) around(name string, centres []float64) ([]float64, error) {
	if err := a.admit(name, centres...); err != nil {
		return nil, err
	}
	n := len(centres)
	at := func(i int) float64 { return a.forward(centres[i]) }
	if n == 1 {
		return []float64{a.back(at(0) - 0.5), a.back(at(0) + 0.5)}, nil
	}
	edges := []float64{a.back(1.5*at(0) - 0.5*at(1))}
	for i := 1; i < n; i++ {
		if centres[i] <= centres[i-1] {
			return nil, fmt.Errorf("%s must increase, but %g follows %g", name, centres[i], centres[i-1])
		}
		edges = append(edges, a.back((at(i-1)+at(i))/2))
	}
	return append(edges, a.back(1.5*at(n-1)-0.5*at(n-2))), nil
}

// cells draws a grid as one picture at the canvas's resolution. A pixel shows the mean of its cells.
func (a *axes) cells(x, y []float64, value func(i, j int) float64, ramp func(float64) Color, gaps bool) error {
	nx, ny := len(x)-1, len(y)-1
	for i := range nx {
		for j := range ny {
			v := value(i, j)
			if gaps && math.IsNaN(v) {
				continue
			}
			if v-v != 0 {
				return fmt.Errorf("the value in row %d, column %d is %g", j, i, v)
			}
			a.dataColors.add(v)
		}
	}
	a.x.tight, a.y.tight, a.ramp = true, true, ramp
	a.below = append(a.below, func(c canvas) {
		size := a.box.Size()
		columns, rows := a.x.pixels(x, size.X/c.pixel), a.y.pixels(y, size.Y/c.pixel)
		scale := a.colorAxis()
		c.picture(a.box, len(columns), len(rows), func(px, py int) Color {
			column, row, sum := columns[px], rows[py], 0.0
			for i := column[0]; i < column[1]; i++ {
				for j := row[0]; j < row[1]; j++ {
					sum += value(i, j)
				}
			}
			if math.IsNaN(sum) {
				return gapColor
			}
			if n := (column[1] - column[0]) * (row[1] - row[0]); n > 0 {
				return ramp(math.Round(bounded(scale.fraction(sum/float64(n)), 0, 1)*shades) / shades)
			}
			return white
		})
	})
	return a.cover([]float64{x[0], x[nx], x[0], x[nx]}, []float64{y[0], y[0], y[ny], y[ny]}, true)
}

// shades is the number of steps in a colour scale: about as many as the eye tells apart.
const shades = 63

func (a *axes) colorAxis() axis {
	scale := axis{fixed: a.colors, tight: true}
	scale.fit(a.dataColors)
	return scale
}

// pixels gives the range of cells under each of n pixels along the axis.
func (a *axis) pixels(edges []float64, n vg.Length) [][2]int {
	ranges := make([][2]int, max(1, int(n+0.5)))
	cell := func(pixel float64) int { return sort.SearchFloat64s(edges, a.value(pixel/float64(len(ranges)))) - 1 }
	for p := range ranges {
		first, end := cell(float64(p)), cell(float64(p+1))
		if end-first < 2 {
			first = cell(float64(p) + 0.5)
			end = first + 1
		}
		first = max(first, 0)
		ranges[p] = [2]int{first, max(first, min(end, len(edges)-1))}
	}
	return ranges
}

// picture fills box with w×h pixels, counted from the bottom left.
func (c canvas) picture(box vg.Rectangle, w, h int, at func(x, y int) Color) {
	img := image.NewRGBA(image.Rect(0, 0, w, h))
	for y := range h {
		row := h - 1 - y
		if c.flipsImages {
			row = y
		}
		for x := range w {
			img.SetRGBA(x, row, at(x, y).rgba())
		}
	}
	c.DrawImage(box, img)
}

type colorBar struct {
	axis
	ramp func(float64) Color
}

const (
	barGap   vg.Length = 6
	barWidth vg.Length = 6
)

// shareColors gives the images under a colour bar one scale.
func (b *block) shareColors() error {
	if b.colorBar == nil {
		return nil
	}
	images := slices.DeleteFunc(b.panels(), func(a *axes) bool { return a.ramp == nil })
	if len(images) == 0 {
		return errors.New("a ColorBar needs an image, frame or heat map")
	}
	all := nothing
	for _, a := range images {
		if a.colors.set() {
			all.add(a.colors.lo)
			all.add(a.colors.hi)
		} else if a.dataColors != nothing { // A heat map may be all gaps.
			all.add(a.dataColors.lo)
			all.add(a.dataColors.hi)
		}
	}
	scale := axis{tight: true}
	scale.fit(all)
	all = scale.span
	for _, a := range images {
		a.colors = all
	}
	b.bar = &colorBar{axis{label: *b.colorBar, span: all}, images[0].ramp}
	return nil
}

func (b *colorBar) width(height vg.Length) vg.Length {
	b.mark(min(float64(height/14), 6))
	return barGap + barWidth + tickRoom + b.extent().X + 2 + labelFace.height(b.caption(height+14))
}

func (b *colorBar) draw(c canvas, left, bottom, top vg.Length) {
	box := rect(c.snap(left+barGap), c.snap(bottom), c.snap(left+barGap+barWidth), c.snap(top))
	w, h := int(box.Size().X/c.pixel+0.5), int(box.Size().Y/c.pixel+0.5)
	c.picture(box, w, h, func(_, y int) Color { return b.ramp(math.Round(float64(y)/float64(h-1)*shades) / shades) })
	for _, t := range b.ticks {
		y := clamp(bottom+(top-bottom)*vg.Length(b.fraction(t.at)), box.Min.Y+c.pixel/2, box.Max.Y-c.pixel/2)
		c.rule(box.Max.X, y, box.Max.X+tickLength, y)
		c.text(smallFace, t.label, xy(box.Max.X+tickRoom, y), 0, 0.5, ink)
	}
	c.upright(labelFace, b.caption(top-bottom+14), xy(box.Max.X+tickRoom+b.extent().X+2, (bottom+top)/2), 1)
}

package figure

import (
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// A face sets text as outlines: gonum/plot's own text has no subscripts, and no Greek in PDF.
type face struct {
	font func() *sfnt.Font
	size vg.Length
}

var (
	regular = parsed(liberationsansregular.TTF)

	smallFace  = face{regular, 7}
	labelFace  = face{regular, 8}
	titleFace  = face{regular, 8.5}
	letterFace = face{parsed(liberationsansbold.TTF), 11}
)

func parsed(ttf []byte) func() *sfnt.Font {
	return sync.OnceValue(func() *sfnt.Font {
		f, _ := sfnt.Parse(ttf) // compiled in, and known to parse
		return f
	})
}

const (
	leading   = 1.25 // between baselines, in font sizes
	capHeight = 0.7
	em        = 2048 // font units

	raised  = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀ"
	lowered = "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼ"
)

// scripts rewrites Unicode's superscripts and subscripts, which the font has only some of.
var scripts = func() *strings.Replacer {
	var pairs []string
	for i, r := range []rune(raised) {
		pairs = append(pairs, string(r), "^{"+string([]rune("0123456789+−T")[i])+"}")
	}
	for i, r := range []rune(lowered) {
		pairs = append(pairs, string(r), "_{"+string([]rune("0123456789+−ij")[i])+"}")
	}
	return strings.NewReplacer(pairs...)
}()

// set gives the outline and width of one line that starts at the origin.
func (f face) set(line string) (path vg.Path, width vg.Length) {
	var (
		buf        sfnt.Buffer
		runes      = []rune(scripts.Replace(line))
		size, rise = f.size, vg.Length(0)
		last       vg.Rectangle // of the last letter, for accents
	)
	for i := 0; i < len(runes); i++ {
		r := runes[i]
		switch {
		case (r == '^' || r == '_') && i+1 < len(runes) && runes[i+1] == '{':
			size, rise = 0.72*f.size, 0.38*f.size
			if r == '_' {
				rise = -0.18 * f.size
			}
			i++
			continue
		case r == '}' && rise != 0:
			size, rise = f.size, 0
			continue
		}
		// A character that the font lacks has index 0, and shows as a box.
		index, _ := f.font().GlyphIndex(&buf, r)
		advance, _ := f.font().GlyphAdvance(&buf, index, fixed.I(em), font.HintingNone)
		segments, _ := f.font().LoadGlyph(&buf, index, fixed.I(em), nil)
		scale := size / (64 * em)
		point := func(p fixed.Point26_6) vg.Point { return xy(vg.Length(p.X), -vg.Length(p.Y)).Scale(scale) }
		bounds := segments.Bounds()
		box := vg.Rectangle{Min: point(bounds.Min), Max: point(bounds.Max)} // Min is the top left
		origin := xy(width, rise)
		if unicode.Is(unicode.Mn, r) {
			origin = xy((last.Min.X+last.Max.X-box.Min.X-box.Max.X)/2, last.Min.Y+0.08*size-box.Max.Y)
		} else {
			last = vg.Rectangle{Min: box.Min.Add(origin), Max: box.Max.Add(origin)}
			width += vg.Length(advance) * scale
		}
		for _, s := range segments {
			a, b, c := point(s.Args[0]).Add(origin), point(s.Args[1]).Add(origin), point(s.Args[2]).Add(origin)
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
			case sfnt.SegmentOpLineTo:
				path.Line(a)
			case sfnt.SegmentOpQuadTo: // as a cubic, since PDF has no other curve
				path.CubeTo(between(path[len(path)-1].Pos, a, 2.0/3), between(b, a, 2.0/3), b)
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(a, b, c)
			}
		}
	}
	return path, width
}

func (f face) width(text string) (widest vg.Length) {
	for line := range strings.SplitSeq(text, "\n") {
		_, w := f.set(line)
		widest = max(widest, w)
	}
	return widest
}

func (f face) height(text string) vg.Length {
	if text == "" {
		return 0
	}
	return vg.Length(1+strings.Count(text, "\n")) * leading * f.size
}

// wrap breaks lines at spaces to keep them within width.
func (f face) wrap(text string, width vg.Length) string {
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		words := strings.Split(paragraph, " ")
		line := words[0]
		for _, word := range words[1:] {
			if f.width(line+" "+word) > width {
				lines, line = append(lines, line), word
			} else {
				line += " " + word
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

// text draws a block so that the point (ax, ay) of it, from 0 to 1 each way, lies at p.
func (c canvas) text(f face, text string, p vg.Point, ax, ay vg.Length, color Color) {
	y := p.Y + (1-ay)*f.height(text) - (leading+capHeight)/2*f.size
	c.SetColor(color)
	for line := range strings.SplitSeq(text, "\n") {
		path, width := f.set(line)
		origin := xy(p.X-ax*width, y)
		for i := range path {
			path[i].Pos = path[i].Pos.Add(origin)
			for j, control := range path[i].Control {
				path[i].Control[j] = control.Add(origin)
			}
		}
		if len(path) > 0 {
			c.Fill(path)
		}
		y -= leading * f.size
	}
}

// upright draws a label that reads upwards, centred on p.Y, with the fraction ay of its thickness right of p.
func (c canvas) upright(f face, text string, p vg.Point, ay vg.Length) {
	c.Push()
	defer c.Pop()
	c.Translate(p)
	c.Rotate(quarterTurn)
	c.text(f, text, vg.Point{}, 0.5, ay, ink)
}

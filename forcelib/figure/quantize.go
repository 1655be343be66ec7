package figure

import (
	"image"
	"maps"
	"math"
	"slices"
)

// quantize reduces an image to a palette. It adds, one at a time, the colour that is worst served
// so far, weighted by the flat area it covers. Flat areas thus stay exact, and only soft edges move a little.
func quantize(src *image.RGBA) *image.Paletted {
	const unseen = 400 // a squared distance between colours, times the weight, too small to notice
	pixels := make([]Color, len(src.Pix)/4)
	for i := range pixels {
		pixels[i] = Color(src.Pix[4*i])<<16 | Color(src.Pix[4*i+1])<<8 | Color(src.Pix[4*i+2])
	}
	runs := func(yield func(start, end int) bool) {
		for start, end := 0, 0; start < len(pixels); start = end {
			for end < len(pixels) && pixels[end] == pixels[start] {
				end++
			}
			if !yield(start, end) {
				return
			}
		}
	}
	counts := map[Color]int{} // of pixels in flat stretches
	for start, end := range runs {
		counts[pixels[start]] += max(0, end-start-4)
	}

	type shade struct {
		color            Color
		weight, distance float64
		nearest          uint8
	}
	var all []shade
	for _, c := range slices.Sorted(maps.Keys(counts)) {
		all = append(all, shade{color: c, weight: 1 + math.Sqrt(float64(counts[c])), distance: 1 << 20})
	}
	dst := image.NewPaletted(src.Rect, nil)
	for pick, worst := white, math.Inf(1); len(dst.Palette) < 256 && worst > unseen; {
		added, index := pick.rgba(), uint8(len(dst.Palette))
		dst.Palette, worst = append(dst.Palette, added), 0
		for i := range all {
			s := &all[i]
			c := s.color.rgba()
			r, g, b := int(c.R)-int(added.R), int(c.G)-int(added.G), int(c.B)-int(added.B)
			if d := float64(r*r + g*g + b*b); d < s.distance {
				s.distance, s.nearest = d, index
			}
			if need := s.distance * s.weight; need > worst {
				pick, worst = s.color, need
			}
		}
	}

	nearest := make(map[Color]uint8, len(all))
	for _, s := range all {
		nearest[s.color] = s.nearest
	}
	for start, end := range runs {
		index := nearest[pixels[start]]
		for i := start; i < end; i++ {
			dst.Pix[i] = index
		}
	}
	return dst
}

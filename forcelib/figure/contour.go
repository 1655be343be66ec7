package figure

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/vg"
)

// Contour draws the curves along which z, given as to [Figure.Heatmap], crosses a level.
func (f *Figure) Contour(x, y []float64, z mat.Matrix, level float64, styles ...Style) *Figure {
	x, y = slices.Clone(x), slices.Clone(y)
	return f.step("Contour", func(a *axes) error {
		if err := errors.Join(checkMesh(x, y, z), finite("level", []float64{level})); err != nil {
			return err
		}
		for j := range y {
			if err := finite(fmt.Sprintf("row %d of z", j), mat.Row(nil, j, z)); err != nil {
				return err
			}
		}
		p, segments := a.pen(lineSymbol, pen{color: next, weight: 1}, styles), crossings(x, y, z, level)
		a.draws(func(c canvas) {
			for _, s := range segments {
				for _, piece := range a.area(c).ClipLinesXY([]vg.Point{a.at(s[0][0], s[0][1]), a.at(s[1][0], s[1][1])}) {
					c.stroke(p, piece...)
				}
			}
		})
		return a.cover([]float64{x[0], x[len(x)-1]}, []float64{y[0], y[len(y)-1]}, true)
	})
}

func checkMesh(x, y []float64, z mat.Matrix) error {
	if z == nil {
		return errors.New("z is nil")
	}
	if rows, columns := z.Dims(); rows != len(y) || columns != len(x) || rows == 0 || columns == 0 {
		return fmt.Errorf("z is %d×%d, but y and x have %d and %d values", rows, columns, len(y), len(x))
	}
	return nil
}

// crossings walks round each square of the mesh, and joins in pairs the places on its sides where z passes the level.
func crossings(x, y []float64, z mat.Matrix, level float64) (segments [][2][2]float64) {
	for j := range len(y) - 1 {
		for i := range len(x) - 1 {
			corners := [5][2]int{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}, {i, j}}
			var places [][2]float64
			for k, from := range corners[:4] {
				to := corners[k+1]
				if a, b := z.At(from[1], from[0])-level, z.At(to[1], to[0])-level; (a > 0) != (b > 0) {
					t := a / (a - b)
					places = append(places, [2]float64{x[from[0]] + t*(x[to[0]]-x[from[0]]), y[from[1]] + t*(y[to[1]]-y[from[1]])})
				}
			}
			for pair := range slices.Chunk(places, 2) {
				segments = append(segments, [2][2]float64(pair))
			}
		}
	}
	return segments
}

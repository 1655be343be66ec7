package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// thin keeps the first, lowest, highest and last of each run of points within one column
// of the given width. All that lies left of lo is one column, and so is all right of hi.
func thin(n int, at func(int) vg.Point, lo, hi, width vg.Length) (kept []vg.Point) {
	column := func(p vg.Point) float64 { return math.Floor(float64((clamp(p.X, lo-width, hi+width) - lo) / width)) }
	for first := 0; first < n; {
		start := at(first)
		low, high, last, lowest, highest := first, first, first, start.Y, start.Y
		for ; last+1 < n; last++ {
			p := at(last + 1)
			if column(p) != column(start) {
				break
			}
			if p.Y < lowest {
				low, lowest = last+1, p.Y
			}
			if p.Y > highest {
				high, highest = last+1, p.Y
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), last}) {
			kept = append(kept, at(i))
		}
		first = last + 1
	}
	return kept
}

// straighten drops the points that lie within tolerance of the line through those it keeps
// (Douglas and Peucker's method).
func straighten(points []vg.Point, tolerance vg.Length) []vg.Point {
	if len(points) < 3 {
		return points
	}
	kept := []vg.Point{points[0]}
	var reach func(from, to int)
	reach = func(from, to int) {
		split, worst := (from+to)/2, tolerance*tolerance
		if to-from <= 256 { // longer stretches are halved, which keeps the time linear
			split = from
			way := points[to].Sub(points[from])
			for i := from + 1; i < to; i++ {
				p := points[i].Sub(points[from])
				off := p.Sub(way.Scale(clamp(p.Dot(way)/max(way.Dot(way), 1e-12), 0, 1)))
				if off.Dot(off) > worst {
					split, worst = i, off.Dot(off)
				}
			}
		}
		if split == from {
			kept = append(kept, points[to])
			return
		}
		reach(from, split)
		reach(split, to)
	}
	reach(0, len(points)-1)
	return kept
}

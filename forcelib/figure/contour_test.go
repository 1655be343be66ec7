package figure

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestContourOfAConeIsACircle(t *testing.T) {
	mesh, z := floats.Span(make([]float64, 41), -1, 1), mat.NewDense(41, 41, nil)
	z.Apply(func(j, i int, _ float64) float64 { return math.Hypot(mesh[i]-0.2, mesh[j]) }, z)
	around := 0.0
	for _, s := range crossings(mesh, mesh, z, 0.51) {
		if r := math.Hypot(s[0][0]-0.2, s[0][1]); math.Abs(r-0.51) > 1e-3 {
			t.Fatalf("a point of the contour lies %g from the centre", r)
		}
		around += math.Hypot(s[1][0]-s[0][0], s[1][1]-s[0][1])
	}
	if want := 2 * math.Pi * 0.51; math.Abs(around-want) > 0.01 {
		t.Errorf("the contour is %g long, want %g", around, want)
	}

	z.Set(3, 3, math.NaN())
	for name, f := range map[string]*Figure{
		"contour": Plot("", "").Contour(mesh, mesh, z, 0), "heat map": Plot("", "").Heatmap(mesh, mesh, z), "gaps": Plot("", "").HeatmapWithGaps(mesh, mesh, z),
	} {
		if _, err := f.PNG(); (err == nil) != (name == "gaps") {
			t.Errorf("%s with a NaN: the error is %v", name, err)
		}
	}
}

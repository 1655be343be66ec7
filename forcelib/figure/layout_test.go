package figure

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
)

func laidOut(t *testing.T, f *Figure) (*page, []*axes) {
	t.Helper()
	p, err := layOut(f)
	if err != nil {
		t.Fatal(err)
	}
	return p, p.root.panels()
}

func near(a, b vg.Length) bool { return math.Abs(float64(a-b)) < 1e-6 }

func TestAxesLineUp(t *testing.T) {
	wide := func() *Figure { return Plot("x", "two\nlines").Line(ramp, []float64{-9000, 0, 9000}) }
	_, a := laidOut(t, Column(Row(line().Share(2), wide()), Row(wide().Share(2).Title("t"), line()), line().Height(2)))
	for what, ok := range map[string]bool{
		"left edges":  near(a[0].box.Min.X, a[2].box.Min.X) && near(a[0].box.Min.X, a[4].box.Min.X),
		"inner edges": near(a[1].box.Min.X, a[3].box.Min.X),
		"right edges": near(a[1].box.Max.X, a[4].box.Max.X),
		"tops":        near(a[2].box.Max.Y, a[3].box.Max.Y),
		"shares":      near(a[0].box.Size().X, 2*a[1].box.Size().X),
		"height":      near(a[4].box.Size().Y, 2*vg.Centimeter),
	} {
		if !ok {
			t.Errorf("the %s are off", what)
		}
	}
}

func TestEqualScale(t *testing.T) {
	_, a := laidOut(t, Eigenvalues([]complex128{0, 1i}, []complex128{7}))
	if unit := a[0].at(1, 1).Sub(a[0].at(0, 0)); !near(unit.X, unit.Y) || !a[0].x.has(7) || !a[0].y.has(1) {
		t.Errorf("a unit measures %v on axes over %v and %v", unit, a[0].x.span, a[0].y.span)
	}
}

func TestRepeatsAreShownOnce(t *testing.T) {
	p, a := laidOut(t, Column(Compare(waves(2), waves(2)).Note("n"), Compare(waves(1), waves(1)).Letter("B").Note("n")))
	if !a[0].x.shared || a[1].x.shared || a[2].x.shared {
		t.Errorf("shared x axes: %v, %v, %v", a[0].x.shared, a[1].x.shared, a[2].x.shared)
	}
	if len(p.root.legend) != 2 || len(p.root.blocks[1].legend) != 0 || p.note() != "n" {
		t.Errorf("legend %v, note %q", p.root.legend, p.note())
	}
}

// Whatever the nesting, each panel with its labels, heading and legend lies on the page and clear of the rest.
func TestNothingOverlaps(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var grow func(depth int) *Figure
	grow = func(depth int) *Figure {
		var f *Figure
		if depth == 0 || random.IntN(4) == 0 {
			y := []float64{0, random.NormFloat64(), math.Pow10(random.IntN(12) - 6)}
			f = Plot("x", "Rate (Hz)").Line(ramp, y, Label(strings.Repeat("a", random.IntN(8))))
		} else if f = Column(grow(depth-1), grow(depth-1)); random.IntN(2) == 0 {
			f = Row(f.parts...)
		}
		return f.Letter(strings.Repeat("A", random.IntN(2))).Title(strings.Repeat("word ", random.IntN(4)))
	}
	for range 25 {
		p, _ := laidOut(t, grow(3).Width(30))
		var taken []vg.Rectangle
		var visit func(*block)
		visit = func(b *block) {
			r := rect(b.inner.Min.X-b.left, b.inner.Min.Y-b.bottom, b.inner.Max.X+b.right, b.inner.Max.Y+b.top)
			if r.Min.X < 0 || r.Min.Y < 0 || r.Max.X > p.size.X || r.Max.Y > p.size.Y {
				t.Fatalf("%v leaves a page of %v", r, p.size)
			}
			for _, q := range taken {
				if r.Min.X < q.Max.X && q.Min.X < r.Max.X && r.Min.Y < q.Max.Y && q.Min.Y < r.Max.Y {
					t.Fatalf("%v overlaps %v", r, q)
				}
			}
			for _, child := range b.blocks {
				visit(child)
			}
			taken = append(taken, r)
		}
		visit(p.root)
	}
}

func TestTicksTellTheTruth(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	read := strings.NewReplacer("−", "-", "×10^{", "e", "10^{", "1e", "}", "")
	for range 2000 {
		size := math.Pow(10, 24*random.Float64()-12)
		lo := size * random.NormFloat64() * math.Pow10(random.IntN(4)-1)
		a := axis{span: span{lo, lo + size}}
		if random.IntN(3) == 0 {
			a = axis{span: span{size, size * math.Pow(10, 0.01+9*random.Float64()*random.Float64())}, log: true}
		}
		a.mark(10 * random.Float64())
		labelled := slices.DeleteFunc(a.ticks, func(t tick) bool { return t.label == "" })
		if len(labelled) < 2 || len(labelled) > 16 {
			t.Fatalf("%v (log: %v) has ticks %v", a.span, a.log, labelled)
		}
		for _, tick := range labelled {
			v, err := strconv.ParseFloat(read.Replace(tick.label+a.factor), 64)
			if err != nil || math.Abs(v-tick.at) > 1e-9*math.Abs(v) || v == 0 && tick.label[0] != '0' {
				t.Fatalf("%v: %g is labelled %q %s", a.span, tick.at, tick.label, a.factor)
			}
		}
	}
}

func TestThinningKeepsEveryColumnsExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	points := make([]vg.Point, 10_000)
	for i := range points {
		points[i] = xy(vg.Length(i)/100, vg.Length(random.NormFloat64()))
	}
	kept := thin(len(points), func(i int) vg.Point { return points[i] }, 0, 100, 1)
	if len(kept) > 400 {
		t.Errorf("kept %d points for 100 columns", len(kept))
	}
	byHeight := func(p, q vg.Point) int { return int(math.Copysign(1, float64(p.Y-q.Y))) }
	for column := range slices.Chunk(points, 100) {
		if !slices.Contains(kept, slices.MinFunc(column, byHeight)) || !slices.Contains(kept, slices.MaxFunc(column, byHeight)) {
			t.Fatalf("lost an extreme near x = %v", column[0].X)
		}
	}
}

func TestStraighteningKeepsCorners(t *testing.T) {
	points := make([]vg.Point, 201)
	for i := range points {
		points[i] = xy(vg.Length(min(i, 240-i)), vg.Length(i%2)/100) // out and part of the way back
	}
	if kept := straighten(points, 0.1); !slices.Equal(kept, []vg.Point{points[0], points[120], points[200]}) {
		t.Errorf("kept %v", kept)
	}
}

func TestBins(t *testing.T) {
	values := []float64{-1, 1, 5, 10, 99, 100, 1000, 2000}
	logarithmic := axis{span: span{1, 1000}, log: true}
	if _, counts := bin(values, logarithmic, 3, false); !slices.Equal(counts, []float64{2, 2, 2}) {
		t.Errorf("counts %v", counts)
	}
	if _, density := bin(values, logarithmic, 3, true); !floats.EqualApprox(density, []float64{0.25 / 9, 0.25 / 90, 0.25 / 900}, 1e-12) {
		t.Errorf("density %v", density)
	}
}

func TestText(t *testing.T) {
	for _, r := range "αηθλμτφωΔ×−±≈≤√→\u0302" {
		if index, _ := regular().GlyphIndex(nil, r); index == 0 {
			t.Errorf("the font lacks %q", r)
		}
	}
	w := labelFace.width
	if w("λ⁻¹") != w("λ^{−1}") || w("τ_{D}") >= w("τD") || w("x\u0302") != w("x") || w("log_l2") <= w("logl2") {
		t.Error("scripts, accents or plain underscores are set wrongly")
	}
}

func TestRampGrowsLighter(t *testing.T) {
	last := -1.0
	for i := range 21 {
		c := Ramp(float64(i) / 20).rgba()
		light := 0.21*float64(c.R) + 0.72*float64(c.G) + 0.07*float64(c.B)
		if light <= last {
			t.Errorf("step %d is no lighter than the one before", i)
		}
		last = light
	}
}

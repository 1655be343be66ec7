package figure

import (
	"bytes"
	"context"
	"encoding/xml"
	"image"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"example.org/spikeforce/forcelib"
)

var ramp = []float64{1, 2, 3}

func line() *Figure { return Plot("x", "y").Line(ramp, ramp) }

// series samples f every millisecond for a second.
func series(dim int, f func(t float64, k int) float64) forcelib.Series {
	s := forcelib.Series{Start: time.Millisecond, Every: time.Millisecond, Dim: dim}
	for i := range 1000 * dim {
		s.Values = append(s.Values, f(s.Time(i/dim).Seconds(), i%dim))
	}
	return s
}

func waves(dim int) forcelib.Series {
	return series(dim, func(t float64, k int) float64 { return math.Sin(20*t + float64(k)) })
}

// A picture is a figure's PNG with the layout behind it.
type picture struct {
	*page
	image.Image
}

func render(t *testing.T, f *Figure) picture {
	t.Helper()
	data, err := f.PNG()
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	p, _ := layOut(f)
	return picture{p, img}
}

// shows reports whether color lies within a pixel of a point of data in the given panel.
func (p picture) shows(panel int, x, y float64, color Color) bool {
	at, want := p.root.panels()[panel].at(x, y), color.rgba()
	px, py := int(at.X.Dots(screenDPI)), p.Bounds().Dy()-1-int(at.Y.Dots(screenDPI))
	for i := range 9 {
		r, g, b, _ := p.At(px+i%3-1, py+i/3-1).RGBA()
		if math.Abs(float64(r>>8)-float64(want.R))+math.Abs(float64(g>>8)-float64(want.G))+math.Abs(float64(b>>8)-float64(want.B)) < 30 {
			return true
		}
	}
	return false
}

func TestDataIsDrawnWhereItBelongs(t *testing.T) {
	const ms = time.Millisecond
	scatter, _ := plotter.NewScatter(plotter.XYs{{X: 1, Y: 1}, {X: 10, Y: 100}, {X: 100, Y: 1000}})
	scatter.Color, scatter.Shape = Green, draw.CircleGlyph{}
	rising := series(4, func(t float64, k int) float64 { return math.Floor(2*t-1e-9) * float64(k) })
	diagram := func() *Figure {
		return Diagram().Box("a", 0.2, 0.5).Pool("b", 0.8, 0.5, 0.5).Link("a", "b", Red, Weight(2))
	}
	for name, c := range map[string]struct {
		figure  *Figure
		color   Color
		on, off [2]float64
	}{
		"line":       {Plot("", "").Line(ramp, ramp, Weight(2)), Blue, [2]float64{1.5, 1.5}, [2]float64{1.5, 2.5}},
		"clipped":    {Plot("", "").Line(ramp, ramp, Weight(2)).XRange(1.2, 1.8).YRange(1, 1.5), Blue, [2]float64{1.4, 1.4}, [2]float64{1.51, 1.51}},
		"second":     {line().Points([]float64{1}, []float64{3}), Red, [2]float64{1, 3}, [2]float64{3, 1}},
		"log":        {Plot("", "").Line([]float64{1, 100}, []float64{0, 2}, Weight(2)).LogX(), Blue, [2]float64{10, 1}, [2]float64{50, 1}},
		"band":       {Plot("", "").Band(ramp, ramp, []float64{2, 3, 4}), Blue.mix(white, areaTint), [2]float64{2, 2.5}, [2]float64{2, 1.5}},
		"bars":       {Plot("", "").Bars([]string{"a", "b", "c"}, ramp), Blue.mix(white, areaTint), [2]float64{2, 2.5}, [2]float64{1, 2.5}},
		"histogram":  {Plot("", "").Histogram([]float64{1.5, 3.5, 3.6}, 0, 4, 4).LogY(), Blue.mix(white, areaTint), [2]float64{3.5, 1.5}, [2]float64{1.5, 1.5}},
		"reference":  {line().HLine(5, Green, Weight(30)), Green, [2]float64{1, 4.9}, [2]float64{1, 3}},
		"shade":      {Timeline("").Series(waves(1)).Shade(200*ms, 400*ms), Orange.mix(white, shadeTint), [2]float64{0.25, 0.5}, [2]float64{0.55, 0.5}},
		"spikes":     {Spikes([]forcelib.Spike{{}, {Time: 500 * ms, Neuron: 3}, {Time: time.Second, Neuron: 9}}), ink, [2]float64{0.5, 3}, [2]float64{0.5, 6}},
		"image":      {Image(rising, "", 0, 8), Ramp(1), [2]float64{0.75, 7}, [2]float64{0.25, 7}},
		"heat map":   {Plot("", "").Heatmap(ramp, ramp[:2], mat.NewDense(2, 3, []float64{0, 0, 1, 0, 0, 0})), Ramp(1), [2]float64{3, 1}, [2]float64{3, 2}},
		"frame":      {Frame([]float64{0, 1, 1, 1}, 2), Black, [2]float64{0.25, 0.75}, [2]float64{0.25, 0.25}},
		"eigenvalue": {Eigenvalues([]complex128{-1, 1i}, []complex128{1 - 1i}), Red, [2]float64{1, -1}, [2]float64{0, 1}},
		"link":       {diagram(), Red, [2]float64{0.5, 0.5}, [2]float64{0.8, 0.5}},
		"plotter":    {Plot("", "").Add(scatter).LogX().LogY(), Green, [2]float64{10, 100}, [2]float64{10, 10}},
	} {
		t.Run(name, func(t *testing.T) {
			p := render(t, c.figure)
			if !p.shows(0, c.on[0], c.on[1], c.color) {
				t.Errorf("no %06x at %v", c.color, c.on)
			}
			if p.shows(0, c.off[0], c.off[1], c.color) {
				t.Errorf("%06x at %v", c.color, c.off)
			}
		})
	}
}

func TestBadInputIsNamed(t *testing.T) {
	nan, used := math.NaN(), line()
	broken := waves(2)
	broken.Values[5] = nan
	for want, f := range map[string]*Figure{
		`panel 2 "B": Line: y[1] is NaN`:  Row(line(), Plot("", "").Line(ramp, []float64{1, nan, 3}).Letter("B")),
		"x[0] is +Inf":                    Plot("", "").Points([]float64{math.Inf(1)}, ramp[:1]),
		"x is empty":                      Plot("", "").Line(nil, nil),
		"x has 3 values and y has 2":      Plot("", "").Line(ramp, ramp[:2]),
		"y[0] is 0, and a log axis needs": line().HLine(0).LogY(),
		"log axis cannot start at -1":     line().LogX().XRange(-1, 1),
		"equal scale must be linear":      line().LogX().Equal(),
		"it has no data":                  Plot("", ""),
		"no data lies from 5 to 6":        Timeline("").Series(waves(1)).Window(5*time.Second, 6*time.Second),
		"Window: needs finite ends":       line().Window(time.Second, 0),
		"cannot draw an axis":             Plot("", "").Line([]float64{-1e308, 1e308}, ramp[:2]),
		"component 1 is NaN at 3ms":       Compare(waves(2), broken),
		"target has 1 components":         Compare(waves(1), waves(2)),
		"1 names for 2":                   Compare(waves(2), waves(2), "x"),
		"draw them as an Image":           Compare(waves(40), waves(40)),
		"there are no samples":            Image(forcelib.Series{}, "", 0, 1),
		"no value lies from 5 to 6":       Plot("", "").Density(ramp, 5, 6, 10),
		"bins must be from 1":             Plot("", "").Histogram(ramp, 0, 1, 0),
		"z is 1×1":                        Plot("", "").Heatmap(ramp, ramp, mat.NewDense(1, 1, nil)),
		"x must increase":                 Plot("", "").Heatmap([]float64{2, 1}, ramp, mat.NewDense(3, 2, nil)),
		"3 pixels do not make rows of 2":  Frame(ramp, 2),
		"no frame at 2s":                  Frames(waves(4), 2, 2*time.Second),
		"ColorBar needs an image":         line().ColorBar(""),
		`no box or pool is named "b"`:     Diagram().Box("a", 0, 0).Link("a", "b"),
		`"a" is taken`:                    Diagram().Box("a", 0, 0).Box("a", 1, 1),
		"the run is nil":                  Trace(nil),
		"Record.Voltage":                  Voltages(&forcelib.Result{}),
		"neurons were silent":             Spikes(nil),
		"used twice":                      Row(used, used),
		"is nil":                          Column(line(), nil).XLabel(""),
		"is empty":                        {},
		"at least 1 column":               Grid(0, line()),
		"Height in cm":                    line().Height(nan),
		"no room":                         Row(line(), line().YLabel("z"), line()).Width(2),
		"the limit is 150":                Column(line().Height(100), line().Height(100)),
	} {
		if _, err := f.PNG(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestSave(t *testing.T) {
	dir := t.TempDir()
	f := Row(line().Title("<α> & τ_{D}"), Image(waves(3), "", 0, 1).ColorBar("z"))
	for name, start := range map[string]string{"a.PNG": "\x89PNG", "a.svg": "<?xml", "a.pdf": "%PDF"} {
		path := filepath.Join(dir, name)
		if err := f.Save(path); err != nil {
			t.Fatal(err)
		}
		if Plot("", "").Save(path) == nil {
			t.Errorf("%s: saved an empty panel", name)
		}
		data, _ := os.ReadFile(path)
		if !bytes.HasPrefix(data, []byte(start)) {
			t.Errorf("%s starts with %.8q", name, data)
		}
		if name == "a.svg" {
			if err := xml.Unmarshal(data, new(struct{})); err != nil {
				t.Error(err)
			}
			if !bytes.Contains(data, []byte("data:image/png;base64,iVBOR")) {
				t.Error("the SVG holds no image that is declared a PNG")
			}
		}
	}
	for _, name := range []string{"a.jpg", "missing/a.png"} {
		if f.Save(filepath.Join(dir, name)) == nil {
			t.Errorf("saved %s", name)
		}
	}
	if files, _ := os.ReadDir(dir); len(files) != 3 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestNoisyTraceStaysSmallAndRepeats(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	s := forcelib.Series{Every: time.Millisecond, Dim: 1}
	for range 200_000 {
		s.Values = append(s.Values, random.NormFloat64())
	}
	f := Timeline("").Series(s)
	first, err := f.PNG()
	second, _ := f.PNG()
	if err != nil || len(first) > 50_000 || !bytes.Equal(first, second) {
		t.Errorf("got %d bytes, then %d; error %v", len(first), len(second), err)
	}
}

type level float64

func (level) Dim() int                      { return 2 }
func (l level) At(_ float64, dst []float64) { dst[0], dst[1] = float64(l), -float64(l) }

func TestPanelsOfARun(t *testing.T) {
	probe := forcelib.Probe{Neurons: forcelib.First(3)}
	run, err := forcelib.Experiment{
		Network: forcelib.Network{Neuron: forcelib.Izhikevich(), Size: 100, G: 5e3, Q: 100},
		Target:  level(0.5),
		Settle:  100 * time.Millisecond, Train: 100 * time.Millisecond, Test: 100 * time.Millisecond,
		Record: forcelib.Record{Voltage: probe, Rates: probe, Decoders: probe},
	}.Run(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	p := render(t, Column(Trace(run), Raster(run), Voltages(run), Rates(run), Decoders(run)))
	if !p.shows(0, 0.05, 0.5, Black) || !p.shows(1, 0.05, -0.5, Black) {
		t.Error("the target's components are not in their panels")
	}
	for i, a := range p.root.panels() {
		shaded := func(at float64) bool {
			return slices.ContainsFunc([]float64{0.1, 0.3, 0.5, 0.7, 0.98}, func(y float64) bool {
				return p.shows(i, at, a.y.value(y), Orange.mix(white, shadeTint))
			})
		}
		if a.x.span != (span{0, 0.3}) || !shaded(0.15) {
			t.Errorf("panel %d runs over %v; training shaded: %v", i, a.x.span, shaded(0.15))
		}
	}
}

package signals

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"example.org/spikeforce/forcelib"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func valueAt(s forcelib.Signal, t float64) []float64 {
	dst := make([]float64, s.Dim())
	floats.AddConst(99, dst) // At must overwrite all of it.
	s.At(t, dst)
	return dst
}

func everyMillisecond(s forcelib.Signal, n int) forcelib.Series {
	return Sample(s, forcelib.Series{Every: time.Millisecond, Dim: 1, Values: make([]float64, n)})
}

func TestFormulas(t *testing.T) {
	sin := func(hz, t float64) float64 { return math.Sin(2 * math.Pi * hz * t) }
	for name, c := range map[string]struct {
		signal Waveform
		period time.Duration
		want   func(t float64) []float64
	}{
		"sine":     {Sine(5), 200 * time.Millisecond, func(t float64) []float64 { return []float64{sin(5, t)} }},
		"triangle": {Triangle(5), 200 * time.Millisecond, func(t float64) []float64 { return []float64{math.Asin(sin(5, t))} }},
		"product":  {Product(Sine(4), Sine(6)), 500 * time.Millisecond, func(t float64) []float64 { return []float64{sin(4, t) * sin(6, t)} }},
		"nested": {Sum(Scale(Sine(2), 0.5), Product(Sine(3), Sum(Sine(7), Sine(2)))), time.Second,
			func(t float64) []float64 { return []float64{sin(2, t)/2 + sin(3, t)*(sin(7, t)+sin(2, t))} }},
		"no common period": {Sum(Sine(1), Sine(math.Sqrt2)), 0, func(t float64) []float64 { return []float64{sin(1, t) + sin(math.Sqrt2, t)} }},
		"stack":            {Stack(Sine(1), Sine(2)), time.Second, func(t float64) []float64 { return []float64{sin(1, t), sin(2, t)} }},
		"reversed": {Shift(Speed(Sine(1), -4), 100*time.Millisecond), 250 * time.Millisecond,
			func(t float64) []float64 { return []float64{sin(1, -4*(t-0.1))} }},
		"func": {Stack(Sine(1), Func(1, func(t float64, dst []float64) { dst[0] = t })), 0,
			func(t float64) []float64 { return []float64{sin(1, t), t} }},
	} {
		if got := c.signal.Period(); (got - c.period).Abs() > 2 {
			t.Errorf("%s: period %v, want %v", name, got, c.period)
		}
		rng := rand.New(rand.NewPCG(1, 2))
		for range 200 {
			at := 20*rng.Float64() - 5
			if got, want := valueAt(c.signal, at), c.want(at); !floats.EqualApprox(got, want, 1e-9) {
				t.Fatalf("%s at %v: %v, want %v", name, at, got, want)
			}
		}
	}
}

func TestDynamicsObeyTheirEquations(t *testing.T) {
	vanDerPol := func(mu float64) func([]float64) []float64 {
		return func(p []float64) []float64 {
			return []float64{20 * mu * (p[0] - 100*math.Pow(p[0], 3)/3 - p[1]), 20 * p[0] / mu}
		}
	}
	for name, c := range map[string]struct {
		signal   Waveform
		velocity func([]float64) []float64
	}{
		"harmonic":   {VanDerPol(0.5), vanDerPol(0.5)},
		"relaxation": {VanDerPol(5), vanDerPol(5)},
		"Lorenz": {Lorenz(), func(p []float64) []float64 {
			x, y, z := 70*p[0], 70*p[1], 70*p[2]
			return []float64{10 * (y - x) / 70, (x*(28-z) - y) / 70, (x*y - 8*z/3) / 70}
		}},
	} {
		const h = 1e-4
		for at := 3.0; at > h; at -= h { // crosses the seams of the cycles
			slope := floats.SubTo(make([]float64, c.signal.Dim()), valueAt(c.signal, at+h), valueAt(c.signal, at-h))
			floats.Scale(1/(2*h), slope)
			if want := c.velocity(valueAt(c.signal, at)); !floats.EqualApprox(slope, want, 0.01) {
				t.Fatalf("%s at %v: slope %v, want %v", name, at, slope, want)
			}
		}
	}
}

func TestVanDerPolPeriod(t *testing.T) {
	// Near 2π(1 + μ²/16) for small μ, and 11.612 at μ = 5, before the speed-up of 20.
	for mu, want := range map[float64]float64{0.01: 2 * math.Pi, 0.5: 2 * math.Pi * (1 + 0.25/16), 5: 11.612} {
		if got := 20 * VanDerPol(mu).Period().Seconds(); math.Abs(got-want) > 0.002 {
			t.Errorf("μ = %v: period %v, want %v", mu, got, want)
		}
	}
}

func TestNoiseIsWhiteAndRepeatable(t *testing.T) {
	silence := Scale(Stack(Sine(1), Sine(1)), 0)
	noise := everyMillisecond(Noisy(silence, 0.05, 1), 20000)
	x := noise.Column(0)
	if mean, sd := stat.MeanStdDev(x, nil); math.Abs(mean) > 0.002 || math.Abs(sd-0.05) > 0.002 || math.Abs(stat.ExKurtosis(x, nil)) > 0.2 {
		t.Errorf("mean %v, standard deviation %v, excess kurtosis %v", mean, sd, stat.ExKurtosis(x, nil))
	}
	for name, other := range map[string][]float64{
		"next sample":     x[1:],
		"other component": noise.Column(1),
		"other seed":      everyMillisecond(Noisy(silence, 0.05, 2), 20000).Column(0),
	} {
		if r := stat.Correlation(x[:len(other)], other, nil); math.Abs(r) > 0.03 {
			t.Errorf("correlation with the %s is %v", name, r)
		}
	}
	if got := valueAt(Noisy(silence, 0.05, 1), 1.234); !floats.Equal(got, noise.Row(1234)) {
		t.Errorf("read again: %v, want %v", got, noise.Row(1234))
	}
}

func TestSampledData(t *testing.T) {
	data := forcelib.Series{Start: time.Second, Every: 100 * time.Millisecond, Dim: 2, Values: []float64{0, 1, 2, 3, 8, 9}}
	for _, c := range []struct{ at, once, repeated float64 }{
		{1, 0, 0}, {1.05, 1, 1}, {1.2, 8, 8}, {1.25, 8, 4}, {1.3, 8, 0}, {0.9, 0, 8}, {-0.175, 0, 0.5}, {301.1, 8, 2},
	} {
		if got := valueAt(Sampled(data), c.at); !floats.Equal(got, []float64{c.once, c.once + 1}) {
			t.Errorf("Sampled at %v: %v, want %v first", c.at, got, c.once)
		}
		if got := valueAt(Repeated(data), c.at); !floats.Equal(got, []float64{c.repeated, c.repeated + 1}) {
			t.Errorf("Repeated at %v: %v, want %v first", c.at, got, c.repeated)
		}
	}
	if once, repeated := Sampled(data).Period(), Repeated(data).Period(); once != 0 || repeated != 300*time.Millisecond {
		t.Errorf("periods %v and %v", once, repeated)
	}
}

func TestReadingAllocatesNothing(t *testing.T) {
	s := Stack(Noisy(Speed(Triangle(3), 2), 1, 1), VanDerPol(1), Lorenz())
	dst := make([]float64, s.Dim())
	if n := testing.AllocsPerRun(100, func() { s.At(1.5, dst) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	series := func(every time.Duration, dim int, values ...float64) forcelib.Series {
		return forcelib.Series{Every: every, Dim: dim, Values: values}
	}
	for want, s := range map[string]Waveform{
		"Sine: the frequency":       Stack(Sine(1), Scale(Sine(-1), 2)),
		"Triangle: the frequency":   Triangle(math.NaN()),
		"μ must be":                 VanDerPol(0),
		"no signals":                Sum(),
		"argument 2: the signal is": Product(Sine(1), nil),
		"has 3 components":          Sum(Sine(1), Lorenz()),
		"Scale: the factor":         Scale(Sine(1), math.Inf(1)),
		"Speed: the factor":         Speed(Sine(1), 0),
		"Shift, argument 1":         Shift(nil, 0),
		"standard deviation":        Noisy(Sine(1), -1, 0),
		"dim must be":               Func(0, func(float64, []float64) {}),
		"function is nil":           Func(1, nil),
		"no samples":                Sampled(forcelib.Series{}),
		"whole samples":             Sampled(series(1, 2, 1, 2, 3)),
		"time between samples":      Repeated(series(0, 1, 1)),
		"component 0 is NaN at":     Repeated(series(1, 1, 0, math.NaN())),
		"no notes":                  Melody{},
	} {
		if err := s.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q in it", err, want)
		}
		if n := everyMillisecond(s, 3).Len(); n != 0 {
			t.Errorf("%s: Sample gave %d samples", want, n)
		}
	}
}

package scalar

import (
	"math"
	"math/rand/v2"
	"testing"
)

// tolerance, in units of the last place, leaves room for the error of package math too, which varies by processor.
const tolerance = 8

var special = []float64{
	0, math.Copysign(0, -1), 1, -1, 0.5, -0.5, 2, -3, 2.5, 1e-300, 1e300, -1e300, math.Inf(1), math.Inf(-1), math.NaN(),
}

// near allows an error of so many units in the last place. Zeros, infinities and NaN must match.
func near(got, want, places float64) bool {
	if want == 0 || math.IsInf(want, 0) || math.IsNaN(want) {
		return math.Float64bits(got) == math.Float64bits(want) || math.IsNaN(got) && math.IsNaN(want)
	}
	size := math.Abs(want)
	return math.Abs(got-want) <= places*(math.Nextafter(size, math.Inf(1))-size)
}

func TestAgainstMath(t *testing.T) {
	for _, c := range []struct {
		name       string
		ours, math func(float64) float64
		lo, hi     float64
		special    []float64
	}{
		{"Exp", Exp, math.Exp, -740, 709, special},
		{"Exp", Exp, math.Exp, -2, 2, nil},
		{"Log", Log, math.Log, 0, 3, special},
		{"Log1p", Log1p, math.Log1p, -1, 1, []float64{-1, 0, 1e-20, -1e-10}},
		{"Tanh", Tanh, math.Tanh, -3, 3, special},
		{"Tanh", Tanh, math.Tanh, -400, 400, nil},
		{"Sin", Sin, math.Sin, -100, 100, []float64{0, math.Copysign(0, -1), math.Inf(1), math.NaN()}},
		{"Cos", Cos, math.Cos, -100, 100, []float64{0, math.Inf(-1), math.NaN()}},
		{"Erfinv", Erfinv, math.Erfinv, -1, 1, []float64{0, 1 - 1e-15, 1e-15 - 1}},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		arguments := c.special
		for range 20000 {
			arguments = append(arguments, math.FMA(c.hi-c.lo, rng.Float64(), c.lo))
		}
		for _, x := range arguments {
			if !near(c.ours(x), c.math(x), tolerance) {
				t.Fatalf("%s(%v) = %v, want %v", c.name, x, c.ours(x), c.math(x))
			}
		}
	}
}

func TestPow(t *testing.T) {
	check := func(x, y float64) {
		// The error of math.Pow grows by up to a place for each unit of y.
		if !near(Pow(x, y), math.Pow(x, y), tolerance+20) {
			t.Fatalf("Pow(%v, %v) = %v, want %v", x, y, Pow(x, y), math.Pow(x, y))
		}
	}
	for _, x := range special {
		for _, y := range append(special, 1e15+0.5, -1e15-0.5) {
			check(x, y)
		}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		check(10*rng.Float64(), 40*rng.Float64()-20)
	}
}

func TestEndsOfTheRange(t *testing.T) {
	if !near(Exp(709.75), math.Exp(700)*math.Exp(9.75), 4) {
		t.Errorf("Exp(709.75) = %v", Exp(709.75))
	}
	if !near(Log(0x1p-1074), -1074*math.Ln2, 1) {
		t.Errorf("the logarithm of the least number is %v", Log(0x1p-1074))
	}
	for _, x := range []float64{5e8, 6e8, 1e12} {
		if math.Abs(Sin(x)-math.Sin(x)) > x*0x1p-53 {
			t.Errorf("Sin(%v) = %v, want %v", x, Sin(x), math.Sin(x))
		}
	}
}

// A single different decision would put the streams out of step for good.
func TestRandomNumbersAreThoseOfRand(t *testing.T) {
	ours, theirs := rand.New(rand.NewPCG(1, 2)), rand.New(rand.NewPCG(1, 2))
	for i := range 200000 {
		if !near(Normal(ours), theirs.NormFloat64(), tolerance) {
			t.Fatalf("normal number %d differs", i)
		}
		if !near(Exponential(ours), theirs.ExpFloat64(), tolerance) {
			t.Fatalf("exponential number %d differs", i)
		}
	}
}

func TestMeanAndDeviation(t *testing.T) {
	for _, offset := range []float64{0, -7, 1e12 + 0.1} {
		values := make([]float64, 100000)
		for i := range values {
			values[i] = offset + float64(i%2*6-3)
		}
		mean, deviation := MeanAndDeviation(values)
		if !near(mean, offset, 1) || math.Abs(deviation-3) > 1e-9 {
			t.Errorf("%v ± 3 gives %v ± %v", offset, mean, deviation)
		}
	}
}

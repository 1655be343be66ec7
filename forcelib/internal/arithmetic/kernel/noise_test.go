package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestNoisePolynomials(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	words := []uint32{0, 1, 1<<31 - 1, 1 << 31, math.MaxUint32}
	for range 10_000 {
		words = append(words, rng.Uint32()>>rng.IntN(32))
	}
	for _, bits := range words {
		want := math.Sqrt(-2 * math.Log((float64(bits)+0.5)/(1<<32)))
		if !(math.Abs(normalRadius(bits)/want-1) < 2e-7) {
			t.Fatalf("the radius of %d is %v, want %v", bits, normalRadius(bits), want)
		}
		a := rng.Float64() - 0.5
		sin, cos := math.Sincos(math.Pi * a)
		if math.Hypot(a*horner(sinPi[:], a*a)-sin, horner(cosPi[:], a*a)-cos) > 1e-7 {
			t.Fatalf("the sine or cosine of %vπ is wrong", a)
		}
	}
}

// All bounds are five standard errors.
func TestNoiseIsNormalAndIndependent(t *testing.T) {
	const neurons, steps, n = 1024, 1024, 1024 * 1024
	rng, x := rand.New(rand.NewPCG(3, 4)), make([]float64, n)
	for row := range slices.Chunk(x, neurons) {
		AddNoise(row, 1, rng.Uint64(), 0)
	}
	for _, level := range []float64{-4, -3, -2, -1, -0.3, 0, 0.3, 1, 2, 3, 4} {
		below, p := 0.0, math.Erfc(-level/math.Sqrt2)/2
		for _, value := range x {
			if value < level {
				below++
			}
		}
		if math.Abs(below-n*p) > 5*math.Sqrt(n*p*(1-p)) {
			t.Errorf("%v are below %v, want %.0f", below, level, n*p)
		}
	}
	squares, sums := make([]float64, n), make([]float64, steps)
	for i, value := range x {
		squares[i] = value * value
		sums[i/neurons] += value
	}
	for _, lag := range []int{1, 2, 3, 4, 8, Block, neurons / 2, neurons, 2 * neurons} {
		for _, y := range [][]float64{x, squares} {
			r := stat.Correlation(y[lag:], y[:n-lag], nil)
			if math.Abs(r) > 5/math.Sqrt(n) {
				t.Errorf("at a lag of %d the correlation is %.4f", lag, r)
			}
		}
	}
	if shared := stat.Variance(sums, nil) / neurons; math.Abs(shared-1) > 5*math.Sqrt(2.0/steps) {
		t.Errorf("the sum over neurons has %.2f times the variance that it should", shared)
	}
}

func TestNoiseDependsOnlyOnKeyAndPlace(t *testing.T) {
	whole, parts := make([]float64, 5*Block), make([]float64, 5*Block)
	AddNoise(whole, 2, 0x9e3779b97f4a7c15, 0)
	AddNoise(parts[:2*Block], 2, 0x9e3779b97f4a7c15, 0)
	AddNoise(parts[2*Block:], 2, 0x9e3779b97f4a7c15, 2*Block)
	if !slices.Equal(whole, parts) {
		t.Error("noise drawn in two parts differs")
	}
}

func BenchmarkAddNoise(b *testing.B) {
	current := make([]float64, 2048)
	for b.Loop() {
		AddNoise(current, 1, 0x9e3779b97f4a7c15, 0)
	}
}

package eigen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func build(n int, element func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(n, n, nil)
	m.Apply(func(i, j int, _ float64) float64 { return element(i, j) }, m)
	return m
}

func TestAgainstGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	when := func(ok bool, x float64) float64 {
		if ok {
			return x
		}
		return 0
	}
	for _, n := range []int{1, 2, 3, 32, 65, 150, 417} {
		for name, element := range map[string]func(i, j int) float64{
			"dense":    func(int, int) float64 { return rng.NormFloat64() },
			"huge":     func(int, int) float64 { return 1e200 * rng.NormFloat64() },
			"blocks":   func(i, j int) float64 { return when(i < n/2 || j >= n/2, rng.NormFloat64()) },
			"zero":     func(int, int) float64 { return 0 },
			"rank one": func(i, j int) float64 { return float64((i + 1) * (j + 1)) },
			"cycle":    func(i, j int) float64 { return when(i == (j+1)%n, 1) },
		} {
			t.Run(fmt.Sprint(name, n), func(t *testing.T) {
				m := build(n, element)
				got, err := Values(t.Context(), m)
				var want mat.Eigen
				if err != nil || len(got) != n || !want.Factorize(m, mat.EigenNone) {
					t.Fatal(len(got), err)
				}
				for _, w := range want.Values(nil) {
					slices.SortFunc(got, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(a-w), cmplx.Abs(b-w)) })
					if !(cmplx.Abs(got[0]-w) <= 1e-10*mat.Norm(m, 1)) {
						t.Fatalf("the nearest to %v is %v", w, got[0])
					}
					got = got[1:]
				}
			})
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, m := range []*mat.Dense{mat.NewDense(2, 3, nil), mat.NewDense(1, 1, []float64{math.NaN()})} {
		if _, err := Values(t.Context(), m); err == nil {
			t.Errorf("no error for %v", m)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Values(ctx, mat.NewDense(9, 9, nil)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func BenchmarkValues(b *testing.B) {
	for _, n := range []int{1500, 5000} {
		rng := rand.New(rand.NewPCG(1, 1))
		m := build(n, func(int, int) float64 { return rng.NormFloat64() })
		b.Run(fmt.Sprint("forcelib/", n), func(b *testing.B) {
			for b.Loop() {
				if _, err := Values(b.Context(), m); err != nil {
					b.Fatal(err)
				}
			}
		})
		if n < 2000 {
			b.Run(fmt.Sprint("gonum/", n), func(b *testing.B) {
				for b.Loop() {
					new(mat.Eigen).Factorize(m, mat.EigenNone)
				}
			})
		}
	}
}

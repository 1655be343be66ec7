package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A bench makes seeded vectors with guard values on both sides, and remembers them.
type bench struct {
	*rand.Rand
	made [][]float64
}

func (b *bench) vector(n int) []float64 {
	x := make([]float64, n+7)
	for i := range x {
		x[i] = b.NormFloat64()
	}
	b.made = append(b.made, x)
	return x[3 : 3+n : 3+n]
}

func (b *bench) rows(count, n int) (rows [][]float64) {
	for range count {
		rows = append(rows, b.vector(n))
	}
	return rows
}

func (b *bench) keep(x float64) { b.made = append(b.made, []float64{x}) }

func (b *bench) neurons(step func(v, u []float64, current *Sum, flags []uint32, c *[8]float64)) {
	n := b.IntN(5)
	v, flags := b.vector(n*Block), slices.Repeat([]uint32{0xdeadbeef}, n+1)
	if n > 0 {
		v[b.IntN(len(v))] = math.NaN()
	}
	terms, at := []int{0, 1, 3, 3, 3, 4, 19}[b.IntN(7)], b.IntN(9)
	current := &Sum{b.rows(terms, at+len(v)), b.vector(terms), at, b.Float64()}
	step(v, b.vector(len(v)), current, flags[:n], (*[8]float64)(b.vector(8)))
	for _, f := range flags {
		b.keep(float64(f))
	}
}

var uses = map[string]func(b *bench){
	"Combine": func(b *bench) {
		n, k, at := b.IntN(200), b.IntN(20), b.IntN(9)
		Combine(b.vector(n), b.Float64(), b.rows(k, at+n), b.vector(k), at)
	},
	"AddRows": func(b *bench) {
		n, k, at := b.IntN(200), b.IntN(20), b.IntN(9)
		AddRows(b.vector(n), b.rows(k, at+n), b.vector(k), at)
	},
	"AddRows2": func(b *bench) {
		n, k, at := b.IntN(200), b.IntN(20), b.IntN(9)
		AddRows2(b.vector(n), b.vector(n), b.rows(k, at+n), b.vector(k), b.vector(k), at)
	},
	"Dot": func(b *bench) {
		n := b.IntN(200)
		b.keep(Dot(b.vector(n), b.vector(n)))
	},
	"Scatter": func(b *bench) {
		to := make([]uint16, b.IntN(50))
		for k := range to {
			to[k] = uint16(b.IntN(77))
		}
		Scatter(b.vector(77), b.vector(77), to, b.vector(len(to)), b.Float64(), b.Float64(), b.IntN(1<<40))
	},
	"Prefetch": func(b *bench) { Prefetch(b.vector(b.IntN(200))) },
	"Tile": func(b *bench) {
		stride, n := Block+b.IntN(20), Block*b.IntN(70)
		m := b.vector((Block-1)*stride + Block)
		Tile(m, stride, b.vector(n), b.vector(n), b.Float64(), m, m)
	},
	"Transpose": func(b *bench) {
		stride := Block + b.IntN(20)
		Transpose(b.vector((Block-1)*stride+Block), b.vector(Block*stride), stride)
	},
	"AddNoise": func(b *bench) { AddNoise(b.vector(Block*b.IntN(9)), b.Float64(), b.Uint64(), Block*b.IntN(1<<15)) },
	"DotEach": func(b *bench) {
		n := Team * b.IntN(70)
		DotEach((*[Team]float64)(b.vector(Team)), b.vector(n), b.vector(n))
	},
	"UpdateEach": func(b *bench) {
		m := b.IntN(70)
		r := b.vector(Team * m)
		for i := range r {
			r[i] /= 200 // Otherwise 1 + r·k would often be negative.
		}
		c, w, k := b.vector(Team*m), b.vector(Team*m), b.vector(Team*m)
		UpdateEach(b.vector(Team*Triangle(m)), c, w, r, k, (*[Team]float64)(b.vector(Team)))
	},
	"Izhikevich": func(b *bench) { b.neurons(Izhikevich) },
	"Theta": func(b *bench) {
		b.neurons(func(v, _ []float64, current *Sum, flags []uint32, c *[8]float64) { Theta(v, current, flags, c) })
	},
	"LIF": func(b *bench) {
		b.neurons(func(v, u []float64, in *Sum, flags []uint32, c *[8]float64) { LIF(v, u, in, flags, c, 0.25) })
	},
}

// TestTiersAgree compares all memory that a kernel was given, guards included, with what its twin leaves.
func TestTiersAgree(t *testing.T) {
	defer func(was tier) { active = was }(active)
	same := func(x, y float64) bool {
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	}
	for _, vector := range vectorTiers() {
		for name, use := range uses {
			t.Run(vector.name+"/"+name, func(t *testing.T) {
				for seed := range uint64(40) {
					run := func(with tier) []float64 {
						b := &bench{Rand: rand.New(rand.NewPCG(seed, 0))}
						active = with
						use(b)
						return slices.Concat(b.made...)
					}
					if !slices.EqualFunc(run(vector), run(portable), same) {
						t.Fatalf("seed %d: the bits differ from the twin's", seed)
					}
				}
			})
		}
	}
}

func TestThetaCosine(t *testing.T) {
	const n = 300 * Block
	v := make([]float64, n)
	angle := func(i int) float64 { return math.Pi * (2*float64(i)/(n-1) - 1) }
	for i := range v {
		v[i] = angle(i)
	}
	Theta(v, &Sum{}, make([]uint32, n/Block), &[8]float64{1: 2})
	for i, got := range v {
		if want := angle(i) + 1 + math.Cos(angle(i)); math.Abs(got-want) > 1e-15 {
			t.Fatalf("at %v: off by %g", angle(i), got-want)
		}
	}
}

func TestUnknownTier(t *testing.T) {
	if err := Use("sse9"); err == nil || !strings.Contains(err.Error(), "portable") {
		t.Errorf("got %v, want an error that lists the tiers", err)
	}
}

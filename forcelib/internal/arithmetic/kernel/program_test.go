package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// awkward are the values at which operations have their special cases.
var awkward = []float64{
	0, math.Copysign(0, -1), 1, -1, 0.5, -2.5, math.Inf(1), math.Inf(-1), math.NaN(), math.MaxFloat64, 5e-324,
	709.78, 709.79, -708.4, -745.13, -745.14, 1 << 52, math.Ln2 / 2,
}

// runOnEachTier gives each tier its own copy of the rows, and requires the rows and marks that the twin leaves.
func runOnEachTier(t *testing.T, code []Instruction, rows [][]float64, long, at, blocks int) {
	t.Helper()
	defer func(was tier) { active = was }(active)
	run := func(with tier) ([]float64, []uint32) {
		var copies [][]float64
		for _, row := range rows {
			copies = append(copies, slices.Clone(row))
		}
		marks := slices.Repeat([]uint32{7}, blocks+1)
		active = with
		Run(code, copies, long, at, marks[:blocks], 0.04)
		return slices.Concat(copies...), marks
	}
	want, wantMarks := run(portable)
	for _, vector := range vectorTiers() {
		got, marks := run(vector)
		for i, x := range got {
			if math.Float64bits(x) != math.Float64bits(want[i]) && !(math.IsNaN(x) && math.IsNaN(want[i])) {
				t.Fatalf("%s, %v: element %d is %v, and the twin's %v", vector.name, code, i, x, want[i])
			}
		}
		if !slices.Equal(marks, wantMarks) {
			t.Fatalf("%s, %v: the marks are %v, and the twin's %v", vector.name, code, marks, wantMarks)
		}
	}
}

func TestEachOpAgreesWithItsTwin(t *testing.T) {
	const blocks = 400
	rng := rand.New(rand.NewPCG(16, 1))
	a, b := make([]float64, blocks*Block), make([]float64, blocks*Block)
	for i := range a {
		a[i], b[i] = math.Ldexp(rng.NormFloat64(), rng.IntN(16)-5), rng.NormFloat64()
		if n := len(awkward); i < n*n {
			a[i], b[i] = awkward[i/n], awkward[i%n]
		}
	}
	for op := range Truncate + 1 {
		runOnEachTier(t, []Instruction{{Load, 0}, {op, 1}, {Store, 0}}, [][]float64{a, b}, 2, 0, blocks)
	}
}

func TestRandomProgramsAgreeWithTheTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(16, 2))
	for range 300 {
		long, at, blocks := rng.IntN(5), rng.IntN(40), rng.IntN(4)
		rows := make([][]float64, 4)
		for k := range rows {
			for range at + 4*Block {
				rows[k] = append(rows[k], rng.NormFloat64())
			}
		}
		code := make([]Instruction, rng.IntN(12))
		for k := range code {
			code[k] = Instruction{rng.Uint32N(Truncate + 1), rng.Uint32N(4)}
		}
		runOnEachTier(t, append(code, Instruction{Store, 0}), rows, long, at, blocks)
	}
}

func TestOneElementMarksItsBlock(t *testing.T) {
	for op, x := range map[Op]float64{Mark: 1, Euler: math.Inf(1)} {
		for i := range 3 * Block {
			row, marks, want := make([]float64, 3*Block), make([]uint32, 3), make([]uint32, 3)
			row[i], want[i/Block] = x, 1
			Run([]Instruction{{Load, 0}, {op, 0}}, [][]float64{row}, 1, 0, marks, 1)
			if !slices.Equal(marks, want) {
				t.Fatalf("operation %d on %v at %d marks %v", op, x, i, marks)
			}
		}
	}
}

package kernel

import (
	"slices"
	"testing"
)

// BenchmarkEachKernel gives each tier work that fits the cache. scripts/count-arm counts its instructions.
func BenchmarkEachKernel(b *testing.B) {
	const n, terms, senders = 32 * Block, 64, 40
	vector := func(n int) []float64 { return slices.Repeat([]float64{0.5}, n) }
	x, y, factors := vector(n), vector(n), vector(Block*terms)
	rows := slices.Repeat([][]float64{vector(n)}, 8)
	current, flags, c := &Sum{Rows: rows[:3], Factors: factors}, make([]uint32, n/Block), &[8]float64{}
	to, p := make([]uint16, n), vector(Team*Triangle(senders))
	each := func() []float64 { return make([]float64, Team*senders) }
	old, w, r, k := each(), each(), each(), each()
	program := func(code ...Instruction) func() {
		rows := [][]float64{x, y}
		return func() { Run(code, rows, 2, 0, flags, 0) }
	}

	defer func(was tier) { active = was }(active)
	for _, work := range []struct {
		name     string
		elements int
		call     func()
	}{
		{"Izhikevich", n, func() { Izhikevich(x, y, current, flags, c) }},
		{"LIF", n, func() { LIF(x, y, current, flags, c, 1) }},
		{"Theta", n, func() { Theta(x, current, flags, c) }},
		{"AddNoise", n, func() { AddNoise(x, 1, 0x9e3779b97f4a7c15, 0) }},
		{"Euler", n, program(Instruction{Load, 0}, Instruction{Multiply, 1}, Instruction{Add, 1}, Instruction{Euler, 0})},
		{"Exp", n, program(Instruction{Load, 0}, Instruction{Exp, 0}, Instruction{Store, 1})},
		{"Scatter", n, func() { Scatter(x, y, to, rows[0], 1, 1, 0) }},
		{"AddRows", 8 * n, func() { AddRows(x, rows, factors, 0) }},
		{"AddRows2", 8 * n, func() { AddRows2(x, y, rows, factors, factors, 0) }},
		{"Dot", n, func() { Dot(x, y) }},
		{"Tile", n * terms, func() { Tile(x, Block, factors, factors, 1, y, y) }},
		{"Transpose", n, func() { Transpose(x, y, Block) }},
		{"UpdateEach", len(p), func() { UpdateEach(p, old, w, r, k, &[Team]float64{}) }},
	} {
		for _, active = range tiers {
			b.Run(work.name+"/"+active.name, func(b *testing.B) {
				for b.Loop() {
					work.call()
				}
				b.ReportMetric(float64(work.elements), "elements")
			})
		}
	}
}

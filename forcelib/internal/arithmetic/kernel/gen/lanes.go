package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const lanes = 4 // kernel.Lanes

// halves points to the two halves of a team's vector.
type halves [2]reg.Register

// halvesOf splits a parameter. Its length is even, so four bytes for each element reach the middle.
func halvesOf(slice string) halves {
	first, second := base(slice), length(slice)
	build.LEAQ(operand.Mem{Base: first, Index: second, Scale: 4}, second)
	return halves{first, second}
}

// halfLength is the number of float64s in a half of a parameter.
func halfLength(slice string) reg.Register {
	n := length(slice)
	build.SHRQ(operand.U8(1), n)
	return n
}

// dots is each neuron's inner product, as a vector for each half.
func dots(x, y halves, n reg.Register) []reg.VecVirtual {
	sums := each(2, func(int) reg.VecVirtual { return avx2.zero() })
	loop("dot", n, lanes, func(i reg.Register) {
		for h, sum := range sums {
			build.VFMADD231PD(index(y[h], i, 0), avx2.load(index(x[h], i, 0)), sum)
		}
	})
	return sums
}

func dotEach() {
	begin("dotEach", "AVX2", "(dst *[8]float64, x, y []float64)")
	for h, sum := range dots(halvesOf("x"), halvesOf("y"), halfLength("x")) {
		build.VMOVUPD(sum, at(word("dst"), h*lanes))
	}
	end()
}

func updateEach() {
	begin("updateEach", "AVX2", "(p, c, w, r, k []float64, e *[8]float64)")
	c, r, k, n := halvesOf("c"), halvesOf("r"), halvesOf("k"), halfLength("w")
	sweep(halvesOf("p"), c, r, k, n)

	scales := dots(r, k, n)
	gains := each(2, func(h int) reg.VecVirtual {
		one, scale, gain := number(1), scales[h], build.YMM()
		build.VADDPD(one, scale, scale)
		build.VSQRTPD(scale, scale)
		build.VDIVPD(scale, one, scale)
		build.VMULPD(at(word("e"), h*lanes), scale, gain)
		return gain
	})
	w := halvesOf("w")
	loop("weight", n, lanes, func(i reg.Register) {
		for h := range 2 {
			x := build.YMM()
			build.VMULPD(index(k[h], i, 0), scales[h], x)
			build.VMOVUPD(x, index(c[h], i, 0))
			build.VFNMADD213PD(index(w[h], i, 0), gains[h], x)
			build.VMOVUPD(x, index(w[h], i, 0))
		}
	})
	end()
}

// ahead is how many float64s before their use the elements of P are asked for.
const ahead = 256

// sweep goes through both halves of P row by row. The pointers p move to the start of each row.
// Taking two rows at a time saves loads, but is slower: memory sets the pace, and favours a plain order.
func sweep(p, c, r, k halves, n reg.Register) {
	loop("row", n, lanes, func(i reg.Register) {
		own := each(2, func(h int) reg.VecVirtual { return avx2.load(index(c[h], i, 0)) })
		rate := each(2, func(h int) reg.VecVirtual { return avx2.load(index(r[h], i, 0)) })
		sum := each(2, func(int) reg.VecVirtual { return avx2.zero() })
		// downdate changes element j of the row, and adds its term to the row's sum.
		downdate := func(h int, j reg.Register) reg.VecVirtual {
			x := avx2.load(index(p[h], j, 0))
			build.VFNMADD231PD(index(c[h], j, 0), own[h], x)
			build.VMOVUPD(x, index(p[h], j, 0))
			build.VFMADD231PD(index(r[h], j, 0), x, sum[h])
			return x
		}
		loop("column", i, lanes, func(j reg.Register) {
			for h := range 2 {
				build.PREFETCHT0(index(p[h], j, ahead))
				x := downdate(h, j)
				build.VFMADD213PD(index(k[h], j, 0), rate[h], x)
				build.VMOVUPD(x, index(k[h], j, 0))
			}
		})
		for h := range 2 {
			downdate(h, i)
			build.VMOVUPD(sum[h], index(k[h], i, 0))
			build.LEAQ(index(p[h], i, lanes), p[h])
		}
	})
}

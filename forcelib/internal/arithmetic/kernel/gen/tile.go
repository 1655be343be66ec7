package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tile covers the square with patches that fit the registers: as many rows as
// there are lanes, by two vectors.
func (s isa) tile() {
	begin("tile", s.name, "(m []float64, stride int, a, b []float64, scale float64, next, mirror []float64)")
	m, stride, next, mirror := base("m"), word("stride"), base("next"), base("mirror")
	build.SUBQ(m, next)
	build.SUBQ(m, mirror)
	size := length("a")
	build.SHRQ(operand.U8(2), size) // of one of the four strips
	a := base("a")
	loop("rows", operand.U8(block), s.lanes, func(i reg.Register) {
		b := base("b")
		loop("columns", operand.U8(block), 2*s.lanes, func(j reg.Register) {
			// walk visits the patch's rows.
			walk := func(visit func(r int, row reg.Register)) {
				row := build.GP64()
				build.LEAQ(index(m, j, 0), row)
				for r := range s.lanes {
					visit(r, row)
					build.LEAQ(index(row, stride, 0), row)
				}
			}
			walk(func(_ int, row reg.Register) {
				for line := 0; line < 2*s.lanes; line += strip {
					build.PREFETCHT1(operand.Mem{Base: row, Index: mirror, Scale: 1, Disp: 8 * line})
					build.PREFETCHT1(operand.Mem{Base: row, Index: next, Scale: 1, Disp: 8 * line})
				}
			})
			sums := each(2*s.lanes, func(int) reg.VecVirtual { return s.zero() })
			second := build.GP64() // b's second vector is in the same strip, or the next
			if s.lanes < strip {
				build.LEAQ(at(b, s.lanes), second)
			} else {
				build.LEAQ(index(b, size, 0), second)
			}
			addTerm := func(k reg.Register, n int) {
				left, right := s.load(index(b, k, n)), s.load(index(second, k, n))
				for r := range s.lanes {
					x := s.broadcast(index(a, k, n+r))
					build.VFMADD231PD(left, x, sums[2*r])
					build.VFMADD231PD(right, x, sums[2*r+1])
				}
			}
			unrolled("terms", size, strip, 4, addTerm)
			scale := s.scalar("scale")
			walk(func(r int, row reg.Register) {
				for k, sum := range sums[2*r : 2*r+2] {
					build.VFMADD213PD(at(row, k*s.lanes), scale, sum)
					build.VMOVUPD(sum, at(row, k*s.lanes))
				}
			})
			for range 2 * s.lanes / strip {
				build.LEAQ(index(b, size, 0), b)
			}
		})
		for range s.lanes {
			build.LEAQ(index(m, stride, 0), m)
		}
		if s.lanes < strip { // on to the strip's second half, or back to its start
			skip(s.lanes, a)
			build.TESTQ(operand.U32(s.lanes), i)
			build.JZ(operand.LabelRef("same_strip"))
			build.SUBQ(operand.U8(8*strip), a)
		}
		build.LEAQ(index(a, size, 0), a)
		build.Label("same_strip")
	})
	end()
}

// transpose works in squares of four by four.
func transpose() {
	begin("transpose", "AVX2", "(dst, src []float64, stride int)")
	dst, src, stride := base("dst"), base("src"), word("stride")
	loop("rows", operand.U8(block), 4, func(i reg.Register) {
		from := build.GP64()
		build.LEAQ(index(src, i, 0), from)
		loop("columns", operand.U8(block), 4, func(j reg.Register) {
			// Vector k gets one half of row k%2 and the same half of the row two below.
			halves := each(4, func(int) reg.VecVirtual { return build.YMM() })
			for r := range 4 {
				for side := range 2 {
					if v := halves[2*side+r%2]; r < 2 {
						build.VMOVUPD(at(from, 2*side), v.AsX())
					} else {
						build.VINSERTF128(operand.U8(1), at(from, 2*side), v, v)
					}
				}
				build.LEAQ(index(from, stride, 0), from)
			}
			to := build.GP64()
			build.LEAQ(index(dst, j, 0), to)
			for c := range 4 {
				unpack, v := build.VUNPCKLPD, build.YMM()
				if c%2 == 1 {
					unpack = build.VUNPCKHPD
				}
				unpack(halves[c|1], halves[c&^1], v)
				build.VMOVUPD(v, at(to, 0))
				build.LEAQ(index(to, stride, 0), to)
			}
		})
		for range 4 {
			build.LEAQ(index(dst, stride, 0), dst)
		}
	})
	end()
}

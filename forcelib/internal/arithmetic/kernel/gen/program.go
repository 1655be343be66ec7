package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A machine is the registers of the kernel that runs programs.
type machine struct {
	a     []reg.VecVirtual // the accumulator
	b     reg.Register     // points to the instruction's block of its row
	marks reg.VecVirtual   // has a bit set if the block is to be marked
	dt    reg.VecVirtual
	spare reg.Register // points to two blocks on the stack
}

// A vectorOp is an instruction with Go's order of operands, in which the result comes last.
type vectorOp = func(...operand.Op)

func run() {
	begin("run", "AVX2",
		"(code []struct{ Op, Row uint32 }, rows [][]float64, long, at int, marks []uint32, dt float64)")
	m := machine{b: build.GP64(), marks: build.YMM(), dt: avx2.scalar("dt"), spare: build.GP64()}
	build.LEAQ(build.AllocLocal(2*8*block+32).Offset(31), m.spare)
	build.ANDQ(operand.I8(-32), m.spare)
	code, rows, long, first, marks := base("code"), base("rows"), word("long"), word("at"), base("marks")
	last := length("code")
	build.LEAQ(index(code, last, 0), last)

	loop("block", length("marks"), 1, func(number reg.Register) {
		m.a = each(block/avx2.lanes, func(int) reg.VecVirtual { return avx2.zero() })
		build.VXORPD(m.marks, m.marks, m.marks)
		next, op, row, moved := copyOf(code), build.GP32(), build.GP64(), build.GP64()
		build.Label("fetch")
		build.MOVL(operand.Mem{Base: next}, op)
		build.MOVL(operand.Mem{Base: next, Disp: 4}, row.As32())
		build.LEAQ(operand.Mem{Base: row, Index: row, Scale: 2}, moved) // A slice takes three words.
		build.MOVQ(index(rows, moved, 0), m.b)
		build.LEAQ(index(m.b, first, 0), moved)
		build.CMPQ(row, long)
		build.CMOVQLT(moved, m.b)
		skip(1, next)
		dispatch(op, 0, m.operations(), func() {
			build.CMPQ(next, last)
			build.JNE(operand.LabelRef("fetch"))
			build.JMP(operand.LabelRef("ran"))
		})
		build.Label("ran")
		build.VPTEST(m.marks, m.marks)
		build.JZ(operand.LabelRef("unmarked"))
		build.MOVL(operand.U32(1), operand.Mem{Base: marks, Index: number, Scale: 4})
		build.Label("unmarked")
		build.ADDQ(operand.U8(block), first)
	})
	end()
}

// dispatch branches to the case for op, whose number is at least first. Early cases take the fewest branches.
func dispatch(op reg.Register, first int, cases []func(), after func()) {
	if len(cases) == 1 {
		cases[0]()
		after()
		return
	}
	split := min(len(cases)/2, 4)
	label := fmt.Sprint("op", first+split)
	build.CMPL(op, operand.U8(first+split))
	build.JGE(operand.LabelRef(label))
	dispatch(op, first, cases[:split], after)
	build.Label(label)
	dispatch(op, first+split, cases[split:], after)
}

// operations are in the order of kernel.Op.
func (m machine) operations() []func() {
	const equal, atMost, unordered, unequal = operand.U8(0), operand.U8(2), operand.U8(3), operand.U8(4)
	const down, towardsZero = operand.U8(9), operand.U8(11)
	all := func(f func(a reg.VecVirtual, b operand.Mem)) func() {
		return func() { m.each(m.b, f) }
	}
	direct := func(op vectorOp) func() {
		return all(func(a reg.VecVirtual, b operand.Mem) { op(b, a, a) })
	}
	reversed := func(op vectorOp) func() {
		return all(func(a reg.VecVirtual, b operand.Mem) { op(a, avx2.load(b), a) })
	}
	compare := func(predicate operand.U8) func() {
		return func() {
			m.each(m.b, func(a reg.VecVirtual, b operand.Mem) { build.VCMPPD(predicate, b, a, a) })
			apply(build.VANDPD, number(1), m.a)
		}
	}
	// replace sets a to b where a compares so with 0.
	replace := func(predicate operand.U8) func() {
		return all(func(a reg.VecVirtual, b operand.Mem) {
			chosen := avx2.zero()
			build.VCMPPD(predicate, chosen, a, chosen)
			build.VBLENDVPD(chosen, b, a, a)
		})
	}
	// Given a NaN or two zeros, VMINPD and VMAXPD return a fixed operand. So they are taken both ways, and merged.
	extreme := func(op, merge vectorOp) func() {
		return all(func(a reg.VecVirtual, b operand.Mem) {
			x, swapped, nan := avx2.load(b), build.YMM(), build.YMM()
			build.VCMPPD(unordered, x, a, nan)
			op(a, x, swapped)
			op(x, a, a)
			merge(swapped, a, a)
			build.VORPD(nan, a, a)
		})
	}
	round := func(mode operand.U8) func() {
		return all(func(a reg.VecVirtual, _ operand.Mem) { build.VROUNDPD(mode, a, a) })
	}
	return []func(){
		all(func(a reg.VecVirtual, b operand.Mem) { build.VMOVUPD(b, a) }),
		direct(build.VMULPD),
		direct(build.VADDPD),
		direct(build.VSUBPD),
		all(func(a reg.VecVirtual, b operand.Mem) { build.VMOVUPD(a, b) }),
		all(m.euler),
		direct(build.VDIVPD),
		reversed(build.VSUBPD),
		all(func(a reg.VecVirtual, _ operand.Mem) { build.VORPD(a, m.marks, m.marks) }),
		compare(less),
		compare(atMost),
		replace(unequal),
		m.exp,
		reversed(build.VDIVPD),
		extreme(build.VMINPD, build.VORPD),
		extreme(build.VMAXPD, build.VANDPD),
		compare(equal),
		replace(equal),
		all(func(a reg.VecVirtual, _ operand.Mem) { build.VSQRTPD(a, a) }),
		round(down),
		round(towardsZero),
	}
}

// each pairs the vectors of the accumulator with those of a block in memory.
func (m machine) each(p reg.Register, f func(a reg.VecVirtual, b operand.Mem)) {
	for k, a := range m.a {
		f(a, at(p, k*avx2.lanes))
	}
}

func (m machine) euler(a reg.VecVirtual, b operand.Mem) {
	difference := build.YMM()
	build.VFMADD213PD(b, m.dt, a)
	build.VMOVUPD(a, b)
	build.VSUBPD(a, a, difference)
	build.VORPD(difference, m.marks, m.marks)
}

// exp follows scalar.Exp. To work on the whole block at once, it keeps each r and k in memory.
func (m machine) exp() {
	const (
		ln2Upper = 0.69314718055966295651160180568695068359375
		ln2Lower = math.Ln2 - ln2Upper
		// Adding this rounds to a whole number k, and leaves k and twice the exponent's bias in the lowest bits.
		shifter = 3<<51 + 2*1023
	)
	clamp := func(op vectorOp, limit reg.VecVirtual) {
		for _, x := range m.a {
			op(x, limit, x) // In this order a NaN passes.
		}
	}
	clamp(build.VMAXPD, number(-746))
	clamp(build.VMINPD, number(710))
	log2e, shift, upper, lower := number(math.Log2E), number(shifter), number(-ln2Upper), number(-ln2Lower)
	m.each(m.spare, func(x reg.VecVirtual, r operand.Mem) {
		k := build.YMM()
		build.VMULPD(log2e, x, k)
		build.VADDPD(shift, k, k)
		build.VMOVUPD(k, r.Offset(8*block))
		build.VSUBPD(shift, k, k)
		build.VFMADD231PD(upper, k, x)
		build.VFMADD231PD(lower, k, x)
	})
	apply(build.VMULPD, number(1.0/16), m.a)

	highest, second := number(1.0/40320), number(1.0/5040)
	m.each(m.spare, func(x reg.VecVirtual, r operand.Mem) {
		build.VMOVUPD(x, r)
		build.VFMADD213PD(second, highest, x)
	})
	for _, factorial := range []float64{720, 120, 24, 6, 2, 1} {
		c := number(1 / factorial)
		m.each(m.spare, func(sum reg.VecVirtual, r operand.Mem) { build.VFMADD132PD(r, c, sum) })
	}
	m.each(m.spare, func(sum reg.VecVirtual, r operand.Mem) { build.VMULPD(r, sum, sum) })

	one, two := number(1), number(2)
	for doubling := range 4 {
		for _, y := range m.a {
			sum := build.YMM()
			build.VADDPD(two, y, sum)
			if doubling < 3 {
				build.VMULPD(sum, y, y)
			} else {
				build.VFMADD213PD(one, sum, y)
			}
		}
	}
	m.each(m.spare, func(y reg.VecVirtual, r operand.Mem) {
		half, rest := build.YMM(), avx2.load(r.Offset(8*block))
		build.VPSRLQ(operand.U8(1), rest, half)
		build.VPSUBQ(half, rest, rest)
		for _, exponent := range []reg.VecVirtual{half, rest} {
			build.VPSLLQ(operand.U8(52), exponent, exponent)
			build.VMULPD(exponent, y, y)
		}
	})
}

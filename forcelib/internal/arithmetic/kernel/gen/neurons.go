package main

import (
	"fmt"
	"sync"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Predicates of VCMPPD.
const (
	less    = operand.U8(1)
	greater = operand.U8(14)
	notLess = operand.U8(5) // true of NaN
)

// group is how many vectors of neurons are stepped side by side.
const group = 4

// A population is the arguments of a neuron kernel.
type population struct {
	isa
	v, u, flags reg.Register
	c           []reg.VecVirtual

	headers, coef reg.Register // of the rows that sum to the current
	offset        reg.Register // of the present block in each row
}

// neurons starts a neuron kernel that uses so many constants.
func (s isa) neurons(name string, constants int) population {
	begin(name, s.name, "(v, u []float64, rows [][]float64, coef []float64, at int, base float64, "+
		"flags []uint32, c *[8]float64, now float64)")
	c := word("c")
	return population{
		isa: s, v: base("v"), u: base("u"), flags: base("flags"),
		c:       each(constants, func(k int) reg.VecVirtual { return s.broadcast(at(c, k)) }),
		headers: base("rows"), coef: base("coef"), offset: word("at"),
	}
}

// A groupStep advances the group that starts at neuron n of a block, and returns the values to compare with the
// last constant. It calls current once, when it has the registers for the group's currents.
type groupStep func(n int, current func() []reg.VecVirtual) []reg.VecVirtual

// run ends the kernel with its loop, twice. The commonest current is that of a network with one output.
// Its three rows can be pointed to by registers, and need no inner loop.
func (p population) run(step groupStep) {
	build.CMPQ(length("rows"), operand.U8(3))
	build.JNE(operand.LabelRef("any_rows"))
	var rows []reg.Register
	for r := range 3 {
		rows = append(rows, p.row(at(p.headers, 3*r)))
	}
	p.blocks("three", step, func(n int, sums []reg.VecVirtual) {
		for r, row := range rows {
			p.addRow(sums, at(p.coef, r), row, n)
		}
	}, func() { skip(block, rows...) })

	build.Label("any_rows")
	count := length("rows")
	p.blocks("any", step, func(n int, sums []reg.VecVirtual) {
		header := copyOf(p.headers)
		loop(fmt.Sprint("row", n), count, 1, func(r reg.Register) {
			p.addRow(sums, index(p.coef, r, 0), p.row(at(header, 0)), n)
			skip(3, header)
		})
	}, func() { build.ADDQ(operand.U8(block), p.offset) })
}

// row points to the present block of the row with this slice header.
func (p population) row(header operand.Mem) reg.Register {
	row := build.GP64()
	build.MOVQ(header, row)
	build.LEAQ(index(row, p.offset, 0), row)
	return row
}

func (p population) addRow(sums []reg.VecVirtual, factor operand.Mem, row reg.Register, n int) {
	c := p.broadcast(factor)
	for k, sum := range sums {
		build.VFMADD231PD(at(row, n+k*p.lanes), c, sum)
	}
}

// blocks steps every block, and returns. addRows adds the rows to a group's sums, and next moves them on by a block.
func (p population) blocks(label string, step groupStep, addRows func(n int, sums []reg.VecVirtual), next func()) {
	loop(label, length("v"), block, func(reg.Register) {
		stepGroup := func(n int) []reg.VecVirtual {
			return step(n, func() []reg.VecVirtual {
				start := p.scalar("base")
				sums := each(group, func(int) reg.VecVirtual { return p.load(start) })
				addRows(n, sums)
				return sums
			})
		}
		if p.lanes == 8 {
			p.flagByMasks(stepGroup(0))
		} else {
			p.flagByPacking(stepGroup)
		}
		build.ADDQ(operand.U8(4), p.flags)
		skip(block, p.v, p.u)
		next()
	})
	end()
}

func (p population) threshold() reg.VecVirtual { return p.c[len(p.c)-1] }

// flagByMasks writes a block's flags, a byte for each vector of eight.
func (p population) flagByMasks(values []reg.VecVirtual) {
	for k, x := range values {
		mask := build.K()
		build.VCMPPD(notLess, p.threshold(), x, mask)
		build.KMOVB(mask, operand.Mem{Base: p.flags, Disp: k})
	}
}

// flagByPacking steps a block's two groups, and narrows their comparisons to a byte for each neuron.
// Packing works within the halves of a register, so the bytes must then be put in order.
func (p population) flagByPacking(stepGroup func(n int) []reg.VecVirtual) {
	packed := each(2, func(half int) reg.VecVirtual {
		x := stepGroup(half * block / 2)
		apply(func(ops ...operand.Op) { build.VCMPPD(notLess, ops[0], ops[1], ops[2]) }, p.threshold(), x)
		build.VPACKSSDW(x[1], x[0], x[0])
		build.VPACKSSDW(x[3], x[2], x[2])
		build.VPACKSSDW(x[2], x[0], x[0])
		return x[0]
	})
	bytes, flags := packed[0], build.GP32()
	build.VPACKSSWB(packed[1], bytes, bytes)
	build.VPERMQ(operand.U8(0b11_01_10_00), bytes, bytes)
	build.VPSHUFB(pairOrder(), bytes, bytes)
	build.VPMOVMSKB(bytes, flags)
	build.MOVL(flags, at(p.flags, 0))
}

// pairOrder is the shuffle that takes pairs of bytes from the two quarters of each half in turn.
var pairOrder = sync.OnceValue(func() operand.Mem {
	table := build.GLOBL("pairOrder", build.RODATA|build.NOPTR)
	for half := range 2 {
		build.DATA(16*half, operand.U64(0x0b0a0302_09080100))
		build.DATA(16*half+8, operand.U64(0x0f0e0706_0d0c0504))
	}
	return table
})

// fma is a·b + c in a new register.
func (s isa) fma(a operand.Op, b, c reg.VecVirtual) reg.VecVirtual {
	x := s.load(a)
	build.VFMADD213PD(c, b, x)
	return x
}

func (s isa) izhikevich() {
	p := s.neurons("izhikevich", 8)
	c := p.c
	p.run(func(n int, current func() []reg.VecVirtual) []reg.VecVirtual {
		sums := current()
		for k, next := range sums {
			i := n + k*s.lanes
			v, u := s.load(at(p.v, i)), s.load(at(p.u, i))
			build.VSUBPD(u, next, next)
			build.VFMADD213PD(c[3], c[2], next)
			build.VFMADD213PD(c[6], c[5], u)
			build.VFMADD231PD(v, c[4], u)
			build.VMOVUPD(u, at(p.u, i))
			build.VFMADD231PD(s.fma(v, c[0], c[1]), v, next)
			build.VMOVUPD(next, at(p.v, i))
		}
		return sums
	})
}

func (s isa) lif() {
	p := s.neurons("lif", 2)
	now := s.scalar("now")
	p.run(func(n int, current func() []reg.VecVirtual) []reg.VecVirtual {
		gaps := current()
		return each(group, func(k int) reg.VecVirtual {
			i := n + k*s.lanes
			v, leak := s.load(at(p.v, i)), s.vec()
			if s.lanes == 8 {
				free := build.K()
				build.VCMPPD(greater, at(p.u, i), now, free)
				build.VMOVAPD_Z(p.c[0], free, leak)
			} else {
				build.VCMPPD(greater, at(p.u, i), now, leak)
				build.VANDPD(p.c[0], leak, leak)
			}
			build.VSUBPD(v, gaps[k], gaps[k])
			build.VFMADD231PD(gaps[k], leak, v)
			build.VMOVUPD(v, at(p.v, i))
			return v
		})
	})
}

// theta evaluates a group's polynomials side by side, to hide the latency of each.
func (s isa) theta() {
	p := s.neurons("theta", 4)
	sign := build.ConstData("signBit"+s.name, operand.U64(1<<63))
	coefficient := func(k int) reg.VecVirtual {
		return s.broadcast(operand.NewDataAddr(operand.Symbol{Name: "·halfCosine"}, 8*k))
	}
	p.run(func(n int, current func() []reg.VecVirtual) []reg.VecVirtual {
		squares := each(group, func(k int) reg.VecVirtual {
			x := s.load(at(p.v, n+k*s.lanes))
			build.VMULPD(x, x, x)
			return x
		})
		cos := each(group, func(int) reg.VecVirtual { return coefficient(0) })
		for power := 1; power <= 8; power++ {
			c := coefficient(power)
			for k := range group {
				build.VFMADD213PD(c, squares[k], cos[k])
			}
		}
		sums := current()
		signBit := s.broadcast(sign)
		return each(group, func(k int) reg.VecVirtual {
			place, v := at(p.v, n+k*s.lanes), s.vec()
			build.VMULPD(cos[k], cos[k], cos[k])
			build.VADDPD(place, p.c[2], v)
			build.VFMADD213PD(p.c[1], p.c[0], sums[k])
			build.VFMADD231PD(sums[k], cos[k], v)
			build.VMOVUPD(v, place)
			build.VANDNPD(v, signBit, v)
			return v
		})
	})
}

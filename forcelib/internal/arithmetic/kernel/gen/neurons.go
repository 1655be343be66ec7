package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Predicates of VCMPPD.
const (
	less    = operand.U8(1)
	notLess = operand.U8(5) // true of NaN
)

// A population is the arguments of a neuron kernel.
type population struct {
	isa
	v, u, current, flags reg.Register
	c                    []reg.VecVirtual
}

// neurons starts a neuron kernel that uses so many constants, and has more parameters after the usual ones.
func (s isa) neurons(name string, constants int, more string) population {
	begin(name, s.name, "(v, u, current []float64, flags []uint32, c *[8]float64"+more+")")
	c := word("c")
	return population{s, base("v"), base("u"), base("current"), base("flags"),
		each(constants, func(k int) reg.VecVirtual { return s.broadcast(at(c, k)) })}
}

// run ends the kernel with its loop. step advances the group of vectors that starts
// at neuron n of a block, and returns the values to compare with the last constant.
func (p population) run(group int, step func(n int) []reg.VecVirtual) {
	threshold := p.c[len(p.c)-1]
	loop("block", length("v"), block, func(reg.Register) {
		flags := build.GP32()
		build.XORL(flags, flags)
		for n := 0; n < block; n += group * p.lanes {
			for k, x := range step(n) {
				bits := build.GP32()
				if p.lanes == 8 {
					mask := build.K()
					build.VCMPPD(notLess, threshold, x, mask)
					build.KMOVB(mask, bits)
				} else {
					build.VCMPPD(notLess, threshold, x, x)
					build.VMOVMSKPD(x, bits)
				}
				build.SHLL(operand.U8(n+k*p.lanes), bits)
				build.ORL(bits, flags)
			}
		}
		build.MOVL(flags, at(p.flags, 0))
		build.ADDQ(operand.U8(4), p.flags)
		skip(block, p.v, p.u, p.current)
	})
	end()
}

// fma is a·b + c in a new register.
func (s isa) fma(a operand.Op, b, c reg.VecVirtual) reg.VecVirtual {
	x := s.load(a)
	build.VFMADD213PD(c, b, x)
	return x
}

func (s isa) izhikevich() {
	p := s.neurons("izhikevich", 8, "")
	c := p.c
	p.run(1, func(n int) []reg.VecVirtual {
		v, u, next := s.load(at(p.v, n)), s.load(at(p.u, n)), s.load(at(p.current, n))
		build.VSUBPD(u, next, next)
		build.VFMADD213PD(c[3], c[2], next)
		build.VFMADD231PD(s.fma(v, c[0], c[1]), v, next)
		build.VFMADD213PD(c[6], c[5], u)
		build.VFMADD231PD(v, c[4], u)
		build.VMOVUPD(next, at(p.v, n))
		build.VMOVUPD(u, at(p.u, n))
		return []reg.VecVirtual{next}
	})
}

func (s isa) lif() {
	p := s.neurons("lif", 2, ", now float64")
	now := s.scalar("now")
	p.run(1, func(n int) []reg.VecVirtual {
		v, leak, gap := s.load(at(p.v, n)), s.load(at(p.u, n)), s.load(at(p.current, n))
		if s.lanes == 8 {
			free := build.K()
			build.VCMPPD(less, now, leak, free)
			build.VMOVAPD_Z(p.c[0], free, leak)
		} else {
			build.VCMPPD(less, now, leak, leak)
			build.VANDPD(p.c[0], leak, leak)
		}
		build.VSUBPD(v, gap, gap)
		build.VFMADD231PD(gap, leak, v)
		build.VMOVUPD(v, at(p.v, n))
		return []reg.VecVirtual{v}
	})
}

// theta evaluates four polynomials side by side, to hide the latency of each.
func (s isa) theta() {
	const group = 4
	p := s.neurons("theta", 4, "")
	sign := build.ConstData("signBit"+s.name, operand.U64(1<<63))
	coefficient := func(k int) reg.VecVirtual {
		return s.broadcast(operand.NewDataAddr(operand.Symbol{Name: "·halfCosine"}, 8*k))
	}
	p.run(group, func(n int) []reg.VecVirtual {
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
		signBit := s.broadcast(sign)
		return each(group, func(k int) reg.VecVirtual {
			place, v := at(p.v, n+k*s.lanes), s.vec()
			build.VMULPD(cos[k], cos[k], cos[k])
			build.VADDPD(place, p.c[2], v)
			build.VFMADD231PD(s.fma(at(p.current, n+k*s.lanes), p.c[0], p.c[1]), cos[k], v)
			build.VMOVUPD(v, place)
			build.VANDNPD(v, signBit, v)
			return v
		})
	})
}

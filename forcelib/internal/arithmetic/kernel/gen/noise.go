package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var constants = map[uint64]operand.Mem{}

// bits is a vector with these bits in each 64-bit lane.
func bits(x uint64) reg.VecVirtual {
	_, known := constants[x]
	if !known {
		constants[x] = build.ConstData(fmt.Sprintf("bits%016x", x), operand.U64(x))
	}
	return avx2.broadcast(constants[x])
}

func number(x float64) reg.VecVirtual { return bits(math.Float64bits(x)) }

// twice is a vector with x in each 32-bit lane.
func twice(x uint64) reg.VecVirtual { return bits(x<<32 | x) }

// apply does x = x op y for each x. Several vectors side by side hide the latency of each.
func apply(op func(...operand.Op), y operand.Op, xs []reg.VecVirtual) {
	for _, x := range xs {
		op(y, x, x)
	}
}

// horner is the polynomial with so many coefficients, in the Go variable of that name, at each x.
func horner(name string, terms int, xs []reg.VecVirtual) []reg.VecVirtual {
	coefficient := func(k int) reg.VecVirtual {
		return avx2.broadcast(operand.NewDataAddr(operand.Symbol{Name: "·" + name}, 8*k))
	}
	sums := each(len(xs), func(int) reg.VecVirtual { return coefficient(0) })
	for term := 1; term < terms; term++ {
		c := coefficient(term)
		for k, x := range xs {
			build.VFMADD213PD(c, x, sums[k])
		}
	}
	return sums
}

// addNoise takes a block as four vectors of eight hashes. In each 64-bit lane the
// lower hash gives a radius and the upper one an angle.
func addNoise() {
	counting := build.GLOBL("counting", build.RODATA|build.NOPTR)
	for k := range 8 {
		build.DATA(4*k, operand.U32(k))
	}
	begin("addNoise", "AVX2", "(current []float64, deviation float64, key uint64, first int)")
	current, counter := base("current"), word("first")
	loop("block", length("current"), block, func(reg.Register) {
		hashes := each(block/8, func(int) reg.VecVirtual {
			x := build.YMM()
			build.VMOVQ(counter, x.AsX())
			build.VPBROADCASTD(x.AsX(), x)
			build.VPADDD(counting, x, x)
			build.ADDQ(operand.U8(8), counter)
			return x
		})
		hash(hashes)
		radii := normalRadius(hashes)
		apply(build.VMULPD, avx2.scalar("deviation"), radii)
		addPoints(current, radii, hashes)
		skip(block, current)
	})
	end()
}

func hash(xs []reg.VecVirtual) {
	addKey := func(offset int) {
		half, key := build.GP64(), build.YMM()
		build.MOVQ(word("key"), half)
		build.SHRQ(operand.U8(offset), half)
		build.VMOVQ(half, key.AsX())
		build.VPBROADCASTD(key.AsX(), key)
		for _, x := range xs {
			build.VPXOR(key, x, x)
		}
	}
	fold := func(shift uint8) {
		for _, x := range xs {
			upper := build.YMM()
			build.VPSRLD(operand.U8(shift), x, upper)
			build.VPXOR(upper, x, x)
		}
	}
	addKey(0)
	fold(17)
	apply(build.VPMULLD, twice(0xed5ad4bb), xs)
	addKey(32)
	fold(11)
	apply(build.VPMULLD, twice(0xac4c1b51), xs)
	fold(15)
	apply(build.VPMULLD, twice(0x31848bab), xs)
	fold(14)
}

// normalRadius turns a whole number into a float64 by writing it into the mantissa of 2⁵².
func normalRadius(hashes []reg.VecVirtual) []reg.VecVirtual {
	const upperHalves = operand.U8(0b10101010)
	twoTo52 := number(1 << 52)
	ns := each(len(hashes), func(k int) reg.VecVirtual {
		x := build.YMM()
		build.VPBLENDD(upperHalves, twoTo52, hashes[k], x)
		return x
	})
	apply(build.VSUBPD, number(1<<52-0.5), ns)
	mantissa := bits(1<<52 - 1)
	ts := each(len(ns), func(k int) reg.VecVirtual {
		t := build.YMM()
		build.VANDPD(mantissa, ns[k], t)
		return t
	})
	apply(build.VORPD, number(1), ts)
	apply(build.VSUBPD, number(2), ts)
	apply(build.VPSRLQ, operand.U8(52), ns)
	apply(build.VORPD, twoTo52, ns)
	top, kept := number(1<<52+1023+31), build.AllocLocal(8*lanes*len(ns))
	for k, n := range ns {
		build.VSUBPD(n, top, n)
		build.VMOVUPD(n, kept.Offset(8*lanes*k))
	}
	radii := horner("logarithm", 8, ts)
	twoLn2 := number(2 * math.Ln2)
	for k, radius := range radii {
		build.VMULPD(ts[k], radius, radius)
		build.VFMADD231PD(kept.Offset(8*lanes*k), twoLn2, radius)
		build.VSQRTPD(radius, radius)
	}
	return radii
}

// addPoints adds four cosines and four sines to the current for each vector of radii.
func addPoints(current reg.Register, radii, hashes []reg.VecVirtual) {
	signBit := bits(1 << 63)
	for k, radius := range radii {
		sign := build.YMM()
		build.VANDPD(signBit, hashes[k], sign)
		build.VXORPD(sign, radius, radius)
	}
	angles := hashes
	apply(build.VANDPD, bits((1<<31-1)<<32), angles)
	apply(build.VPSRLQ, operand.U8(11), angles)
	apply(build.VORPD, number(1), angles)
	apply(build.VSUBPD, number(1.5), angles)

	// The sines' factors wait on the stack, which leaves the registers to four polynomials side by side.
	factors := build.AllocLocal(8 * lanes * len(radii))
	squares := each(len(angles), func(k int) reg.VecVirtual {
		factor := build.YMM()
		build.VMULPD(radii[k], angles[k], factor)
		build.VMOVUPD(factor, factors.Offset(8*lanes*k))
		build.VMULPD(angles[k], angles[k], angles[k])
		return angles[k]
	})
	add := func(x, factor reg.VecVirtual, to operand.Mem) {
		build.VFMADD213PD(to, factor, x)
		build.VMOVUPD(x, to)
	}
	for k, cos := range horner("cosPi", 5, squares) {
		add(cos, radii[k], at(current, 8*k))
	}
	for k, sin := range horner("sinPi", 5, squares) {
		add(sin, avx2.load(factors.Offset(8*lanes*k)), at(current, 8*k+lanes))
	}
}

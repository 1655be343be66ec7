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
		for k, radius := range normalRadius(hashes) {
			build.VMULPD(avx2.broadcast(operand.NewParamAddr("deviation", 24)), radius, radius)
			addPoint(current, 8*k, radius, hashes[k])
		}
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
	scaled := func(k int) reg.VecVirtual {
		x := build.YMM()
		build.VPBLENDD(upperHalves, number(1<<52), hashes[k], x)
		build.VSUBPD(number(1<<52-0.5), x, x)
		return x
	}
	ts := each(len(hashes), scaled)
	apply(build.VANDPD, bits(1<<52-1), ts)
	apply(build.VORPD, number(1), ts)
	apply(build.VSUBPD, number(2), ts)
	radii := horner("logarithm", 8, ts)
	for k, radius := range radii {
		build.VMULPD(ts[k], radius, radius)
		n := scaled(k)
		build.VPSRLQ(operand.U8(52), n, n)
		build.VORPD(number(1<<52), n, n)
		build.VSUBPD(n, number(1<<52+1023+31), n)
		build.VFMADD231PD(number(2*math.Ln2), n, radius)
		build.VSQRTPD(radius, radius)
	}
	return radii
}

// addPoint adds four cosines and four sines to the current, from element n on.
func addPoint(current reg.Register, n int, radius, hashes reg.VecVirtual) {
	sign, angle, square := build.YMM(), build.YMM(), build.YMM()
	build.VANDPD(bits(1<<63), hashes, sign)
	build.VXORPD(sign, radius, radius)
	build.VANDPD(bits((1<<31-1)<<32), hashes, angle)
	build.VPSRLQ(operand.U8(11), angle, angle)
	build.VORPD(number(1), angle, angle)
	build.VSUBPD(number(1.5), angle, angle)
	build.VMULPD(angle, angle, square)
	build.VMULPD(radius, angle, angle)
	add := func(polynomial string, factor reg.VecVirtual, to operand.Mem) {
		x := horner(polynomial, 5, []reg.VecVirtual{square})[0]
		build.VFMADD213PD(to, factor, x)
		build.VMOVUPD(x, to)
	}
	add("cosPi", radius, at(current, n))
	add("sinPi", angle, at(current, n+4))
}

// Command gen writes package kernel's assembly. Run it with go generate there.
// Each routine is written once, for vectors of either width, or for AVX2 alone if both tiers use that.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	block = 32 // kernel.Block
	strip = 8  // kernel.Strip
)

// An isa is an instruction set.
type isa struct {
	name  string
	lanes int
	vec   func() reg.VecVirtual
}

var avx2, avx512 = isa{"AVX2", 4, build.YMM}, isa{"AVX512", 8, build.ZMM}

func main() {
	build.ConstraintExpr("amd64")
	for _, s := range []isa{avx2, avx512} {
		s.combine()
		s.addRows()
		s.addRows2()
		s.dot()
		s.tile()
		s.izhikevich()
		s.lif()
		s.theta()
	}
	scatter()
	prefetch()
	transpose()
	addNoise()
	dotEach()
	updateEach()
	run()
	build.Generate()
}

// begin starts the routine whose twin is name+"Go".
func begin(name, suffix, signature string) {
	build.TEXT(name+suffix, build.NOSPLIT, "func"+signature)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func base(slice string) reg.Register   { return build.Load(build.Param(slice).Base(), build.GP64()) }
func length(slice string) reg.Register { return build.Load(build.Param(slice).Len(), build.GP64()) }
func word(name string) reg.Register    { return build.Load(build.Param(name), build.GP64()) }

// at addresses float64 number n after p.
func at(p reg.Register, n int) operand.Mem { return operand.Mem{Base: p, Disp: 8 * n} }

// index addresses float64 number i+n after p.
func index(p, i reg.Register, n int) operand.Mem {
	return operand.Mem{Base: p, Index: i, Scale: 8, Disp: 8 * n}
}

// skip moves each pointer on by n float64s.
func skip(n int, pointers ...reg.Register) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(8*n), p)
	}
}

func copyOf(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

// loop is: for i := 0; i < n; i += step { body(i) }.
func loop(label string, n operand.Op, step int, body func(i reg.Register)) {
	i := build.GP64()
	build.XORQ(i, i)
	loopFrom(label, i, n, step, body)
}

// loopFrom is loop for a counter that has its first value.
func loopFrom(label string, i reg.Register, n operand.Op, step int, body func(i reg.Register)) {
	build.CMPQ(i, n)
	build.JGE(operand.LabelRef(label + "_done"))
	build.Label(label)
	body(i)
	build.ADDQ(operand.U32(step), i)
	build.CMPQ(i, n)
	build.JL(operand.LabelRef(label))
	build.Label(label + "_done")
}

// unrolled is loop, with its body repeated so many times for as long as that fits. Both step and times
// are powers of 2. The body is for element i + offset.
func unrolled(label string, n reg.Register, step, times int, body func(i reg.Register, offset int)) {
	most := copyOf(n)
	build.ANDQ(operand.I32(-step*times), most)
	loop(label, most, step*times, func(i reg.Register) {
		for k := range times {
			body(i, k*step)
		}
	})
	loopFrom(label+"_rest", most, n, step, func(i reg.Register) { body(i, 0) })
}

func (s isa) load(from operand.Op) reg.VecVirtual {
	v := s.vec()
	build.VMOVUPD(from, v)
	return v
}

func (s isa) broadcast(from operand.Op) reg.VecVirtual {
	v := s.vec()
	build.VBROADCASTSD(from, v)
	return v
}

// scalar broadcasts a float64 parameter, straight from memory: an SSE load among AVX instructions is slow.
func (s isa) scalar(name string) reg.VecVirtual {
	parameter, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return s.broadcast(parameter.Addr)
}

func (s isa) zero() reg.VecVirtual {
	v := s.vec()
	build.VXORPD(v, v, v)
	return v
}

// each makes n vectors.
func each(n int, f func(k int) reg.VecVirtual) []reg.VecVirtual {
	vs := make([]reg.VecVirtual, n)
	for k := range vs {
		vs[k] = f(k)
	}
	return vs
}

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (s isa) combine() {
	begin("combine", s.name, "(dst []float64, rows [][]float64, coef []float64, at int, base float64)")
	s.sumRows([]string{"dst"}, []string{"coef"}, s.scalar("base"))
}

func (s isa) addRows() {
	begin("addRows", s.name, "(dst []float64, rows [][]float64, coef []float64, at int)")
	s.sumRows([]string{"dst"}, []string{"coef"}, nil)
}

func (s isa) addRows2() {
	begin("addRows2", s.name, "(x, h []float64, rows [][]float64, a, b []float64, at int)")
	s.sumRows([]string{"x", "h"}, []string{"a", "b"}, nil)
}

// sumRows keeps a piece of each output in registers while all rows are added to it.
// The sums begin at start, or if that is nil at what the outputs hold.
func (s isa) sumRows(outputs, coefs []string, start operand.Op) {
	n := min(block/s.lanes, 8/len(outputs)) // vectors in a piece
	var out, coef []reg.Register
	for o := range outputs {
		out, coef = append(out, base(outputs[o])), append(coef, base(coefs[o]))
	}
	rows, count, offset := base("rows"), length("rows"), word("at")
	loop("piece", length(outputs[0]), n*s.lanes, func(reg.Register) {
		place := func(k int) operand.Mem { return at(out[k/n], k%n*s.lanes) }
		sums := each(n*len(out), func(k int) reg.VecVirtual {
			if start != nil {
				return s.load(start)
			}
			return s.load(place(k))
		})
		header := copyOf(rows)
		loop("row", count, 1, func(r reg.Register) {
			row := build.GP64()
			build.MOVQ(at(header, 0), row)
			build.LEAQ(index(row, offset, 0), row)
			skip(3, header)
			c := each(len(out), func(o int) reg.VecVirtual { return s.broadcast(index(coef[o], r, 0)) })
			for k := range n {
				var x operand.Op = at(row, k*s.lanes)
				if len(out) > 1 {
					x = s.load(x)
				}
				for o := range out {
					build.VFMADD231PD(x, c[o], sums[o*n+k])
				}
			}
		})
		for k, sum := range sums {
			build.VMOVUPD(sum, place(k))
		}
		skip(n*s.lanes, out...)
		build.ADDQ(operand.U32(n*s.lanes), offset)
	})
	end()
}

func (s isa) dot() {
	begin("dot", s.name, "(x, y []float64) float64")
	x, y := base("x"), base("y")
	sums := each(block/s.lanes, func(int) reg.VecVirtual { return s.zero() })
	loop("block", length("x"), block, func(reg.Register) {
		for k, sum := range sums {
			build.VFMADD231PD(at(y, k*s.lanes), s.load(at(x, k*s.lanes)), sum)
		}
		skip(block, x, y)
	})
	for half := len(sums) / 2; half > 0; half /= 2 {
		for k := range half {
			build.VADDPD(sums[k+half], sums[k], sums[k])
		}
	}
	sum, upper := sums[0], s.vec()
	if s.lanes == 8 {
		build.VEXTRACTF64X4(operand.U8(1), sum, upper.AsY())
		build.VADDPD(upper.AsY(), sum.AsY(), sum.AsY())
	}
	build.VEXTRACTF128(operand.U8(1), sum.AsY(), upper.AsX())
	build.VADDPD(upper.AsX(), sum.AsX(), sum.AsX())
	build.VHADDPD(sum.AsX(), sum.AsX(), sum.AsX())
	build.VZEROUPPER()
	build.Store(sum.AsX(), build.ReturnIndex(0))
	build.RET()
}

// scatter is scalar: it beats Go by leaving out the bounds checks. It takes a cache line of weights at a time.
func scatter() {
	const line = 8
	begin("scatter", "AVX2", "(x, h []float64, to []uint16, w []float64, a, b float64, next int)")
	x, h, to, w, next := base("x"), base("h"), base("to"), base("w"), word("next")
	a, b := build.Load(build.Param("a"), build.XMM()), build.Load(build.Param("b"), build.XMM())
	take := func(synapses int) {
		for k := range synapses {
			i, p, q := build.GP64(), build.XMM(), build.XMM()
			build.MOVWQZX(operand.Mem{Base: to, Disp: 2 * k}, i)
			build.VMOVSD(at(w, k), p)
			build.VMOVAPD(p, q)
			build.VFMADD213SD(index(x, i, 0), a, p)
			build.VFMADD213SD(index(h, i, 0), b, q)
			build.VMOVSD(p, index(x, i, 0))
			build.VMOVSD(q, index(h, i, 0))
		}
		build.ADDQ(operand.U8(2*synapses), to)
		skip(synapses, w)
	}
	lined, rest := length("to"), length("to")
	build.ANDQ(operand.I8(-line), lined)
	build.SUBQ(lined, rest)
	loop("line", lined, line, func(reg.Register) {
		build.PREFETCHT0(index(w, next, 0))
		build.PREFETCHT0(operand.Mem{Base: to, Index: next, Scale: 2})
		take(line)
	})
	loop("rest", rest, 1, func(reg.Register) { take(1) })
	build.RET()
}

func prefetch() {
	begin("prefetch", "AVX2", "(bytes []byte)")
	bytes := base("bytes")
	loop("line", length("bytes"), 64, func(i reg.Register) {
		build.PREFETCHT0(operand.Mem{Base: bytes, Index: i, Scale: 1})
	})
	build.RET()
}

package main

import (
	"fmt"
	"log"
	"math"
	"strings"
)

// vectors are numbers of vector registers. An operation works on all of them side by side,
// which hides its latency. An operand of one vector goes with each of the others.
type vectors []int

func (v vectors) at(k int) int { return v[k%len(v)] }

func newVectors(n int) vectors {
	v := make(vectors, n)
	for k := range v {
		v[k] = used.vectors
		used.vectors++
	}
	if used.vectors > 32 {
		log.Fatal("out of vector registers")
	}
	return v
}

// inGroups visits so many of the vectors at a time, with the number of their first element.
func (v vectors) inGroups(size int, visit func(group vectors, n int)) {
	for k := 0; k < len(v); k += size {
		scope(func() { visit(v[k:k+size], k*lanes) })
	}
}

// An operation sets dst from a and b. One that takes a single operand ignores b.
type operation func(dst, a, b vectors)

// spelled is an operation as Go's assembler spells it, with d, a and b for the registers' numbers.
func spelled(pattern string) operation {
	return func(dst, a, b vectors) {
		for k, d := range dst {
			emit("%s", numbered(pattern, d, a.at(k), b.at(k)))
		}
	}
}

// encoded is an operation that Go's assembler lacks. Its name in Arm's manual goes in a comment.
func encoded(code int, pattern string) operation {
	return func(dst, a, b vectors) {
		for k, d := range dst {
			bits := code | d | a.at(k)<<5
			if strings.Contains(pattern, "{b}") {
				bits |= b.at(k) << 16
			}
			emit("WORD $0x%08x // %s", bits, numbered(pattern, d, a.at(k), b.at(k)))
		}
	}
}

func numbered(pattern string, d, a, b int) string {
	return strings.NewReplacer("{d}", fmt.Sprint(d), "{a}", fmt.Sprint(a), "{b}", fmt.Sprint(b)).Replace(pattern)
}

const (
	oneOperand  = " v{d}.2d, v{a}.2d"
	twoOperands = oneOperand + ", v{b}.2d"
	onBytes     = " V{b}.B16, V{a}.B16, V{d}.B16"
	onWords     = " V{b}.D2, V{a}.D2, V{d}.D2"
)

// Arithmetic on float64s. A comparison gives all ones if it holds, which it never does of a NaN.
var (
	add        = encoded(0x4e60d400, "fadd"+twoOperands)
	addPairs   = encoded(0x6e60d400, "faddp"+twoOperands)
	subtract   = encoded(0x4ee0d400, "fsub"+twoOperands)
	multiply   = encoded(0x6e60dc00, "fmul"+twoOperands)
	divide     = encoded(0x6e60fc00, "fdiv"+twoOperands)
	least      = encoded(0x4ee0f400, "fmin"+twoOperands)
	greatest   = encoded(0x4e60f400, "fmax"+twoOperands)
	equal      = encoded(0x4e60e400, "fcmeq"+twoOperands)
	atLeast    = encoded(0x6e60e400, "fcmge"+twoOperands)
	greater    = encoded(0x6ee0e400, "fcmgt"+twoOperands)
	isZero     = encoded(0x4ee0d800, "fcmeq"+oneOperand+", #0.0")
	absolute   = encoded(0x4ee0f800, "fabs"+oneOperand)
	squareRoot = encoded(0x6ee1f800, "fsqrt"+oneOperand)
	floor      = encoded(0x4e619800, "frintm"+oneOperand)
	truncate   = encoded(0x4ee19800, "frintz"+oneOperand)
	toFloat    = encoded(0x6e61d800, "ucvtf"+oneOperand)

	// These are fused, and add to dst or subtract from it. addLaneProduct[i] takes lane i of b for both lanes.
	addProduct      = spelled("VFMLA" + onWords)
	subtractProduct = spelled("VFMLS" + onWords)
	addLaneProduct  = [lanes]operation{
		encoded(0x4fc01000, "fmla"+oneOperand+", v{b}.d[0]"),
		encoded(0x4fc01800, "fmla"+oneOperand+", v{b}.d[1]"),
	}
)

// Operations on bits and whole numbers.
var (
	and          = spelled("VAND" + onBytes)
	or           = spelled("VORR" + onBytes)
	xor          = spelled("VEOR" + onBytes)
	copyWhere    = spelled("VBIT" + onBytes) // dst = a where b has ones
	copyUnless   = spelled("VBIF" + onBytes) // dst = a where b has zeros
	evenBytes    = spelled("VUZP1" + onBytes)
	addBytePairs = spelled("VADDP" + onBytes)
	subtract64   = spelled("VSUB" + onWords)
	add32        = spelled("VADD V{b}.S4, V{a}.S4, V{d}.S4")
	multiply32   = encoded(0x4ea09c00, "mul v{d}.4s, v{a}.4s, v{b}.4s")

	// zip[i] pairs lane i of a with lane i of b.
	zip = [lanes]operation{spelled("VZIP1" + onWords), spelled("VZIP2" + onWords)}
)

func move(dst, a vectors) { spelled("VMOV V{a}.B16, V{d}.B16")(dst, a, a) }

func shiftLeft(dst, a vectors, n int) {
	spelled(fmt.Sprintf("VSHL $%d, V{a}.D2, V{d}.D2", n))(dst, a, a)
}

func shiftRight(dst, a vectors, n int) {
	spelled(fmt.Sprintf("VUSHR $%d, V{a}.D2, V{d}.D2", n))(dst, a, a)
}

func shiftRight32(dst, a vectors, n int) {
	spelled(fmt.Sprintf("VUSHR $%d, V{a}.S4, V{d}.S4", n))(dst, a, a)
}

// fma sets dst, which must be neither a nor b, to a·b + c.
func fma(dst, a, b, c vectors) {
	move(dst, c)
	addProduct(dst, a, b)
}

func zeros(n int) vectors {
	v := newVectors(n)
	spelled("VMOVI $0, V{d}.B16")(v, v, v)
	return v
}

// load fills an even number of vectors, from float64 number n after p.
func (v vectors) load(p register, n int) vectors {
	for k := 0; k < len(v); k += 2 {
		emit("FLDPQ %d(%v), (F%d, F%d)", 8*(n+k*lanes), p, v[k], v[k+1])
	}
	return v
}

func (v vectors) store(p register, n int) {
	for k := 0; k < len(v); k += 2 {
		emit("FSTPQ (F%d, F%d), %d(%v)", v[k], v[k+1], 8*(n+k*lanes), p)
	}
}

// spread fills each vector with one float64, and moves p past it.
func (v vectors) spread(p register) vectors {
	for _, d := range v {
		emit("VLD1R.P 8(%v), [V%d.D2]", p, d)
	}
	return v
}

// fill puts the same bits in both lanes of one vector.
func (v vectors) fill(bits uint64) vectors {
	emit("FMOVQ %d(%v), F%d", 8*constantAt(bits), table, v[0])
	return v
}

func number(x float64) vectors { return newVectors(1).fill(math.Float64bits(x)) }

// parameter spreads a float64 parameter over a vector.
func parameter(name string) vectors {
	v := newVectors(1)
	emit("FMOVD %s+%d(FP), F%d", name, offsets[name], v[0])
	emit("VDUP V%d.D[0], V%[1]d.D2", v[0])
	return v
}

// withBits does an operation whose second operand is a constant.
func withBits(op operation, dst, a vectors, bits uint64) {
	scope(func() { op(dst, a, newVectors(1).fill(bits)) })
}

func withNumber(op operation, dst, a vectors, x float64) { withBits(op, dst, a, math.Float64bits(x)) }

// horner is a polynomial at x. coefficient puts one of its terms, counted from the highest, in a vector.
// A product can only be added to what a register holds, so the sum passes to and fro between two sets of them.
func horner(x vectors, terms int, coefficient func(dst vectors, term int)) vectors {
	result := newVectors(len(x))
	scope(func() {
		sets := [2]vectors{result, newVectors(len(x))}
		var sum vectors
		for term := range terms {
			next := sets[(terms-1-term)%2]
			coefficient(next[:1], term)
			if term == 0 {
				sum = next[:1]
				continue
			}
			move(next[1:], next[:1])
			addProduct(next, sum, x)
			sum = next
		}
	})
	return result
}

// polynomial is horner with the coefficients of the Go variable of that name.
func polynomial(name string, terms int, x vectors) vectors {
	p := integer("$·%s(SB)", name)
	return horner(x, terms, func(dst vectors, _ int) { dst.spread(p) })
}

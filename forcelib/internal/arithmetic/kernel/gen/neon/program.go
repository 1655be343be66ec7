package main

import "math"

// A machine is the registers of the kernel that runs programs.
type machine struct {
	a         vectors  // the accumulator
	b         register // points to the instruction's block of its row
	marks, dt vectors  // marks has a bit set if the block is to be marked.
}

func run() {
	const signature = "(code []struct{ Op, Row uint32 }, rows [][]float64, long, at int, marks []uint32, dt float64)"
	routine("run", signature, func() {
		rows, long, first, marks, dt := base("rows"), word("long"), word("at"), base("marks"), parameter("dt")
		loop(length("marks"), 1, func() {
			m, code := machine{zeros(block / lanes), newRegister(), zeros(1), dt}, base("code")
			loop(length("code"), 1, func() {
				op, row, moved, done := newRegister(), newRegister(), newRegister(), newLabel()
				emit("LDPW.P 8(%v), (%v, %v)", code, op, row)
				emit("ADD %v<<1, %[1]v, %v", row, moved) // A slice takes three words.
				emit("MOVD (%v)(%v<<3), %v", rows, moved, m.b)
				emit("ADD %v<<3, %v, %v", first, m.b, moved)
				emit("CMP %v, %v", long, row)
				emit("CSEL LT, %v, %v, %[2]v", moved, m.b)
				dispatch(op, 0, m.operations(), done)
				place(done)
			})
			low, high, unmarked := newRegister(), newRegister(), newLabel()
			emit("VMOV V%d.D[0], %v", m.marks[0], low)
			emit("VMOV V%d.D[1], %v", m.marks[0], high)
			emit("ORR %v, %v", high, low)
			emit("CBZ %v, %s", low, unmarked)
			emit("MOVW %v, (%v)", integer("$1"), marks)
			place(unmarked)
			emit("ADD $4, %v", marks)
			emit("ADD $%d, %v", block, first)
		})
	})
}

// dispatch branches to the case for op, whose number is at least first. Early cases take the fewest branches.
func dispatch(op register, first int, cases []func(), done string) {
	if len(cases) == 1 {
		cases[0]()
		emit("B %s", done)
		return
	}
	split, later := min(len(cases)/2, 4), newLabel()
	emit("CMP $%d, %v", first+split, op)
	emit("BGE %s", later)
	dispatch(op, first, cases[:split], done)
	place(later)
	dispatch(op, first+split, cases[split:], done)
}

// operations are in the order of kernel.Op.
func (m machine) operations() []func() {
	const group = 4
	alone := func(f func(a vectors)) func() {
		return func() { m.a.inGroups(group, func(a vectors, _ int) { f(a) }) }
	}
	withRow := func(f func(a, b vectors)) func() {
		return func() { m.a.inGroups(group, func(a vectors, n int) { f(a, newVectors(group).load(m.b, n)) }) }
	}
	direct := func(op operation) func() { return withRow(func(a, b vectors) { op(a, a, b) }) }
	reversed := func(op operation) func() { return withRow(func(a, b vectors) { op(a, b, a) }) }
	unary := func(op operation) func() { return func() { op(m.a, m.a, m.a) } }
	compare := func(op operation) func() {
		return func() {
			reversed(op)()
			withNumber(and, m.a, m.a, 1)
		}
	}
	// replace copies b to a, where a is 0 or where it is not.
	replace := func(op operation) func() {
		return withRow(func(a, b vectors) {
			zero := newVectors(group)
			isZero(zero, a, a)
			op(a, b, zero)
		})
	}
	return []func(){
		func() { m.a.load(m.b, 0) },
		direct(multiply),
		direct(add),
		direct(subtract),
		func() { m.a.store(m.b, 0) },
		func() { m.a.inGroups(group, m.euler) },
		direct(divide),
		reversed(subtract),
		alone(m.mark),
		compare(greater),
		compare(atLeast),
		replace(copyUnless),
		alone(exp),
		reversed(divide),
		direct(least),
		direct(greatest),
		compare(equal),
		replace(copyWhere),
		unary(squareRoot),
		unary(floor),
		unary(truncate),
	}
}

func (m machine) mark(x vectors) {
	for k := range x {
		or(m.marks, m.marks, x[k:])
	}
}

func (m machine) euler(a vectors, n int) {
	b := newVectors(len(a)).load(m.b, n)
	addProduct(b, m.dt, a)
	b.store(m.b, n)
	move(a, b)
	subtract(b, b, b)
	m.mark(b)
}

// exp follows scalar.Exp.
func exp(x vectors) {
	const (
		ln2Upper = 0.69314718055966295651160180568695068359375
		ln2Lower = math.Ln2 - ln2Upper
		// Adding this rounds to a whole number k, and leaves k and twice the exponent's bias in the lowest bits.
		shifter = 3<<51 + 2*1023
	)
	withNumber(greatest, x, x, -746)
	withNumber(least, x, x, 710)
	shifted := newVectors(len(x))
	withNumber(multiply, shifted, x, math.Log2E)
	withNumber(add, shifted, shifted, shifter)
	scope(func() {
		k := newVectors(len(x))
		withNumber(subtract, k, shifted, shifter)
		withNumber(addProduct, x, k, -ln2Upper)
		withNumber(addProduct, x, k, -ln2Lower)
		withNumber(multiply, x, x, 1.0/16)
	})

	factorials := []float64{40320, 5040, 720, 120, 24, 6, 2, 1}
	y := horner(x, len(factorials), func(dst vectors, term int) { dst.fill(math.Float64bits(1 / factorials[term])) })
	multiply(y, y, x)
	sum, two := newVectors(len(x)), number(2)
	for range 3 {
		add(sum, y, two)
		multiply(y, y, sum)
	}
	add(sum, y, two)
	fma(x, y, sum, number(1))

	half, rest := y, shifted
	shiftRight(half, shifted, 1)
	subtract64(rest, shifted, half)
	for _, exponent := range []vectors{half, rest} {
		shiftLeft(exponent, exponent, 52)
		multiply(x, x, exponent)
	}
}

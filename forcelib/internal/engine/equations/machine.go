package equations

import (
	"go/token"
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// A block holds one quantity for a block of neurons.
type block [kernel.Block]float64

// An operation sets dst from one or two blocks. Each rounds by itself, so every processor gets the same bits.
type operation func(dst, a, b *block)

type instruction struct {
	do        operation
	dst, a, b int // registers
}

// A program leaves its values in the registers that results lists.
type program struct {
	code    []instruction
	results []int
}

// A register is what is known of a block before a program runs.
type register struct {
	constant bool
	value    float64
}

// A machine is one goroutine's registers.
type machine []block

func newMachine(registers []register) *machine {
	m := make(machine, len(registers))
	for k, r := range registers {
		for i := range m[k] {
			m[k][i] = r.value
		}
	}
	return &m
}

func (m machine) run(p program) {
	for _, in := range p.code {
		in.do(&m[in.dst], &m[in.a], &m[in.b])
	}
}

// assign runs a program that gives each variable's new value, and keeps those of the chosen neurons.
func (m machine) assign(p program, chosen uint32) {
	m.run(p)
	for k, from := range p.results {
		for i := range m[k] {
			if chosen>>i&1 != 0 {
				m[k][i] = m[from][i]
			}
		}
	}
}

func add(dst, a, b *block) {
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func subtract(dst, a, b *block) {
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
}

func multiply(dst, a, b *block) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func divide(dst, a, b *block) {
	for i := range dst {
		dst[i] = a[i] / b[i]
	}
}

func duplicate(dst, a, _ *block) { *dst = *a }

func unary(f func(float64) float64) operation {
	return func(dst, a, _ *block) {
		for i := range dst {
			dst[i] = f(a[i])
		}
	}
}

func binary(f func(a, b float64) float64) operation {
	return func(dst, a, b *block) {
		for i := range dst {
			dst[i] = f(a[i], b[i])
		}
	}
}

// test gives 1 where f holds, and otherwise 0.
func test(f func(a, b float64) bool) operation {
	return func(dst, a, b *block) {
		for i := range dst {
			if dst[i] = 0; f(a[i], b[i]) {
				dst[i] = 1
			}
		}
	}
}

var operators = map[token.Token]operation{
	token.ADD: add, token.SUB: subtract, token.MUL: multiply, token.QUO: divide,
	token.LSS: test(func(a, b float64) bool { return a < b }), token.LEQ: test(func(a, b float64) bool { return a <= b }),
	token.GTR: test(func(a, b float64) bool { return a > b }), token.GEQ: test(func(a, b float64) bool { return a >= b }),
	token.LAND: test(func(a, b float64) bool { return a != 0 && b != 0 }), token.LOR: test(func(a, b float64) bool { return a != 0 || b != 0 }),
}

// functions are listed by their number of arguments.
var functions = map[int]map[string]operation{
	1: {"exp": unary(math.Exp), "log": unary(math.Log), "sqrt": unary(math.Sqrt), "abs": unary(math.Abs),
		"sin": unary(math.Sin), "cos": unary(math.Cos), "tanh": unary(math.Tanh)},
	2: {"pow": binary(math.Pow), "min": binary(math.Min), "max": binary(math.Max)},
}

package kernel

import (
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// An Op is what an instruction does to the accumulator a, with the row b that it names.
type Op = uint32

// The commonest come first, as the assembly finds those soonest. The generators list them in the same order.
const (
	Load         Op = iota // a = b
	Multiply               // a = a·b
	Add                    // a = a + b
	Subtract               // a = a − b
	Store                  // b = a
	Euler                  // b = a = b + dt·a, and the block is marked if any of it is not finite
	Divide                 // a = a/b
	SubtractFrom           // a = b − a
	Mark                   // the block is marked if any of a is not +0
	Less                   // a = 1 if a < b, and otherwise 0
	AtMost                 // likewise for a ≤ b
	And                    // a = b where a is not 0
	Exp                    // a = scalar.Exp(a)
	DivideInto             // a = b/a
	Min                    // a = min(a, b), with Go's rules for NaN and −0
	Max                    // likewise
	Equal                  // a = 1 if a = b, and otherwise 0
	Or                     // a = b where a is 0
	Sqrt                   // a = √a
	Floor                  // a is rounded down
	Truncate               // a is rounded towards 0
)

// An Instruction is a step of a program. An Op that needs no row must still name one.
// Both types are aliases, so that the generated declarations can spell them out.
type Instruction = struct {
	Op  Op
	Row uint32
}

// Run runs a program on one block of elements after another, one block for each of marks, starting at element at.
// The accumulator holds a block, and so stays in registers. It starts as 0. To mark a block is to set its word to 1.
//
// The first rows, as many as long, have all the elements. The others have one block, which serves every block.
// The caller vouches for the rows that the code names: the assembly does not check them.
func Run(code []Instruction, rows [][]float64, long, at int, marks []uint32, dt float64) {
	whole(rows[:long], at, len(marks)*Block)
	whole(rows[long:], 0, Block)
	if len(code) > 0 {
		active.run(code, rows, long, at, marks, dt)
	}
}

func runGo(code []Instruction, rows [][]float64, long, at int, marks []uint32, dt float64) {
	for block := range marks {
		var a [Block]float64
		for _, in := range code {
			row := rows[in.Row]
			if int(in.Row) < long {
				row = row[at+block*Block:]
			}
			if operate(in.Op, &a, (*[Block]float64)(row), dt) {
				marks[block] = 1
			}
		}
	}
}

// operate carries out one instruction, and reports whether it marks the block.
func operate(op Op, a, b *[Block]float64, dt float64) bool {
	each := func(f func(a, b float64) float64) {
		for i := range a {
			a[i] = f(a[i], b[i])
		}
	}
	var marked uint64
	switch op {
	case Load:
		*a = *b
	case Store:
		*b = *a
	case Euler:
		for i := range a {
			x := math.FMA(dt, a[i], b[i])
			a[i], b[i] = x, x
			marked |= math.Float64bits(x - x)
		}
	case Mark:
		for _, x := range a {
			marked |= math.Float64bits(x)
		}
	case Multiply:
		each(func(a, b float64) float64 { return a * b })
	case Add:
		each(func(a, b float64) float64 { return a + b })
	case Subtract:
		each(func(a, b float64) float64 { return a - b })
	case SubtractFrom:
		each(func(a, b float64) float64 { return b - a })
	case Divide:
		each(func(a, b float64) float64 { return a / b })
	case DivideInto:
		each(func(a, b float64) float64 { return b / a })
	case Less:
		each(func(a, b float64) float64 { return choose(a < b, 1, 0) })
	case AtMost:
		each(func(a, b float64) float64 { return choose(a <= b, 1, 0) })
	case Equal:
		each(func(a, b float64) float64 { return choose(a == b, 1, 0) })
	case And:
		each(func(a, b float64) float64 { return choose(a != 0, b, a) })
	case Or:
		each(func(a, b float64) float64 { return choose(a == 0, b, a) })
	case Min:
		each(func(a, b float64) float64 { return min(a, b) })
	case Max:
		each(func(a, b float64) float64 { return max(a, b) })
	case Exp:
		each(func(a, _ float64) float64 { return scalar.Exp(a) })
	case Sqrt:
		each(func(a, _ float64) float64 { return math.Sqrt(a) })
	case Floor:
		each(func(a, _ float64) float64 { return math.Floor(a) })
	case Truncate:
		each(func(a, _ float64) float64 { return math.Trunc(a) })
	}
	return marked != 0
}

func choose(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}

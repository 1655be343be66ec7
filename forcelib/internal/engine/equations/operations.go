package equations

import (
	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// An opcode names an operation on one or two values.
type opcode uint8

const (
	opInput    opcode = iota // not an operation, but a variable, the current, or a neuron's own constant
	opConstant               // not an operation either
	opAdd
	opSubtract
	opMultiply
	opDivide
	opPow
	opMin
	opMax
	opLess
	opAtMost
	opEqual
	opUnequal // written with ==
	opAnd
	opOr

	// From here on they take one value.
	opExp
	opLog
	opSqrt
	opSin
	opCos
	opTanh
	opFloor
	opTruncate
	opAbs // written with max
)

// Each operation is either an instruction of the kernel or a call. One on a single value gets it twice.
// All round by themselves, so every processor gets the same bits.
var (
	// instructions find the first argument in the accumulator.
	instructions = map[opcode]kernel.Op{
		opAdd: kernel.Add, opSubtract: kernel.Subtract, opMultiply: kernel.Multiply, opDivide: kernel.Divide,
		opMin: kernel.Min, opMax: kernel.Max, opLess: kernel.Less, opAtMost: kernel.AtMost, opEqual: kernel.Equal,
		opAnd: kernel.And, opOr: kernel.Or,
		opExp: kernel.Exp, opSqrt: kernel.Sqrt, opFloor: kernel.Floor, opTruncate: kernel.Truncate,
	}
	// reversed find the second one there.
	reversed = map[opcode]kernel.Op{
		opAdd: kernel.Add, opSubtract: kernel.SubtractFrom, opMultiply: kernel.Multiply, opDivide: kernel.DivideInto,
		opMin: kernel.Min, opMax: kernel.Max, opEqual: kernel.Equal,
	}
	// calls take one neuron at a time.
	calls = map[opcode]func(a, b float64) float64{
		opPow:  scalar.Pow,
		opLog:  func(a, _ float64) float64 { return scalar.Log(a) },
		opSin:  func(a, _ float64) float64 { return scalar.Sin(a) },
		opCos:  func(a, _ float64) float64 { return scalar.Cos(a) },
		opTanh: func(a, _ float64) float64 { return scalar.Tanh(a) },
	}
)

// functions are listed by their number of arguments.
var functions = map[int]map[string]opcode{
	1: {"exp": opExp, "log": opLog, "sqrt": opSqrt, "abs": opAbs, "sin": opSin, "cos": opCos, "tanh": opTanh,
		"floor": opFloor, "int": opTruncate},
	2: {"pow": opPow, "min": opMin, "max": opMax},
}

// operators are those that are one operation on their arguments, in the order written.
var operators = map[string]opcode{
	"+": opAdd, "-": opSubtract, "*": opMultiply, "/": opDivide, "**": opPow,
	"<": opLess, "<=": opAtMost, "==": opEqual, "!=": opUnequal, "and": opAnd, "or": opOr,
}

// evaluate is an operation on two numbers.
func evaluate(op opcode, a, b float64) float64 {
	if calls[op] != nil {
		return calls[op](a, b)
	}
	x, y := [kernel.Block]float64{a}, [kernel.Block]float64{b}
	code := []kernel.Instruction{{Op: kernel.Load}, {Op: instructions[op], Row: 1}, {Op: kernel.Store}}
	kernel.Run(code, [][]float64{x[:], y[:]}, 0, 0, make([]uint32, 1), 0)
	return x[0]
}

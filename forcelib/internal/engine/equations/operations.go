package equations

import "math"

// An opcode names an operation on one or two values.
type opcode uint8

const (
	opInput    opcode = iota // not an operation, but a variable, the current, or a neuron's own constant
	opConstant               // not an operation either
	opCopy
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
	opUnequal
	opAnd
	opOr
	opExp
	opLog
	opSqrt
	opAbs
	opSin
	opCos
	opTanh
	opFloor
	opTruncate
)

// A kernelFunc sets each element of dst from those of a and b, which are as long, and either of which may be dst.
// An operation on one value ignores b. In a step the length is a multiple of kernel.Block.
// Each operation rounds by itself, so every processor gets the same bits.
type kernelFunc func(dst, a, b []float64)

var kernels = [...]kernelFunc{
	opCopy:     func(dst, a, _ []float64) { copy(dst, a) },
	opAdd:      add,
	opSubtract: subtract,
	opMultiply: multiply,
	opDivide:   divide,
	opPow:      binary(math.Pow),
	opMin:      binary(math.Min),
	opMax:      binary(math.Max),
	opLess:     less,
	opAtMost:   atMost,
	opEqual:    binary(func(a, b float64) float64 { return choose(a == b, 1, 0) }),
	opUnequal:  binary(func(a, b float64) float64 { return choose(a != b, 1, 0) }),
	opAnd:      binary(func(a, b float64) float64 { return choose(a != 0, b, a) }),
	opOr:       binary(func(a, b float64) float64 { return choose(a != 0, a, b) }),
	opExp:      unary(math.Exp),
	opLog:      unary(math.Log),
	opSqrt:     unary(math.Sqrt),
	opAbs:      unary(math.Abs),
	opSin:      unary(math.Sin),
	opCos:      unary(math.Cos),
	opTanh:     unary(math.Tanh),
	opFloor:    unary(math.Floor),
	opTruncate: unary(math.Trunc),
}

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

func choose(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}

func add(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func subtract(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
}

func multiply(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func divide(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] / b[i]
	}
}

func less(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = choose(a[i] < b[i], 1, 0)
	}
}

func atMost(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = choose(a[i] <= b[i], 1, 0)
	}
}

func unary(f func(float64) float64) kernelFunc {
	return func(dst, a, _ []float64) {
		for i := range dst {
			dst[i] = f(a[i])
		}
	}
}

func binary(f func(a, b float64) float64) kernelFunc {
	return func(dst, a, b []float64) {
		for i := range dst {
			dst[i] = f(a[i], b[i])
		}
	}
}

// eulerStep adds dt times the slope to x.
func eulerStep(x, slope []float64, dt float64) {
	slope = slope[:len(x)]
	for i := range x {
		x[i] = math.FMA(dt, slope[i], x[i])
	}
}

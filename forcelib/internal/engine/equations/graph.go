package equations

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxValues keeps a machine within 2 MB.
const maxValues = 1 << 13

// A value is an input, a constant, or an operation on earlier values.
type value struct {
	op   opcode
	a, b int    // the arguments; for an input, a is its number
	bits uint64 // of a constant
}

// arguments are the values that this one reads.
func (v value) arguments() []int {
	if v.op <= opConstant {
		return nil
	}
	return slices.Compact([]int{v.a, v.b})
}

// A graph turns expressions into values, which it numbers. It has each value once, so that
// common subexpressions are shared, and it works out at once what depends only on constants.
type graph struct {
	values      []value
	numbers     map[value]int
	inputs      []string // the names of the first values
	definitions map[string]*node

	state    []int          // the value that each input's name stands for by now
	defined  map[string]int // the definitions' values in this state, or underWay
	compiled map[*node]int  // the same for nodes, which a chain of comparisons shares
}

const underWay = -1

func newGraph(inputs []string, definitions map[string]*node) *graph {
	g := &graph{numbers: map[value]int{}, inputs: inputs, definitions: definitions}
	for k := range inputs {
		g.number(value{op: opInput, a: k})
	}
	g.restart()
	return g
}

// restart makes each input's name stand for that input.
func (g *graph) restart() {
	g.state = make([]int, len(g.inputs))
	for k := range g.state {
		g.set(k, k)
	}
}

// set makes an input's name stand for a value.
func (g *graph) set(input, v int) {
	g.state[input] = v
	g.defined, g.compiled = map[string]int{}, map[*node]int{}
}

func (g *graph) number(v value) int {
	k, seen := g.numbers[v]
	if !seen {
		k = len(g.values)
		g.values, g.numbers[v] = append(g.values, v), k
	}
	return k
}

func (g *graph) constant(x float64) int {
	return g.number(value{op: opConstant, bits: math.Float64bits(x)})
}

func (g *graph) asConstant(v int) (float64, bool) {
	return math.Float64frombits(g.values[v].bits), g.values[v].op == opConstant
}

// operate is the value of an operation. Small whole powers become products, and no other rewriting changes a bit.
func (g *graph) operate(op opcode, a, b int) int {
	x, constantA := g.asConstant(a)
	y, constantB := g.asConstant(b)
	switch {
	case op == opUnequal:
		return g.operate(opEqual, g.operate(opEqual, a, b), g.constant(0))
	case op == opAbs:
		return g.operate(opMax, a, g.operate(opSubtract, g.constant(0), a))
	case constantA && constantB:
		return g.constant(evaluate(op, x, y))
	case op == opDivide && constantB && powerOfTwo(y) && powerOfTwo(1/y):
		return g.operate(opMultiply, a, g.constant(1/y))
	case op == opPow && constantB && y == math.Trunc(y) && y >= 1 && y <= 16:
		return g.wholePower(a, int(y))
	case op == opAdd || op == opMultiply:
		a, b = min(a, b), max(a, b)
	}
	return g.number(value{op: op, a: a, b: b})
}

func powerOfTwo(x float64) bool {
	mantissa, _ := math.Frexp(x)
	return math.Abs(mantissa) == 0.5
}

// wholePower multiplies squares together, in the order in which math.Pow does.
func (g *graph) wholePower(base, n int) int {
	if n == 1 {
		return base
	}
	if n%2 == 0 {
		return g.wholePower(g.operate(opMultiply, base, base), n/2)
	}
	product, square := base, base
	for n /= 2; n > 0; n /= 2 {
		square = g.operate(opMultiply, square, square)
		if n%2 == 1 {
			product = g.operate(opMultiply, product, square)
		}
	}
	return product
}

// expression is the value of a node in the present state.
func (g *graph) expression(n *node) int {
	if v, seen := g.compiled[n]; seen {
		return v
	}
	var args []int
	for _, arg := range n.args {
		args = append(args, g.expression(arg))
	}
	var v int
	switch {
	case n.kind == number:
		v = g.literal(n.token)
	case n.kind == symbol:
		v = g.operator(n.text, args)
	case args == nil:
		v = g.name(n.token)
	default:
		v = g.call(n.token, args)
	}
	if x, constant := g.asConstant(v); constant && x-x != 0 {
		n.fail("a constant comes to %v", x)
	}
	if len(g.values) > maxValues {
		n.fail("the model takes over %d operations", maxValues)
	}
	g.compiled[n] = v
	return v
}

func (g *graph) literal(t token) int {
	x, err := strconv.ParseFloat(t.text, 64)
	if err != nil {
		t.fail("%.20s is not a finite number", t.text)
	}
	return g.constant(x)
}

func (g *graph) operator(text string, args []int) int {
	zero := g.constant(0)
	if len(args) == 1 {
		args = []int{zero, args[0]} // -x is 0 - x, and not x is 0 == x.
	}
	a, b := args[0], args[1]
	switch text {
	case "not":
		return g.operate(opEqual, a, b)
	case ">":
		return g.operate(opLess, b, a)
	case ">=":
		return g.operate(opAtMost, b, a)
	case "&&": // These two give 0 or 1 as in C, while "and" and "or" give an argument as in Python.
		return g.operate(opUnequal, g.operate(opAnd, a, b), zero)
	case "||":
		return g.operate(opUnequal, g.operate(opOr, a, b), zero)
	}
	return g.operate(operators[text], a, b)
}

func (g *graph) call(name token, args []int) int {
	op, exists := functions[len(args)][name.text]
	if !exists {
		list := func(arguments int) string {
			return strings.Join(slices.Sorted(maps.Keys(functions[arguments])), ", ")
		}
		name.fail("there is no function %.20s of %d arguments: there are %s of one, and %s of two",
			name.text, len(args), list(1), list(2))
	}
	return g.operate(op, args[0], args[len(args)-1])
}

func (g *graph) name(t token) int {
	if k := slices.Index(g.inputs, t.text); k >= 0 {
		return g.state[k]
	}
	v, seen := g.defined[t.text]
	switch {
	case v == underWay:
		t.fail("%s is defined by itself", t.text)
	case seen:
		return v
	case g.definitions[t.text] == nil && t.text == "pi":
		return g.constant(math.Pi)
	case g.definitions[t.text] == nil:
		t.fail("%.40s is not defined", t.text)
	}
	g.defined[t.text] = underWay
	g.defined[t.text] = g.expression(g.definitions[t.text])
	return g.defined[t.text]
}

// needed marks the values that the results depend on, themselves included.
func (g *graph) needed(results ...int) []bool {
	marked := make([]bool, len(g.values))
	for _, v := range results {
		marked[v] = true
	}
	for k, v := range slices.Backward(g.values) {
		if marked[k] && v.op > opConstant {
			marked[v.a], marked[v.b] = true, true
		}
	}
	return marked
}

// compares reports whether a comparison occurs in a node, or in the definitions that it uses.
func (g *graph) compares(n *node, visited map[*node]bool) bool {
	if n == nil || visited[n] {
		return false
	}
	visited[n] = true
	if n.kind == word && n.args == nil {
		return g.compares(g.definitions[n.text], visited)
	}
	return slices.Contains(comparisons, n.text) ||
		slices.ContainsFunc(n.args, func(arg *node) bool { return g.compares(arg, visited) })
}

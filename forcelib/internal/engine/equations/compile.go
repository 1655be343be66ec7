package equations

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// maxRegisters keeps a machine within 2 MB.
const maxRegisters = 1 << 13

// A compiler gives every value a register of its own. After an error it goes on with register 0.
type compiler struct {
	variables   []string
	definitions map[string]string
	registers   []register
	err         error

	field, statement string // where it is, for errors
	code             []instruction
	state            []int          // the register that holds each variable by now
	known            map[string]int // the definitions evaluated for this state; −1 while under way
}

func (c *compiler) fail(format string, args ...any) int {
	if c.err == nil {
		c.err = fault(c.field, "in %.80q: %s", strings.TrimSpace(c.statement), fmt.Sprintf(format, args...))
	}
	return 0
}

func (c *compiler) start(field string) {
	c.field, c.code, c.state, c.known = field, nil, make([]int, len(c.variables)), map[string]int{}
	for k := range c.state {
		c.state[k] = k
	}
}

// values is a program that evaluates each expression on the same state.
func (c *compiler) values(field string, expressions []string) program {
	c.start(field)
	var results []int
	for _, text := range expressions {
		results = append(results, c.apart(c.text(text)))
	}
	return program{c.code, results}
}

// assignments is a program that carries them out in order, and gives every variable.
func (c *compiler) assignments(field, text string) program {
	c.start(field)
	for _, s := range statements(text) {
		c.statement = s
		parts := assignment.FindStringSubmatch(s)
		if parts == nil || !slices.Contains(c.variables, parts[1]) {
			c.fail("want an assignment to one of the variables %v", c.variables)
			continue
		}
		name, operator, value := parts[1], parts[2], parts[3]
		if operator != "" {
			value = name + " " + operator + " (" + value + ")"
		}
		c.state[slices.Index(c.variables, name)] = c.apart(c.text(value))
		clear(c.known)
	}
	return program{c.code, c.state}
}

// apart copies a value that is just a variable, which may change before the value is used.
func (c *compiler) apart(r int) int {
	if r < len(c.variables) {
		return c.emit(duplicate, r, r)
	}
	return r
}

func (c *compiler) text(text string) int {
	defer func(outer string) { c.statement = outer }(c.statement)
	c.statement = text
	e, err := parser.ParseExpr(text)
	if err != nil {
		return c.fail("not an expression: %v", err)
	}
	return c.expression(e)
}

func (c *compiler) expression(e ast.Expr) int {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return c.expression(e.X)
	case *ast.Ident:
		return c.name(e.Name)
	case *ast.BasicLit:
		if x, err := strconv.ParseFloat(e.Value, 64); err == nil {
			return c.allocate(register{true, x})
		}
	case *ast.StarExpr:
		return c.fail("write a power as pow(x, y)")
	case *ast.UnaryExpr:
		if e.Op == token.ADD || e.Op == token.SUB {
			return c.emit(operators[e.Op], c.allocate(register{true, 0}), c.expression(e.X))
		}
	case *ast.BinaryExpr:
		if do := operators[e.Op]; do != nil {
			return c.emit(do, c.expression(e.X), c.expression(e.Y))
		} else if e.Op == token.XOR {
			return c.fail("write a power as pow(x, y)")
		}
	case *ast.CallExpr:
		name := types.ExprString(e.Fun)
		do := functions[len(e.Args)][name]
		if do == nil {
			return c.fail("there is no function %.20s of %d arguments: there are exp, log, sqrt, abs, sin, cos and tanh of one, and pow, min and max of two", name, len(e.Args))
		}
		a := c.expression(e.Args[0])
		if len(e.Args) == 1 {
			return c.emit(do, a, a)
		}
		return c.emit(do, a, c.expression(e.Args[1]))
	}
	return c.fail("%.40s is not arithmetic", types.ExprString(e))
}

func (c *compiler) name(name string) int {
	if k := slices.Index(c.variables, name); k >= 0 {
		return c.state[k]
	}
	if name == "I" {
		return len(c.variables)
	}
	text, defined := c.definitions[name]
	switch r, seen := c.known[name]; {
	case !defined:
		return c.fail("%s is not defined", name)
	case r < 0:
		return c.fail("%s is defined by itself", name)
	case !seen && c.err == nil:
		c.known[name] = -1
		c.known[name] = c.text(text)
	}
	return c.known[name]
}

// emit adds an instruction, or carries it out now if its arguments are constants.
func (c *compiler) emit(do operation, a, b int) int {
	if x, y := c.registers[a], c.registers[b]; x.constant && y.constant {
		var result block
		if do(&result, &block{x.value}, &block{y.value}); result[0]-result[0] != 0 {
			return c.fail("a constant comes to %v", result[0])
		}
		return c.allocate(register{true, result[0]})
	}
	dst := c.allocate(register{})
	c.code = append(c.code, instruction{do, dst, a, b})
	return dst
}

func (c *compiler) allocate(r register) int {
	if len(c.registers) >= maxRegisters {
		return c.fail("the model takes over %d operations", maxRegisters)
	}
	c.registers = append(c.registers, r)
	return len(c.registers) - 1
}

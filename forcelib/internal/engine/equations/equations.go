// Package equations turns a neuron's equations from text into steps over blocks of neurons.
//
// The text is cut into tokens (scan.go) and parsed (parse.go). Its expressions become one graph, in which constants
// are folded and common parts shared (graph.go). Its operations (operations.go) are written as flat programs
// (coder.go) for a kernel that takes a block of neurons at a time (machine.go). A [Model] runs them (model.go).
package equations

import (
	"fmt"
	"slices"
)

// A Source is the text of a model. Statements end at a semicolon or a line's end, and # starts a comment.
type Source struct {
	Equations string // "name = expression", and "dx/dt = expression" for each variable
	Threshold string // a condition
	Reset     string // "x = expression", "x += expression" and so on
	Initial   string // likewise

	// PerNeuron names constants of which each neuron has its own value, in place of any that Equations gives.
	// The values are further rows of u, after the model's own [Model.Rows], in this order. They are only read.
	PerNeuron []string
}

const maxText = 1 << 14

// Compile checks a source. An error starts with the field at fault, and gives the line and column in it.
func Compile(src Source) (m *Model, err error) {
	if n := len(src.Equations) + len(src.Threshold) + len(src.Reset) + len(src.Initial); n > maxText {
		return nil, fmt.Errorf("%s: with the other fields they have %d bytes, and may have %d", "Equations", n, maxText)
	}
	err = attempt(func() { m = compile(src) })
	return m, err
}

func compile(src Source) *Model {
	names := namesIn(src.Equations)
	for _, name := range src.PerNeuron {
		names[name] = true
	}
	equations := newParser("Equations", src.Equations, names)
	statements := equations.statements()
	variables, definitions := declared(statements)
	if len(variables) == 0 {
		equations.peek().fail(`there is no "dv/dt = …"`)
	}

	// Every statement is compiled, so that even an unused definition is checked.
	g := newGraph(slices.Concat(variables, []string{"I"}, src.PerNeuron), definitions)
	var slopes []int
	for _, s := range statements {
		v := g.expression(s.value)
		if s.derivative {
			slopes = append(slopes, v)
		}
	}
	threshold := condition(g, newParser("Threshold", src.Threshold, names))
	reset := assignments(g, newParser("Reset", src.Reset, names), variables)
	initial := assignments(g, newParser("Initial", src.Initial, names), variables)
	checkPerNeuron(g, src.PerNeuron, g.needed(slices.Concat(slopes, reset, initial, []int{threshold})...))

	l := newLayout(len(g.inputs))
	m := &Model{variables: variables, perNeuron: len(src.PerNeuron), layout: l}
	m.step, m.heldStep = l.step(g, slopes, threshold, false), l.step(g, slopes, threshold, reset[0] != 0)
	m.slopes, m.threshold = l.program(g, slopes...), l.program(g, threshold)
	m.reset, m.initial = l.program(g, reset...), l.program(g, initial...)
	m.machines.New = func() any { return l.newMachine() }
	read := g.needed(threshold)
	for k, v := range reset {
		m.resetsThreshold = m.resetsThreshold || read[k] && v != k
	}
	return m
}

// declared sorts the statements of the equations into variables and definitions.
func declared(statements []statement) (variables []string, definitions map[string]*node) {
	definitions = map[string]*node{}
	for _, s := range statements {
		name := s.name.text
		switch {
		case s.update:
			s.name.fail(`the statement is neither "name = …" nor "dx/dt = …"`)
		case name == "I":
			s.name.fail("I is a name that is taken, by the neuron's current")
		case definitions[name] != nil || slices.Contains(variables, name):
			s.name.fail("%.40s is a name that is taken", name)
		case s.derivative:
			variables = append(variables, name)
		default:
			definitions[name] = s.value
		}
	}
	return variables, definitions
}

// condition is the value of a text that must be one condition.
func condition(g *graph, p *parser) int {
	const want = `want one condition, such as "v > 0"`
	if !p.more() {
		p.peek().fail(want)
	}
	first := p.peek()
	n := p.wholeExpression()
	v := g.expression(n)
	if p.more() {
		p.peek().fail(want)
	}
	if !g.compares(n, map[*node]bool{}) {
		first.fail(want)
	}
	return v
}

// assignments is the value of each variable after the statements of a text, carried out in order.
func assignments(g *graph, p *parser, variables []string) []int {
	defer g.restart()
	for _, s := range p.statements() {
		k := slices.Index(variables, s.name.text)
		if k < 0 || s.derivative {
			s.name.fail("want an assignment to one of the variables %v", variables)
		}
		g.set(k, g.expression(s.value))
	}
	return g.state[:len(variables)]
}

// checkPerNeuron refuses values for each neuron that would have no effect, or that would replace more than a constant.
func checkPerNeuron(g *graph, names []string, used []bool) {
	first := len(g.inputs) - len(names)
	for k, name := range names {
		problem := ""
		switch {
		case slices.Index(g.inputs, name) != first+k:
			problem = "it is a variable, is the current, or comes twice"
		case g.definitions[name] != nil && slices.Contains(g.needed(g.expression(g.definitions[name]))[:first], true):
			problem = "it is not a constant"
		case !used[first+k]:
			problem = "the model does not use it"
		default:
			continue
		}
		panic(fault{fmt.Errorf("%s: %.40q cannot have a value for each neuron: %s", "Equations", name, problem)})
	}
}

package equations

import (
	"slices"
	"strings"
)

// A node is a part of an expression: a number or a name, or else an operator or a function with its arguments.
type node struct {
	token
	args []*node
}

// apply is the node for an operator, which is reported at t if it is at fault.
func apply(t token, operator string, args ...*node) *node {
	t.kind, t.text = symbol, operator
	return &node{t, args}
}

// A statement gives a value to a name, or to its derivative.
type statement struct {
	name       token
	derivative bool
	update     bool // it is written as "x += …" or the like, and value includes the x
	value      *node
}

// A parser reads tokens by recursive descent. From the loosest to the tightest, its levels are Python's:
// or, and, not, comparisons, sums, products, signs, powers.
type parser struct {
	tokens  []token         // those still to be read; the last is an end, and stays
	names   map[string]bool // those that the model may define
	strange bool            // a name has been read that is not among them
}

func newParser(name, text string, names map[string]bool) *parser {
	f := &field{name, text}
	return &parser{tokens: f.scan(names), names: names}
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) sees(texts ...string) bool { return slices.Contains(texts, p.peek().text) }

func (p *parser) next() token {
	t := p.peek()
	if len(p.tokens) > 1 {
		p.tokens = p.tokens[1:]
	}
	return t
}

// more skips empty statements, and reports whether there is another.
func (p *parser) more() bool {
	for p.peek().kind == end && len(p.tokens) > 1 {
		p.next()
	}
	return p.peek().kind != end
}

// hints say what to write for notation that other languages have.
var hints = map[string]string{
	"&": `write "and"`,
	"|": `write "or"`,
	"%": "a comment starts with #, and a remainder is a - b*floor(a/b)",
	":": "leave units and flags out",
	"=": "a comparison is written with ==, <= or >=",
}

func (p *parser) unexpected(want string) {
	t := p.peek()
	switch {
	case t.kind == end:
		t.fail("the statement ends where %s should follow", want)
	case hints[t.text] != "":
		t.fail("want %s, not %q: %s", want, t.text, hints[t.text])
	}
	t.fail("want %s, not %.20q", want, t.text)
}

func (p *parser) statements() (all []statement) {
	for p.more() {
		all = append(all, p.statement())
	}
	return all
}

func (p *parser) statement() statement {
	const forms = `the statement is neither "name = …" nor "dx/dt = …"`
	first := p.next()
	s := statement{name: first}
	if p.sees("/") && strings.HasPrefix(first.text, "d") && wordText.MatchString(first.text[1:]) {
		p.next()
		if p.next().text != "dt" || !p.sees("=") {
			first.fail(forms)
		}
		s.name.text, s.derivative = first.text[1:], true
	}
	if first.kind != word || !p.sees("=", "+=", "-=", "*=", "/=") {
		first.fail(forms)
	}
	sign := p.next()
	s.value = p.wholeExpression()
	if sign.text != "=" {
		s.update, s.value = true, apply(sign, sign.text[:1], &node{token: first}, s.value)
	}
	return s
}

// wholeExpression is an expression that ends its statement.
func (p *parser) wholeExpression() *node {
	n := p.expression()
	if p.peek().kind != end {
		p.unexpected("an operator")
	}
	return n
}

// leftToRight reads operands that are joined by any of the operators.
func (p *parser) leftToRight(operand func() *node, operators ...string) *node {
	n := operand()
	for p.sees(operators...) {
		t := p.next()
		n = apply(t, t.text, n, operand())
	}
	return n
}

func (p *parser) expression() *node { return p.leftToRight(p.conjunction, "or", "||") }

func (p *parser) conjunction() *node { return p.leftToRight(p.negation, "and", "&&") }

var comparisons = []string{"<", "<=", ">", ">=", "==", "!="}

func (p *parser) negation() *node {
	switch {
	case p.sees("not") && !p.names["not"]:
		return apply(p.next(), "not", p.negation())
	case p.sees("!"):
		return p.exclamation()
	}
	return p.comparison()
}

// exclamation reads a !, which binds tightly in C and MATLAB, while Python's not binds loosely.
// It is taken only where the two agree.
func (p *parser) exclamation() *node {
	t := p.next()
	if p.sees("!") {
		return apply(t, "not", p.exclamation())
	}
	n := apply(t, "not", p.signed())
	if p.sees(comparisons...) || p.sees("+", "-", "*", "/") {
		t.fail("put brackets around what is negated, or around the whole negation")
	}
	return n
}

// comparison reads a < b < c as a < b and b < c.
func (p *parser) comparison() *node {
	left := p.sum()
	var chain *node
	for p.sees(comparisons...) {
		t := p.next()
		right := p.sum()
		link := apply(t, t.text, left, right)
		if chain != nil {
			link = apply(t, "&&", chain, link)
		}
		chain, left = link, right
	}
	if chain == nil {
		return left
	}
	return chain
}

func (p *parser) sum() *node { return p.leftToRight(p.product, "+", "-") }

func (p *parser) product() *node { return p.leftToRight(p.signed, "*", "/") }

func (p *parser) signed() *node { return p.power("") }

// power reads signs and then a power, so that -v**2 is -(v**2). In an exponent, outer is that power's operator.
func (p *parser) power(outer string) *node {
	if p.sees("+", "-") {
		t := p.next()
		return apply(t, t.text, p.power(outer))
	}
	base := p.operand()
	if !p.sees("**", "^") {
		return base
	}
	t := p.next()
	if outer == "^" || outer != "" && t.text == "^" {
		t.fail("MATLAB reads a^b^c from the left, and Python a**b**c from the right: add brackets")
	}
	return apply(t, "**", base, p.power(t.text))
}

func (p *parser) operand() *node {
	if p.sees("(") {
		p.next()
		n := p.expression()
		p.close()
		return n
	}
	if p.peek().kind != number && p.peek().kind != word {
		p.unexpected("a number or a name")
	}
	n := &node{token: p.next()}
	if n.kind == word && p.sees("(") {
		p.next()
		n.args = []*node{p.expression()}
		for p.sees(",") {
			p.next()
			if !p.sees(")") {
				n.args = append(n.args, p.expression())
			}
		}
		p.close()
	} else if n.kind == word && !p.names[n.text] {
		p.strange = true
	}
	return n
}

func (p *parser) close() {
	if !p.sees(")") {
		p.unexpected(`an operator or ")"`)
	}
	p.next()
}

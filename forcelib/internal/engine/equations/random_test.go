package equations

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// Python's levels of precedence.
const (
	orLevel = iota
	andLevel
	notLevel
	compareLevel
	sumLevel
	productLevel
	signLevel
	powerLevel
	atomLevel
)

// A formula is text with its meaning, which is worked out with no help from the package.
type formula struct {
	text  string
	level int
	value func(v, i float64) float64
}

// within is the formula's text as an operand that must bind at least so tightly. It has no needless brackets.
func (f formula) within(level int) string {
	if f.level < level {
		return "(" + f.text + ")"
	}
	return f.text
}

var variable = regexp.MustCompile(`v|I|range`)

func (f formula) varies() bool { return variable.MatchString(f.text) }

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func randomAtom(rng *rand.Rand) formula {
	x := float64(rng.IntN(9)) / 2
	return pick(rng,
		formula{"v", atomLevel, func(v, _ float64) float64 { return v }},
		formula{"I", atomLevel, func(_, i float64) float64 { return i }},
		formula{"range", atomLevel, func(v, i float64) float64 { return v - i }},
		formula{fmt.Sprint(x), atomLevel, func(_, _ float64) float64 { return x }})
}

func randomChain(rng *rand.Rand, depth int) formula {
	holds := map[string]func(x, y float64) bool{
		"<": func(x, y float64) bool { return x < y }, "<=": func(x, y float64) bool { return x <= y },
		">": func(x, y float64) bool { return x > y }, ">=": func(x, y float64) bool { return x >= y },
		"==": func(x, y float64) bool { return x == y }, "!=": func(x, y float64) bool { return x != y },
	}
	terms, signs := []formula{randomFormula(rng, depth)}, []string{}
	text := terms[0].within(sumLevel)
	for k := range 1 + rng.IntN(3) {
		terms = append(terms, randomFormula(rng, depth))
		signs = append(signs, pick(rng, "<", "<=", ">", ">=", "==", "!="))
		text += signs[k] + terms[k+1].within(sumLevel)
	}
	return formula{text, compareLevel, func(v, i float64) float64 {
		for k, sign := range signs {
			if !holds[sign](terms[k].value(v, i), terms[k+1].value(v, i)) {
				return 0
			}
		}
		return 1
	}}
}

func randomFormula(rng *rand.Rand, depth int) formula {
	switch {
	case depth == 0 || rng.IntN(8) == 0:
		return randomAtom(rng)
	case rng.IntN(8) == 0:
		return randomChain(rng, depth-1)
	}
	a, b := randomFormula(rng, depth-1), randomFormula(rng, depth-1)
	of := func(text string, level int, f func(x, y float64) float64) formula {
		return formula{text, level, func(v, i float64) float64 { return f(a.value(v, i), b.value(v, i)) }}
	}
	infix := func(sign string, level int, f func(x, y float64) float64) formula {
		return of(a.within(level)+sign+b.within(level+1), level, f)
	}
	// A varying base to a constant, whole power is a product, as it is in math.Pow.
	power := func(x, y float64) float64 {
		if a.varies() && !b.varies() && y == math.Trunc(y) && y >= 1 && y <= 16 {
			return math.Pow(x, y)
		}
		return scalar.Pow(x, y)
	}
	return pick(rng,
		infix("+", sumLevel, func(x, y float64) float64 { return x + y }),
		infix("-", sumLevel, func(x, y float64) float64 { return x - y }),
		infix("*", productLevel, func(x, y float64) float64 { return x * y }),
		infix("/", productLevel, func(x, y float64) float64 { return x / y }),
		infix(" and ", andLevel, func(x, y float64) float64 { return map[bool]float64{true: x, false: y}[x == 0] }),
		infix(" or ", orLevel, func(x, y float64) float64 { return map[bool]float64{true: y, false: x}[x == 0] }),
		infix("&&", andLevel, func(x, y float64) float64 { return truth(x != 0 && y != 0) }),
		infix("||", orLevel, func(x, y float64) float64 { return truth(x != 0 || y != 0) }),
		of(a.within(atomLevel)+"**"+b.within(signLevel), powerLevel, power),
		of("("+a.within(atomLevel)+"^"+b.within(atomLevel)+")", atomLevel, power),
		of("-"+a.within(signLevel), signLevel, func(x, _ float64) float64 { return 0 - x }),
		of("not "+a.within(notLevel), notLevel, func(x, _ float64) float64 { return truth(x == 0) }),
		of("min("+a.text+", "+b.text+")", atomLevel, func(x, y float64) float64 { return min(x, y) }),
		of("tanh("+a.text+")", atomLevel, func(x, _ float64) float64 { return scalar.Tanh(x) }),
		of("exp("+a.text+")", atomLevel, func(x, _ float64) float64 { return scalar.Exp(x) }),
		of("abs("+a.text+")", atomLevel, func(x, _ float64) float64 { return math.Abs(x) }))
}

func TestRandomExpressionsAgainstAnIndependentEvaluator(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 1))
	compared := 0
	for range 1500 {
		formulas := []formula{randomFormula(rng, 4), randomFormula(rng, 4)}
		text := fmt.Sprintf("dv/dt = 0; dx/dt = %s; dy/dt = %s; range = v - I", formulas[0].text, formulas[1].text)
		m, err := Compile(Source{Equations: text, Threshold: "v > 99"})
		if err != nil && strings.Contains(err.Error(), "a constant comes to") {
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		p := populate(m, kernel.Block)
		voltage := func(i int) float64 { return float64(i%8) - 3 }
		for i := range p.v {
			p.v[i], p.current[i] = voltage(i), pick(rng, 0, 1, 2, rng.NormFloat64())
		}
		p.step(0)
		for k, f := range formulas {
			for i, got := range p.u[k] {
				want := f.value(voltage(i), p.current[i])
				if got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
					t.Fatalf("%s at v = %v, I = %v is %v, want %v", f.text, voltage(i), p.current[i], got, want)
				}
			}
		}
		compared++
	}
	if compared < 1200 {
		t.Errorf("only %d models were compared", compared)
	}
}

func TestWholePowersKeepTheirBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 2))
	for n := range 17 {
		p := start(t, Source{Equations: fmt.Sprintf("dv/dt = pow(I, %d)", n), Threshold: "I > 1e9"}, 10*kernel.Block)
		for i := range p.current {
			p.current[i] = 3 * rng.NormFloat64()
		}
		p.step(0)
		for i, x := range p.current {
			if want := math.Pow(x, float64(n)); p.v[i] != want {
				t.Fatalf("%v to the power %d is %v, want %v", x, n, p.v[i], want)
			}
		}
	}
}

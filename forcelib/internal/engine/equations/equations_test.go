package equations

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// A population is neurons of a model, with their state.
type population struct {
	*Model
	neurons
	flags []uint32
	now   float64
}

func populate(m *Model, size int) *population {
	p := &population{Model: m, flags: make([]uint32, size/kernel.Block)}
	p.v, p.current = make([]float64, size), make([]float64, size)
	for range m.Rows() + m.perNeuron {
		p.u = append(p.u, make([]float64, size))
	}
	return p
}

func start(t testing.TB, src Source, size int) *population {
	t.Helper()
	m, err := Compile(src)
	if err != nil {
		t.Fatal(err)
	}
	return populate(m, size)
}

// step takes a step of length 1, and reports whether the first neuron fired.
func (p *population) step(held float64) bool {
	p.now++
	p.Step(p.now, 1, held, p.v, p.u, p.current, p.flags)
	return p.flags[0]&1 != 0
}

func TestMeanings(t *testing.T) {
	for text, want := range map[string]float64{
		"0 < v < 5": 0, "-5 < v < 0 <= 0": 1, "(0 < v) < 5": 1, "1 < 3 > 2": 1, "v == -3 != 1": 1, "v ~= -3": 0,
		"v<-50": 0, "v<-2": 1, "2--v": -1, "2++v": -1, "-+-v": -3, "8/4/2": 1, "8-4-2": 2,
		"v**2": 9, "v^2": 9, "-v^2": -9, "-v**2": -9, "2**-1": 0.5, "2^-1*4": 2, "2**3**2": 512, "(2^3)^2": 64,
		"v.^2 ./ 3 .* 2": 6, "2.^2": 4, "1/2": 0.5, "v**0": 1,
		"v < 0 or v > 0 and 1 < 0": 1, "not v < 0": 0, "not v > 0 and v < 0": 1, "not not v": 1,
		"!(v < 0)": 0, "~(v > 0) && v < 0": 1, "!!v": 1, "2 && v": 1, "0 || v": 1, "2 and v": -3, "0 or v": -3,
		"(46-v)/49 >= 1": 1, "floor((46-v)/49)": 1, "abs(v)": 3, "1/abs(v+3) > 0": 1, "v != v": 0,
		"floor(v/2)": -2, "int(v/2)": -1, "max(v, 1,)": 1,
		"010": 10, "1_000": 1000, ".5e1": 5, "0x1p-2": 0.25, "pi": math.Pi,
		"range + type + go; range = 1; type = 2; go = 4": 7, "lambda*τ; lambda = 2; τ = 3": 6,
		"pi; pi = 3": 3, "exp(0)*exp; exp = 2": 2, "not - or; not = 3; or = 1": 2, "dt; dt = 2": 2,
		"10 // ms": 10, "10 // 10 ms": 10, "10 // 1/ms": 10, "10 // v is in mV; v = 2": 10, "10 //": 10,
		"10 # 2 // 3": 10, "10\n// 2": 10, "1 /* one */ + 2": 3, "(1 + # one\r\n 2)\r\n": 3,
	} {
		p := start(t, Source{Equations: "dv/dt = 0; dx/dt = " + text, Threshold: "v > 9"}, kernel.Block)
		p.v[0] = -3
		p.step(0)
		if got := p.u[0][0]; got != want {
			t.Errorf("%q is %v at v = -3, want %v", text, got, want)
		}
	}
}

func TestRefusalsGiveLineAndColumn(t *testing.T) {
	for text, want := range map[string]string{
		"x = 100//10":        "column 8: // could be a division",
		"x = (v // 2) + 1":   "column 8: // could be a division",
		"x = 7 // b; b = 2":  "column 7: // could be a division",
		"x = 7 // -v # half": "column 7: // could be a division",
		"x = 2^3^2":          "column 8: MATLAB reads",
		"x = 2**-v^2":        "column 10: MATLAB reads",
		"x = !v < 1":         "column 5: put brackets",
		"x = v > 0 & v < 1":  `column 11: want an operator, not "&": write "and"`,
		"x = v % 2":          "column 7: want an operator",
		"x = v : volt":       "column 7: want an operator",
		"x = 2v":             "column 6: want an operator",
		"x = 1 + not v":      "column 13: want an operator",
		"x = 1.2.3":          "column 8: want an operator",
		"x = 1e999":          "column 5: 1e999 is not a finite number",
		"τ = τ2":             "column 5: τ2 is not defined",
		"x = (v\ny = 1":      "column 5: this bracket is not closed",
		"x = v +":            "column 8: the statement ends",
		`x = "v"`:            "column 5: want a number or a name",
		"x = sinh(v)":        "column 5: there is no function sinh",
		"x = min(v)":         "column 5: there is no function min of 1",
		"x = 1/0":            "column 6: a constant comes to +Inf",
		"a = b; b = a + v":   "column 5: b is defined by itself",
		"I = 2":              "column 1: I is a name that is taken",
		"x = 1; v = 2":       "column 8: v is a name that is taken",
		"v' = -v":            "column 1: the statement is neither",
		"x += 1":             "column 1: the statement is neither",
		"dw/dx = 1":          "column 1: the statement is neither",
	} {
		_, err := Compile(Source{Equations: "dv/dt = 0\n" + text, Threshold: "v > 0"})
		if err == nil || !strings.HasPrefix(err.Error(), "Equations: line 2, "+want) {
			t.Errorf("%q: got %v, want line 2, %s", text, err, want)
		}
	}
	for _, threshold := range []string{"", "v", "v = 1", "v > 0; v > 1"} {
		_, err := Compile(Source{Equations: "dv/dt = 0", Threshold: threshold})
		if err == nil || !strings.HasPrefix(err.Error(), "Threshold: line 1, column") {
			t.Errorf("the threshold %q gave %v", threshold, err)
		}
	}
}

func TestWhenAThresholdFires(t *testing.T) {
	// The voltage follows the current, which is above the threshold in steps 1 to 3 and 5 to 8.
	current := []float64{1, 1, 1, 0, 1, 1, 1, 1, 0}
	for _, c := range []struct {
		threshold, reset string
		held             float64
		want             []float64
	}{
		{"v > 0.5", "", 0, []float64{1, 5}},
		{"above", "w += 1", 0, []float64{1, 5}},
		{"I > 0.5", "v = 0", 0, []float64{1, 5}},
		{"v > 0.5", "v = 0", 0, []float64{1, 2, 3, 5, 6, 7, 8}},
		{"v > w", "w += 0.3", 0, []float64{1, 2, 3, 5}},
		{"v > 0.5", "", 1, []float64{1, 3, 5, 7}},
	} {
		src := Source{Equations: "dv/dt = I - v; dw/dt = 0; above = v > 0.5", Threshold: c.threshold, Reset: c.reset}
		p := start(t, src, kernel.Block)
		var got []float64
		for _, p.current[0] = range current {
			if p.step(c.held) {
				got = append(got, p.now)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: fired in steps %v", c, got)
		}
	}
}

// All variables move from their old values, also where a slope is just another variable, or needs a call.
func TestSlopesSeeTheOldState(t *testing.T) {
	for _, held := range []float64{0, 1} {
		p := start(t, Source{
			Equations: "dv/dt = y; dx/dt = v; dy/dt = x*cos(0*v)", Threshold: "cos(0*v)*v > 100", Reset: "v = -1",
		}, 4*kernel.Block)
		for i := range p.v {
			p.v[i], p.u[0][i], p.u[1][i] = float64(i), 2, 3
		}
		p.step(held)
		for i, got := range p.v {
			want, fired := float64(i+3), p.flags[i/kernel.Block]>>(i%kernel.Block)&1 == 1
			if want > 100 {
				want = -1
			}
			if got != want || p.u[0][i] != float64(2+i) || p.u[1][i] != 5 || fired != (want == -1) {
				t.Fatalf("neuron %d is at %v, %v, %v, and fired: %v", i, got, p.u[0][i], p.u[1][i], fired)
			}
		}
	}
}

func TestOnlyAStateThatStaysInfiniteIsFlaggedAsSuch(t *testing.T) {
	for reset, want := range map[string]float64{"v = -1": -1, "w = 1": math.NaN(), "v = -1; w = 1/w": math.NaN()} {
		p := start(t, Source{Equations: "dv/dt = exp(I) - 1; dw/dt = 0", Threshold: "v > 1", Reset: reset}, 2*kernel.Block)
		p.current[40] = 1000
		p.step(0)
		if !slices.Equal(p.flags, []uint32{0, 1 << 8}) || cmp.Compare(p.v[40], want) != 0 {
			t.Errorf("%s: the flags are %x and the voltage %v, want %v", reset, p.flags, p.v[40], want)
		}
	}
}

func TestConstantsForEachNeuron(t *testing.T) {
	src := Source{
		Equations: "dv/dt = rate; rate = 1/tau; tau = 10; top = 2*3", Threshold: "v > top", Reset: "v = low",
		Initial: "v = tau", PerNeuron: []string{"tau", "low"},
	}
	p := start(t, src, 11*kernel.Block)
	for i := range p.v {
		p.u[1][i], p.u[2][i] = float64(1+i%8), -float64(i)
	}
	p.Begin(p.v, p.u)
	p.step(0)
	for i, got := range p.v {
		tau := float64(1 + i%8)
		want := tau + 1/tau
		if want > 6 {
			want = -float64(i)
		}
		if got != want || p.u[1][i] != tau {
			t.Fatalf("neuron %d has v = %v and tau = %v, want %v and %v", i, got, p.u[1][i], want, tau)
		}
	}
	for name, want := range map[string]string{
		"v": "is a variable", "I": "is the current", "low": "comes twice", "tua": "does not use",
		"drive": "not a constant",
	} {
		src := Source{Equations: "dv/dt = drive; drive = I - v", Threshold: "v > low", PerNeuron: []string{"low", name}}
		if _, err := Compile(src); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s for each neuron: got %v, want %q in it", name, err, want)
		}
	}
}

func TestProgramsAreShort(t *testing.T) {
	p := start(t, Source{
		Equations: "dv/dt = exp((v+a)/b) * (2*a*b); dw/dt = exp((a+v)/b) - w**4; a = 40; b = a/4; unused = sin(v)",
		Threshold: "v > 0",
	}, kernel.Block)
	// The sum, the quotient and exp are shared. Then come a product, two squares and a difference.
	operations := slices.DeleteFunc(p.slopes.stages[0].code, func(in kernel.Instruction) bool {
		return in.Op == kernel.Load || in.Op == kernel.Store
	})
	if len(operations) != 7 {
		t.Errorf("the slopes take %d operations, want 7: %v", len(operations), operations)
	}
	sum := "dv/dt = v"
	for k := range 500 {
		sum += fmt.Sprintf(" + I*%d", k)
	}
	long := start(t, Source{Equations: sum, Threshold: "v > 0"}, kernel.Block)
	if rows := len(long.layout.scratch); rows > 2 {
		t.Errorf("a long sum takes %d rows of scratch", rows)
	}
}

func TestNestedChainsDoNotMultiply(t *testing.T) {
	chain := strings.Repeat("0 < (", 200) + "v" + strings.Repeat(") < 2", 200)
	start(t, Source{Equations: "dv/dt = " + chain, Threshold: chain}, kernel.Block)
	if _, err := Compile(Source{Equations: "dv/dt = 1 // " + chain, Threshold: "v > 0"}); err == nil {
		t.Error("what could be a division was taken for a comment")
	}
}

var located = regexp.MustCompile(`^(Equations|Threshold|Reset|Initial): (line \d+, column \d+: |with the other fields)`)

func FuzzCompile(f *testing.F) {
	f.Add(hodgkinHuxley.Equations, "0 < v <= 5 and not m > h", "v = -v**2; m *= 2")
	f.Add("dv/dt=min(v,exp(-I))//x\nτ = (1 /* */ +\n.5e1).^2 // v", "!(v<1)||v~=2", "v//=2")
	f.Fuzz(func(t *testing.T, equations, threshold, reset string) {
		m, err := Compile(Source{Equations: equations, Threshold: threshold, Reset: reset, Initial: reset})
		if err != nil {
			if !located.MatchString(err.Error()) {
				t.Errorf("the error has no place: %v", err)
			}
			return
		}
		p := populate(m, kernel.Block)
		p.Begin(p.v, p.u)
		if fired := p.step(0); !fired && p.v[0]-p.v[0] != 0 {
			t.Errorf("the voltage is %v, and not flagged", p.v[0])
		}
	})
}

var hodgkinHuxley = Source{
	Equations: `
		dv/dt = I - 120*m^3*h*(v-50) - 36*n^4*(v+77) - 0.3*(v+54.4)
		dm/dt = 0.1*(v+40)/(1-exp(-(v+40)/10))*(1-m) - 4*exp(-(v+65)/18)*m
		dh/dt = 0.07*exp(-(v+65)/20)*(1-h) - h/(1+exp(-(v+35)/10))
		dn/dt = 0.01*(v+55)/(1-exp(-(v+55)/10))*(1-n) - 0.125*exp(-(v+65)/80)*n`,
	Threshold: "v > 0", Initial: "v = -65; m = 0.053; h = 0.596; n = 0.318",
}

func BenchmarkStep(b *testing.B) {
	for name, src := range map[string]Source{
		"izhikevich": {Equations: "dv/dt = (2.5*(v+60)*(v+20) - u + I + 1100)/250; du/dt = -u/100",
			Threshold: "v >= 30", Reset: "v = -65; u += 200"},
		"adex": {Equations: "dv/dt = (-10*(v+65) + 20*exp((v+50)/2) - w + I + 250)/200; dw/dt = (2*(v+65) - w)/100",
			Threshold: "v > -40", Reset: "v = -60; w += 20", Initial: "v = -65"},
		"theta":          {Equations: "dv/dt = (1 - cos(v) + (1+cos(v))*(I+0.1))/10", Threshold: "v > pi", Reset: "v = -pi"},
		"hodgkin-huxley": hodgkinHuxley,
	} {
		b.Run(name, func(b *testing.B) {
			p := start(b, src, 2048)
			p.Begin(p.v, p.u)
			for b.Loop() {
				p.now++
				p.Step(p.now, 0.04, 0, p.v, p.u, p.current, p.flags)
			}
		})
	}
}

// Package equations turns a neuron's equations from text into steps over blocks of neurons.
package equations

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// A Source is the text of a model. Statements end at a semicolon or a line's end, and # starts a comment.
type Source struct {
	Equations string // "name = expression", and "dx/dt = expression" for each variable
	Threshold string // a condition
	Reset     string // "x = expression", "x += expression" and so on
	Initial   string // likewise
}

const maxText = 1 << 14

// A Model steps neurons. Its first variable is the voltage.
type Model struct {
	variables                       int
	slopes, threshold, reset, begin program
	holds                           bool      // the reset sets the voltage
	machines                        sync.Pool // of *machine
}

var (
	derivative = regexp.MustCompile(`^d([\pL_][\pL\d_]*)\s*/\s*dt\s*=(.*)$`)
	assignment = regexp.MustCompile(`^([\pL_][\pL\d_]*)\s*([-+*/]?)=(.*)$`)
	comment    = regexp.MustCompile(`(#|//).*`)
)

func statements(text string) (all []string) {
	for _, s := range strings.FieldsFunc(comment.ReplaceAllString(text, ""), func(r rune) bool { return r == '\n' || r == ';' }) {
		if s = strings.TrimSpace(s); s != "" {
			all = append(all, s)
		}
	}
	return all
}

// fault is an error that starts with the field of the source in which it lies.
func fault(field, format string, args ...any) error {
	return fmt.Errorf("%s: %s", field, fmt.Sprintf(format, args...))
}

// Compile checks a source, and names the statement at fault if there is one.
func Compile(src Source) (*Model, error) {
	if n := len(src.Equations) + len(src.Threshold) + len(src.Reset) + len(src.Initial); n > maxText {
		return nil, fault("Equations", "with the other fields they have %d bytes, and may have %d", n, maxText)
	}
	c := compiler{definitions: map[string]string{"pi": fmt.Sprint(math.Pi)}}
	var slopes, defined []string
	for _, s := range statements(src.Equations) {
		d, a := derivative.FindStringSubmatch(s), assignment.FindStringSubmatch(s)
		switch {
		case d != nil && c.free(d[1]):
			c.variables, slopes = append(c.variables, d[1]), append(slopes, d[2])
		case a != nil && a[2] == "" && c.free(a[1]):
			c.definitions[a[1]], defined = a[3], append(defined, a[1])
		case d != nil || a != nil && a[2] == "":
			return nil, fault("Equations", "%q defines a name that is taken", s)
		default:
			return nil, fault("Equations", "%q is neither \"name = …\" nor \"dx/dt = …\"", s)
		}
	}
	condition := statements(src.Threshold)
	switch {
	case len(slopes) == 0:
		return nil, fault("Equations", `there is no "dv/dt = …"`)
	case len(condition) != 1 || !strings.ContainsAny(condition[0], "<>"):
		return nil, fault("Threshold", "want one condition, such as \"v > 0\", not %q", src.Threshold)
	}
	c.registers = make([]register, len(c.variables)+1) // the variables, then I
	m := &Model{variables: len(c.variables)}
	c.values("Equations", defined) // so that even an unused definition is checked
	m.slopes, m.threshold = c.values("Equations", slopes), c.values("Threshold", condition)
	m.reset, m.begin = c.assignments("Reset", src.Reset), c.assignments("Initial", src.Initial)
	if c.err != nil {
		return nil, c.err
	}
	m.holds = m.reset.results[0] != 0
	m.machines.New = func() any { return newMachine(c.registers) }
	return m, nil
}

// Rows is the number of rows that the model needs in u: one for each variable
// but the voltage, and one for the last step of the refractory period.
func (m *Model) Rows() int { return m.variables }

// blocks calls f for each block of neurons, with the state loaded into a machine's first registers, and stores the state again.
func (m *Model) blocks(v []float64, u [][]float64, f func(r machine, at int)) {
	r := m.machines.Get().(*machine)
	defer m.machines.Put(r)
	for at := 0; at < len(v); at += kernel.Block {
		copy((*r)[0][:], v[at:])
		for k, row := range u[:m.variables-1] {
			copy((*r)[k+1][:], row[at:])
		}
		f(*r, at)
		copy(v[at:], (*r)[0][:])
		for k, row := range u[:m.variables-1] {
			copy(row[at:], (*r)[k+1][:])
		}
	}
}

// Begin applies the initial assignments to whole blocks of neurons.
func (m *Model) Begin(v []float64, u [][]float64) {
	m.blocks(v, u, func(r machine, _ int) {
		r[m.variables] = block{}
		r.assign(m.begin, math.MaxUint32)
	})
}

// Step takes Euler step number now, of length dt, and resets the neurons that fire. They cannot fire
// in the next held steps. It flags them, a bit each, and also any whose state is not finite, with a NaN for a voltage.
func (m *Model) Step(now, dt, held float64, v []float64, u [][]float64, current []float64, flags []uint32) {
	m.blocks(v, u, func(r machine, at int) {
		until, before := u[m.variables-1][at:][:kernel.Block], r[0]
		copy(r[m.variables][:], current[at:])
		r.run(m.slopes)
		for k, slope := range m.slopes.results {
			for i := range r[k] {
				r[k][i] = math.FMA(dt, r[slope][i], r[k][i])
			}
		}
		r.run(m.threshold)
		var fired uint32
		for i, reached := range &r[m.threshold.results[0]] {
			if now <= until[i] && m.holds {
				r[0][i] = before[i]
			} else if now > until[i] && reached != 0 {
				fired, until[i] = fired|1<<i, now+held
			}
		}
		if fired != 0 {
			r.assign(m.reset, fired)
		}
		for k := range m.variables {
			for i, x := range &r[k] {
				if x-x != 0 {
					fired, r[0][i] = fired|1<<i, math.NaN()
				}
			}
		}
		flags[at/kernel.Block] = fired
	})
}

func (c *compiler) free(name string) bool {
	_, defined := c.definitions[name]
	return !defined && name != "I" && !slices.Contains(c.variables, name)
}

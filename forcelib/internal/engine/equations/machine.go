package equations

import (
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// An instruction sets one register from one or two others.
type instruction struct {
	op        opcode
	dst, a, b int
}

// A program is a flat list of instructions. It leaves its values in the registers that results lists.
// It writes to no input, and no result is an input, so the state may change while the results are used.
type program struct {
	code    []instruction
	results []int
}

// A layout numbers the registers that a model's programs share. The inputs come first.
type layout struct {
	inputs, registers int
	constants         map[int]float64 // by register
	scratch           []int           // the registers that any program may overwrite
	homes             map[int]int     // the register of each constant, by its value's number
}

func newLayout(inputs int) *layout {
	return &layout{inputs: inputs, registers: inputs, constants: map[int]float64{}, homes: map[int]int{}}
}

func (l *layout) newRegister() int {
	l.registers++
	return l.registers - 1
}

// home is the register of a constant.
func (l *layout) home(v int, x float64) int {
	if _, placed := l.homes[v]; !placed {
		l.homes[v] = l.newRegister()
		l.constants[l.homes[v]] = x
	}
	return l.homes[v]
}

// program computes the given values of a graph, and only what they need.
// A register is used again once its value has been read for the last time, so that few are needed.
func (l *layout) program(g *graph, results ...int) program {
	results = slices.Clone(results)
	for k, v := range results {
		if v < l.inputs {
			results[k] = g.number(value{op: opCopy, a: v, b: v})
		}
	}
	needed := g.needed(results...)
	lastReader := make([]int, len(g.values))
	for k, v := range g.values {
		if needed[k] && v.op > opConstant {
			lastReader[v.a], lastReader[v.b] = k, k
		}
	}
	for _, v := range results {
		lastReader[v] = len(g.values)
	}

	var p program
	register := make([]int, len(g.values))
	free := slices.Clone(l.scratch)
	for k, v := range g.values {
		x, constant := g.asConstant(k)
		switch {
		case !needed[k]:
		case v.op == opInput:
			register[k] = k
		case constant:
			register[k] = l.home(k, x)
		default:
			for _, arg := range slices.Compact([]int{v.a, v.b}) {
				if lastReader[arg] == k && g.values[arg].op > opConstant {
					free = append(free, register[arg])
				}
			}
			if len(free) == 0 {
				free = append(free, l.newRegister())
				l.scratch = append(l.scratch, free[0])
			}
			register[k], free = free[len(free)-1], free[:len(free)-1]
			p.code = append(p.code, instruction{v.op, register[k], register[v.a], register[v.b]})
		}
	}
	for _, v := range results {
		p.results = append(p.results, register[v])
	}
	return p
}

// width is how many neurons a program works on at once: as many as keep all registers in the first-level cache.
func (l *layout) width() int {
	const cacheBytes, mostBlocks = 24 << 10, 8
	blocks := cacheBytes / (8 * kernel.Block * l.registers)
	return kernel.Block * min(max(blocks, 1), mostBlocks)
}

// A machine is one goroutine's registers. Those of the inputs are windows on the neurons' own rows.
type machine struct {
	registers [][]float64
	neurons   int // in the windows
}

func (l *layout) newMachine() *machine {
	m := &machine{registers: make([][]float64, l.registers)}
	width := l.width()
	memory := make([]float64, (l.registers-l.inputs)*width)
	for r := l.inputs; r < l.registers; r++ {
		m.registers[r], memory = memory[:width], memory[width:]
		for i := range m.registers[r] {
			m.registers[r][i] = l.constants[r]
		}
	}
	return m
}

func (m *machine) run(p program) {
	r, n := m.registers, m.neurons
	for _, in := range p.code {
		kernels[in.op](r[in.dst][:n], r[in.a][:n], r[in.b][:n])
	}
}

// result is a value of the program that has just run.
func (m *machine) result(p program, k int) []float64 { return m.registers[p.results[k]][:m.neurons] }

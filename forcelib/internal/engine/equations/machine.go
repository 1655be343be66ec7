package equations

import (
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// A program is instructions for [kernel.Run], cut into stages wherever it needs a function that the kernel lacks.
// It leaves its values in the rows that results lists. None of those is an input, so the state may change while
// they are used.
type program struct {
	stages  []stage
	results []int
}

// A stage is instructions, and then perhaps a call that sets the row dst from the rows a and b.
type stage struct {
	code      []kernel.Instruction
	call      func(a, b float64) float64
	dst, a, b int
}

// A layout numbers the rows that a model's programs share. The graph's inputs come first, then until, and these
// have a value for each neuron. Each of the others is one block.
type layout struct {
	until, now int             // the rows of the last step in which a neuron cannot fire, and of this step's number
	rows       int             // in all
	constants  map[int]float64 // by row
	homes      map[int]int     // the row of each constant, by its value's number
	scratch    []int           // the rows that any program may overwrite
}

func newLayout(inputs int) *layout {
	return &layout{until: inputs, now: inputs + 1, rows: inputs + 2, constants: map[int]float64{}, homes: map[int]int{}}
}

func (l *layout) newRow() int {
	l.rows++
	return l.rows - 1
}

// home is the row of a constant.
func (l *layout) home(v int, x float64) int {
	if _, placed := l.homes[v]; !placed {
		l.homes[v] = l.newRow()
		l.constants[l.homes[v]] = x
	}
	return l.homes[v]
}

// A machine is one goroutine's rows. The long ones are the neurons' own.
type machine struct {
	rows   [][]float64
	long   int
	unused [1]uint32 // the marks of a program that makes none
}

func (l *layout) newMachine() *machine {
	m := &machine{rows: make([][]float64, l.now), long: l.now}
	for block := range slices.Chunk(make([]float64, (l.rows-m.long)*kernel.Block), kernel.Block) {
		fill(block, l.constants[len(m.rows)])
		m.rows = append(m.rows, block)
	}
	return m
}

func fill(row []float64, x float64) {
	for i := range row {
		row[i] = x
	}
}

// block is the part of a row for the block of neurons that starts at the given one.
func (m *machine) block(row, at int) *[kernel.Block]float64 {
	if row >= m.long {
		at = 0
	}
	return (*[kernel.Block]float64)(m.rows[row][at:])
}

// run runs a program on a block for each of marks, from the given neuron on. The results are the last block's.
func (m *machine) run(p program, at int, marks []uint32, dt float64) {
	if len(p.stages) == 1 {
		kernel.Run(p.stages[0].code, m.rows, m.long, at, marks, dt)
		return
	}
	for k := range marks {
		for _, s := range p.stages {
			kernel.Run(s.code, m.rows, m.long, at, marks[k:k+1], dt)
			if s.call == nil {
				continue
			}
			dst, a, b := m.block(s.dst, at), m.block(s.a, at), m.block(s.b, at)
			for i := range dst {
				dst[i] = s.call(a[i], b[i])
			}
		}
		at += kernel.Block
	}
}

// values runs a program that only has results, on the block that starts at the given neuron.
func (m *machine) values(p program, at int) { m.run(p, at, m.unused[:], 0) }

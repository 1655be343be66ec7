package equations

import (
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
)

// A coder writes a program. It keeps a value in the kernel's accumulator from one operation to the next, and stores
// only what it needs again later. A row is used again once its value has been read for the last time.
type coder struct {
	*layout
	graph   *graph
	done    []stage
	code    []kernel.Instruction // of the stage that is being written
	inHand  int                  // the value in the accumulator, or nothing
	readers []int                // how often each value is still to be read
	stored  map[int]int          // the scratch row of each value that has one
	free    []int
}

const nothing = -1

// program computes the given values of a graph, and only what they need.
func (l *layout) program(g *graph, values ...int) program {
	c := coder{layout: l, graph: g}
	c.plan(values...)
	var results []int
	for _, v := range values {
		results = append(results, c.keep(v))
	}
	return program{append(c.done, stage{code: c.code}), results}
}

// step moves each variable along its slope, and marks the blocks in which the threshold is then true, or a variable
// is not finite. If hold is set, the voltage of a refractory neuron stays as it is.
func (l *layout) step(g *graph, slopes []int, threshold int, hold bool) program {
	c := coder{layout: l, graph: g}
	c.plan(slopes...)

	// No variable may change before all slopes are known. Only the last need not be stored.
	last := len(slopes) - 1
	var rows []int
	for k, slope := range slopes {
		if k < last || k == 0 && hold {
			rows = append(rows, c.keep(slope))
		}
	}
	for k := range slices.Backward(slopes) {
		switch {
		case k == 0 && hold:
			c.emit(kernel.Load, l.until)
			c.emit(kernel.Less, l.now)
			c.emit(kernel.And, rows[0])
		case k == last:
			c.fetch(slopes[k])
		default:
			c.emit(kernel.Load, rows[k])
		}
		c.emit(kernel.Euler, k)
	}

	c.plan(threshold)
	c.fetch(threshold)
	c.emit(kernel.Mark, 0)
	return program{stages: append(c.done, stage{code: c.code})}
}

// plan forgets all that has been computed, and gets ready to compute these values.
func (c *coder) plan(values ...int) {
	c.inHand, c.stored, c.free = nothing, map[int]int{}, slices.Clone(c.scratch)
	c.readers = make([]int, len(c.graph.values))
	for k, needed := range c.graph.needed(values...) {
		if needed {
			for _, argument := range c.graph.values[k].arguments() {
				c.readers[argument]++
			}
		}
	}
	for _, v := range values {
		c.readers[v]++
	}
}

func (c *coder) emit(op kernel.Op, row int) {
	c.code = append(c.code, kernel.Instruction{Op: op, Row: uint32(row)})
}

// inMemory reports whether a value can be read from a row.
func (c *coder) inMemory(v int) bool {
	_, stored := c.stored[v]
	return stored || c.graph.values[v].op <= opConstant
}

// row is a row with a value, which is computed and stored if need be.
func (c *coder) row(v int) int {
	x, constant := c.graph.asConstant(v)
	switch {
	case constant:
		return c.home(v, x)
	case c.graph.values[v].op == opInput:
		return v
	}
	return c.store(v)
}

// keep is like row, but copies an input.
func (c *coder) keep(v int) int {
	if c.graph.values[v].op != opInput {
		return c.row(v)
	}
	row := c.spareRow()
	c.fetch(v)
	c.emit(kernel.Store, row)
	return row
}

func (c *coder) store(v int) int {
	if !c.inMemory(v) {
		c.compute(v)
	}
	if !c.inMemory(v) {
		c.stored[v] = c.spareRow()
		c.emit(kernel.Store, c.stored[v])
	}
	return c.stored[v]
}

func (c *coder) spareRow() int {
	if len(c.free) == 0 {
		c.scratch = append(c.scratch, c.newRow())
		return c.scratch[len(c.scratch)-1]
	}
	row := c.free[len(c.free)-1]
	c.free = c.free[:len(c.free)-1]
	return row
}

// fetch brings a value into the accumulator.
func (c *coder) fetch(v int) {
	switch {
	case c.inMemory(v):
	case c.readers[v] > 1:
		c.store(v)
	default:
		c.compute(v)
	}
	if c.inHand != v {
		c.emit(kernel.Load, c.row(v))
		c.inHand = v
	}
}

// compute carries out a value's operation. An instruction leaves it in the accumulator, and a call in a row.
func (c *coder) compute(v int) {
	op, a, b := c.graph.values[v].op, c.graph.values[v].a, c.graph.values[v].b
	_, reversible := reversed[op]
	switch {
	case calls[op] != nil:
		s := stage{call: calls[op], a: c.row(a), b: c.row(b), dst: c.spareRow()}
		s.code, c.code = c.code, nil
		c.done = append(c.done, s)
		c.stored[v], c.inHand = s.dst, nothing
	case op >= opExp:
		c.fetch(a)
		c.instruct(v, instructions[op], 0)
	case reversible && (!c.inMemory(b) || c.inHand == b):
		row := c.row(a)
		c.fetch(b)
		c.instruct(v, reversed[op], row)
	default:
		row := c.row(b)
		c.fetch(a)
		c.instruct(v, instructions[op], row)
	}
	for _, argument := range c.graph.values[v].arguments() {
		c.readers[argument]--
		row, stored := c.stored[argument]
		if stored && c.readers[argument] == 0 {
			c.free = append(c.free, row)
		}
	}
}

// instruct writes the instruction that leaves a value in the accumulator.
func (c *coder) instruct(v int, op kernel.Op, row int) {
	c.emit(op, row)
	c.inHand = v
}

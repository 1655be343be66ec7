package forcelib

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// A Matrix holds numbers of your own for a [Network]: weights, or a value for each neuron or output.
// Make one with [MatrixOf], [Columns] or [SparseMatrix]. The zero value means that none are given.
//
// It is a gonum matrix that never changes. Matrices with the same numbers are equal under ==, and copies
// share their memory, which is 16 bytes for each number that is not 0.
// Whatever was wrong with its making is reported by [Experiment.Validate].
type Matrix struct {
	rows, columns int
	entries       string // those that are not 0, by column and then by row
	fault         string
}

// An entry is kept as its row and column in 4 bytes each, and its value in 8, all little-endian.
type entry struct {
	row, column int
	value       float64
}

const entrySize = 16

func (e entry) compare(other entry) int {
	return cmp.Or(cmp.Compare(e.column, other.column), cmp.Compare(e.row, other.row))
}

// newMatrix makes a matrix of the entries that list gives to add, by column and then by row.
func newMatrix(rows, columns int, list func(add func(entry))) Matrix {
	m := Matrix{rows: rows, columns: columns}
	if min(rows, columns) < 0 || max(rows, columns) > math.MaxInt32 {
		return Matrix{fault: fmt.Sprintf("its size is %d×%d", rows, columns)}
	}
	var entries strings.Builder
	last := entry{row: -1}
	list(func(e entry) {
		switch {
		case m.fault != "":
		case e.row < 0 || e.row >= rows || e.column < 0 || e.column >= columns:
			m.fault = fmt.Sprintf("element (%d, %d) lies outside its %d×%d", e.row, e.column, rows, columns)
		case e.compare(last) <= 0:
			m.fault = fmt.Sprintf("element (%d, %d) comes twice", e.row, e.column)
		case !finite(e.value):
			m.fault = fmt.Sprintf("element (%d, %d), counted from 0, is %v", e.row, e.column, e.value)
		case e.value != 0:
			var data [entrySize]byte
			binary.LittleEndian.PutUint32(data[0:], uint32(e.row))
			binary.LittleEndian.PutUint32(data[4:], uint32(e.column))
			binary.LittleEndian.PutUint64(data[8:], math.Float64bits(e.value))
			entries.Write(data[:])
		}
		last = e
	})
	m.entries = entries.String()
	return m
}

// MatrixOf is a copy of a gonum matrix, such as [Simulation.Weights] gives.
// One that is a [mat.NonZeroDoer], as sparse matrices are, is asked only for what is not 0.
func MatrixOf(m mat.Matrix) Matrix {
	dense, isDense := m.(*mat.Dense)
	if m == nil || isDense && dense == nil {
		return Matrix{fault: "it was made from nil"}
	}
	rows, columns := m.Dims()
	sparse, isSparse := m.(mat.NonZeroDoer)
	if isSparse {
		var entries []entry
		sparse.DoNonZero(func(i, j int, value float64) { entries = append(entries, entry{i, j, value}) })
		return sortedMatrix(rows, columns, entries)
	}
	return newMatrix(rows, columns, func(add func(entry)) {
		for j := range columns {
			for i := range rows {
				add(entry{i, j, m.At(i, j)})
			}
		}
	})
}

// Columns is the matrix with these columns. One column serves for a value for each neuron or output.
func Columns(columns ...[]float64) Matrix {
	if len(columns) == 0 {
		return Matrix{}
	}
	rows := len(columns[0])
	for j, column := range columns {
		if len(column) != rows {
			return Matrix{fault: fmt.Sprintf("its column 0 has %d values, and column %d has %d", rows, j, len(column))}
		}
	}
	return newMatrix(rows, len(columns), func(add func(entry)) {
		for j, column := range columns {
			for i, value := range column {
				add(entry{i, j, value})
			}
		}
	})
}

// SparseMatrix has values[k] in row i[k] and column j[k], and 0 elsewhere. They may come in any order, but not twice.
func SparseMatrix(rows, columns int, i, j []int, values []float64) Matrix {
	if len(i) != len(values) || len(j) != len(values) {
		return Matrix{fault: fmt.Sprintf("it has %d i, %d j and %d values", len(i), len(j), len(values))}
	}
	entries := make([]entry, len(values))
	for k, value := range values {
		entries[k] = entry{i[k], j[k], value}
	}
	return sortedMatrix(rows, columns, entries)
}

func sortedMatrix(rows, columns int, entries []entry) Matrix {
	slices.SortFunc(entries, entry.compare)
	return newMatrix(rows, columns, func(add func(entry)) {
		for _, e := range entries {
			add(e)
		}
	})
}

// count is the number of entries.
func (m Matrix) count() int { return len(m.entries) / entrySize }

func (m Matrix) entry(k int) entry {
	data := []byte(m.entries[k*entrySize:][:entrySize])
	return entry{
		row:    int(binary.LittleEndian.Uint32(data[0:])),
		column: int(binary.LittleEndian.Uint32(data[4:])),
		value:  math.Float64frombits(binary.LittleEndian.Uint64(data[8:])),
	}
}

// search finds the first entry at this place, or after it.
func (m Matrix) search(i, j int) int {
	return sort.Search(m.count(), func(k int) bool { return m.entry(k).compare(entry{row: i, column: j}) >= 0 })
}

// Dims is the number of rows and of columns.
func (m Matrix) Dims() (rows, columns int) { return m.rows, m.columns }

// At is the element in row i and column j. Like any gonum matrix, it panics if there is none.
func (m Matrix) At(i, j int) float64 {
	if i < 0 || i >= m.rows || j < 0 || j >= m.columns {
		panic(mat.ErrIndexOutOfRange)
	}
	k := m.search(i, j)
	if k == m.count() || m.entry(k).compare(entry{row: i, column: j}) != 0 {
		return 0
	}
	return m.entry(k).value
}

// T is the transpose.
func (m Matrix) T() mat.Matrix { return mat.Transpose{Matrix: m} }

// DoNonZero visits each element that is not 0, by column and then by row.
func (m Matrix) DoNonZero(visit func(i, j int, value float64)) {
	for k := range m.count() {
		e := m.entry(k)
		visit(e.row, e.column, e.value)
	}
}

// String gives the size, and not the numbers.
func (m Matrix) String() string { return fmt.Sprintf("%d×%d", m.rows, m.columns) }

func (m Matrix) given() bool { return m != Matrix{} }

// column is a copy of column j.
func (m Matrix) column(j int) []float64 {
	values := make([]float64, m.rows)
	for k, end := m.search(0, j), m.search(0, j+1); k < end; k++ {
		e := m.entry(k)
		values[e.row] = e.value
	}
	return values
}

// zeroColumn reports whether column j is all zeros.
func (m Matrix) zeroColumn(j int) bool { return m.search(0, j) == m.search(0, j+1) }

// validate checks a matrix, if it is given. The layout says what its rows and columns stand for.
func (m Matrix) validate(field string, rows, columns int, layout string) error {
	if m.fault != "" {
		return &ParameterError{field, "a matrix of finite numbers", "faulty: " + m.fault}
	}
	fits := !m.given() || m.rows == rows && m.columns == columns
	return require(fits, field, fmt.Sprintf("%d×%d (%s)", rows, columns, layout), m.String())
}

// Package matrix runs the kernels over padded matrices, on all cores.
// Work is split between results, never within a sum, so the number of cores changes no bit.
package matrix

import "example.org/spikeforce/forcelib/internal/arithmetic/kernel"

// A Matrix has rows of whole kernel blocks. Its padding is zero.
type Matrix struct {
	Rows   [][]float64
	Data   []float64
	Stride int
}

// Size is the length of Data in New(rows, columns).
func Size(rows, columns int) int { return rows * stride(columns) }

// stride is an odd number of cache lines, which spreads a column over the whole cache.
func stride(columns int) int { return kernel.Pad(columns) + 8 }

// New is a matrix of zeros.
func New(rows, columns int) Matrix {
	m := Matrix{make([][]float64, rows), make([]float64, Size(rows, columns)), stride(columns)}
	HugePages(m.Data)
	for i := range m.Rows {
		m.Rows[i] = m.Data[i*m.Stride:][:kernel.Pad(columns)]
	}
	return m
}

// Row is Rows[i], found without a look into that list, which may have left the cache.
func (m *Matrix) Row(i int) []float64 { return m.Data[i*m.Stride:][:len(m.Rows[0])] }

// Span is the range of n elements, in whole blocks, that falls to one part.
func Span(n, part, parts int) (lo, hi int) {
	blocks := kernel.Pad(n) / kernel.Block
	return min(n, blocks*part/parts*kernel.Block), min(n, blocks*(part+1)/parts*kernel.Block)
}

// From is the part of m from row i and column j on, sharing its memory. j is a whole number of blocks.
func (m Matrix) From(i, j int) Matrix {
	part := Matrix{make([][]float64, len(m.Rows)-i), m.Data[i*m.Stride+j:], m.Stride}
	for k := range part.Rows {
		part.Rows[k] = m.Rows[i+k][j:]
	}
	return part
}

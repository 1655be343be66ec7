package media

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/spec"
)

// These are the ways in which an experiment's JSON gives a [forcelib.Matrix]. Their fields are part of that format.
type (
	columnMatrix struct{ Values []float64 }
	denseMatrix  struct{ Values [][]float64 } // row by row
	sparseMatrix struct {
		Rows, Columns int
		I, J          []int
		Values        []float64
	}
	fileMatrix struct{ Path string }
)

// matrixUnion reads and writes matrices. It finds their files from dir.
func matrixUnion(ctx context.Context, dir string) spec.Union {
	return spec.Union{
		Tag: "kind",
		Kinds: map[string]any{
			"column": columnMatrix{}, "dense": denseMatrix{}, "sparse": sparseMatrix{}, "file": fileMatrix{},
		},
		Open:   describeMatrix,
		Close:  func(described any) (any, error) { return buildMatrix(ctx, dir, described) },
		Expand: expandMatrix,
	}
}

// expandMatrix takes a string for a file, a list of numbers for a column, and a list of lists for rows.
func expandMatrix(short any) any {
	switch short := short.(type) {
	case string:
		return map[string]any{"kind": "file", "path": short}
	case []any:
		kind := "column"
		if len(short) > 0 {
			if _, nested := short[0].([]any); nested {
				kind = "dense"
			}
		}
		return map[string]any{"kind": kind, "values": short}
	}
	return short
}

// describeMatrix chooses the shortest way to write a matrix.
func describeMatrix(value any) (any, error) {
	m := value.(forcelib.Matrix)
	rows, columns := m.Dims()
	if columns == 1 {
		return columnMatrix{mat.Col(nil, 0, m)}, nil
	}
	sparse := sparseMatrix{Rows: rows, Columns: columns}
	m.DoNonZero(func(i, j int, value float64) {
		sparse.I = append(sparse.I, i)
		sparse.J = append(sparse.J, j)
		sparse.Values = append(sparse.Values, value)
	})
	if 2*len(sparse.Values) <= rows*columns {
		return sparse, nil
	}
	dense := denseMatrix{make([][]float64, rows)}
	for i := range dense.Values {
		dense.Values[i] = make([]float64, columns)
	}
	m.DoNonZero(func(i, j int, value float64) { dense.Values[i][j] = value })
	return dense, nil
}

func buildMatrix(ctx context.Context, dir string, described any) (forcelib.Matrix, error) {
	switch m := described.(type) {
	case columnMatrix:
		return forcelib.Columns(m.Values), nil
	case sparseMatrix:
		if m.Rows == 0 && m.Columns == 0 {
			return forcelib.Matrix{}, errors.New(`a sparse matrix needs its "rows" and "columns"`)
		}
		return forcelib.SparseMatrix(m.Rows, m.Columns, m.I, m.J, m.Values), nil
	case denseMatrix:
		if len(m.Values) == 0 {
			return forcelib.Matrix{}, errors.New("it has no rows")
		}
		for i, row := range m.Values {
			if len(row) != len(m.Values[0]) {
				return forcelib.Matrix{}, fmt.Errorf("row 0 has %d values, but row %d has %d",
					len(m.Values[0]), i, len(row))
			}
		}
		return forcelib.MatrixOf(m), nil
	}
	path := described.(fileMatrix).Path
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	m, err := ReadMatrix(ctx, path)
	return forcelib.MatrixOf(m), err
}

func (m denseMatrix) Dims() (rows, columns int) { return len(m.Values), len(m.Values[0]) }
func (m denseMatrix) At(i, j int) float64       { return m.Values[i][j] }
func (m denseMatrix) T() mat.Matrix             { return mat.Transpose{Matrix: m} }

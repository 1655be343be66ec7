package media

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/format/arrays"
	"example.org/spikeforce/forcelib/internal/format/table"
)

// ReadMatrix reads what [SaveMatrix] writes, or any table or file of arrays that holds just one
// matrix. Rows stay rows, and no column is taken for times. A vector of NumPy is one column.
func ReadMatrix(ctx context.Context, path string) (*mat.Dense, error) {
	f, err := openFile(path)
	if err != nil {
		return nil, err
	}
	defer f.close()
	var m *mat.Dense
	err = f.parse(ctx, Options{TimeColumn: "none"})
	if err == nil && f.table != nil {
		m, err = tableMatrix(f.table)
	} else if err == nil {
		m, err = arrayMatrix(f.arrays)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func tableMatrix(t *table.Table) (*mat.Dense, error) {
	columns := indices(0, len(t.Columns))
	if t.Headed && t.Columns[0].Heading == "" && len(columns) > 1 { // It names the rows.
		columns = columns[1:]
	}
	m := mat.NewDense(t.Len(), len(columns), nil)
	for j, k := range columns {
		values := t.Columns[k].Values
		if i := slices.IndexFunc(values, func(x float64) bool { return !isFinite(x) }); i >= 0 {
			return nil, fmt.Errorf("%s: %s", t.Place(i, k), t.Fault(i, k))
		}
		m.SetCol(j, values)
	}
	return m, nil
}

func arrayMatrix(all []arrays.Array) (*mat.Dense, error) {
	if len(all) == 0 {
		return nil, errors.New("it is no table or array")
	}
	matrices := filter(all, func(a arrays.Array) bool {
		return (isNumeric(a) || len(all) == 1 && isScalar(a)) && len(a.Shape) >= 1 && len(a.Shape) <= 2
	})
	if len(matrices) != 1 {
		return nil, fmt.Errorf("it must hold one matrix of real numbers, but has %s", inBrief(describeArrays(all)))
	}
	values, err := matrices[0].Values()
	if err != nil {
		return nil, err
	}
	rows := matrices[0].Shape[0]
	columns := len(values) / rows
	if at := slices.IndexFunc(values, func(x float64) bool { return !isFinite(x) }); at >= 0 {
		return nil, fmt.Errorf("row %d, column %d, counted from 1: the value is not finite", at/columns+1, at%columns+1)
	}
	return mat.NewDense(rows, columns, values), nil
}

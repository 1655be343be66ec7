package forcelib

import (
	"errors"
	"fmt"

	"example.org/spikeforce/forcelib/internal/format/archive"
	"example.org/spikeforce/forcelib/internal/format/spec"
)

// savedMatrices are the entries of each [Matrix] in a saved simulation's parameters, which would be too long
// as JSON. They are the file's first arrays.
type savedMatrices [][]byte

// A savedMatrix is what the parameters say in place of a matrix.
type savedMatrix struct {
	Rows, Columns int
	Number        int // of its array
}

func matrixArray(number int) string { return fmt.Sprint("matrix_", number) }

// union writes matrices by adding to the list, and reads them from it.
func (list *savedMatrices) union() spec.Union {
	return spec.Union{Tag: "kind", Kinds: map[string]any{"array": savedMatrix{}}, Open: list.add, Close: list.find}
}

func (list *savedMatrices) add(value any) (any, error) {
	m := value.(Matrix)
	*list = append(*list, []byte(m.entries))
	return savedMatrix{m.rows, m.columns, len(*list) - 1}, nil
}

func (list *savedMatrices) find(value any) (any, error) {
	saved := value.(savedMatrix)
	if saved.Number < 0 || saved.Number >= len(*list) {
		return nil, errors.New("its array is missing")
	}
	unchecked := Matrix{entries: string((*list)[saved.Number])}
	return newMatrix(saved.Rows, saved.Columns, func(add func(entry)) {
		for k := range unchecked.count() {
			add(unchecked.entry(k))
		}
	}), nil
}

func (list savedMatrices) arrays() []archive.Array {
	var arrays []archive.Array
	for k, entries := range list {
		arrays = append(arrays, archive.Vector(matrixArray(k), "|u1", entries))
	}
	return arrays
}

func readMatrices(file *archive.Reader) (savedMatrices, error) {
	var list savedMatrices
	for {
		name := matrixArray(len(list))
		length := file.Len(name)
		if length < 0 {
			return list, nil
		}
		entries := make([]byte, length)
		err := file.Read([]archive.Array{archive.Vector(name, "|u1", entries)})
		if err != nil {
			return nil, err
		}
		list = append(list, entries)
	}
}

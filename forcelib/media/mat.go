package media

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// A MAT file of level 5 has a header of 128 bytes, and then elements: a type, a length, and data padded to 8 bytes.
// A variable is a matrix element, perhaps inside a compressed one, which holds elements for its flags, shape, name and numbers.
const (
	matHeader     = 128
	matMatrix     = 14
	matCompressed = 15
)

var (
	matNumbers = map[uint32]numberType{
		1: {kind: 'i', size: 1}, 2: {kind: 'u', size: 1}, 3: {kind: 'i', size: 2}, 4: {kind: 'u', size: 2}, 5: {kind: 'i', size: 4},
		6: {kind: 'u', size: 4}, 7: {kind: 'f', size: 4}, 9: {kind: 'f', size: 8}, 12: {kind: 'i', size: 8}, 13: {kind: 'u', size: 8},
	}
	matOthers = map[byte]string{1: "cells", 2: "struct", 4: "text", 5: "sparse: save full() of it"}
	errMAT    = errors.New("damaged or truncated MAT file")
)

func isMAT(head []byte) bool {
	if len(head) < matHeader {
		return bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT-file"))
	}
	return string(head[124:128]) == "\x00\x01IM" || string(head[124:128]) == "\x01\x00MI"
}

type matReader struct {
	io.Reader
	order binary.ByteOrder
}

// tag reads an element's type and length. The data of a small element follows within the same 8 bytes.
func (r matReader) tag() (kind, length uint32, small bool, err error) {
	if err := binary.Read(r, r.order, &kind); err != nil {
		return 0, 0, false, errMAT
	}
	if kind>>16 != 0 {
		return kind & 0xffff, kind >> 16, true, nil
	}
	if err := binary.Read(r, r.order, &length); err != nil {
		return 0, 0, false, errMAT
	}
	return kind, length, false, nil
}

// short reads an element of a variable's description.
func (r matReader) short() ([]byte, error) {
	_, length, small, err := r.tag()
	padded := (length + 7) &^ 7
	if small {
		padded = 4
	}
	if err != nil || length > 1024 || length > padded {
		return nil, errMAT
	}
	data := make([]byte, padded)
	if _, err := io.ReadFull(r, data); err != nil {
		return nil, errMAT
	}
	return data[:length], nil
}

// describe reads a matrix as far as its numbers.
func (r matReader) describe() (a array, err error) {
	flags, err := r.short()
	if err != nil || len(flags) != 8 {
		return a, errMAT
	}
	const opaque, complexFlag = 17, 1 << 11
	word := r.order.Uint32(flags)
	class := byte(word)
	var shape []byte
	if class != opaque { // An object, such as a table, has no shape here.
		shape, err = r.short()
	}
	name, nameErr := r.short()
	if err != nil || nameErr != nil || len(shape)%4 != 0 {
		return a, errMAT
	}
	a.name, a.columnMajor = string(name), true
	for ; len(shape) > 0; shape = shape[4:] {
		a.shape = append(a.shape, int(r.order.Uint32(shape)&(1<<31-1)))
	}
	if class < 6 || class > 15 {
		a.unusable = cmp.Or(matOthers[class], "object")
	} else if word&complexFlag != 0 {
		a.unusable = "complex"
	}
	return a, nil
}

// numbers reads the values, which may be stored in a smaller type than the matrix's own.
func (r matReader) numbers(count float64, most int64) ([]float64, error) {
	kind, length, _, err := r.tag()
	t, known := matNumbers[kind]
	if t.order = r.order; err != nil || !known || float64(length) != count*float64(t.size) {
		return nil, errMAT
	}
	values, err := t.read(r, count, most)
	if err != nil {
		return nil, err
	}
	return values, ended(r)
}

func listMAT(file io.ReaderAt, size int64) (all []array, err error) {
	head, order := make([]byte, matHeader), binary.ByteOrder(binary.LittleEndian)
	if n, _ := file.ReadAt(head, 0); n < matHeader {
		return nil, errMAT
	}
	if head[126] == 'M' {
		order = binary.BigEndian
	}
	for at, seen := int64(matHeader), 0; at < size; seen++ {
		kind, length, small, err := matReader{io.NewSectionReader(file, at, size-at), order}.tag()
		start, most := at+8, int64(length)
		if at = start + most; err != nil || small || at > size || kind != matMatrix && kind != matCompressed {
			return nil, errMAT
		}
		if seen == maxArrays {
			return nil, fmt.Errorf("it has over %d variables", maxArrays)
		}
		if kind == matCompressed {
			most *= maxDeflation
		}
		open := func() (matReader, array, error) {
			return openMatrix(matReader{bufio.NewReader(io.NewSectionReader(file, start, int64(length))), order}, kind == matCompressed)
		}
		_, a, err := open()
		if err != nil {
			return nil, err
		}
		a.values = func() ([]float64, error) {
			r, a, err := open()
			if err != nil {
				return nil, err
			}
			return r.numbers(a.count(), most)
		}
		if a.name != "" { // MATLAB keeps the insides of objects in a matrix without a name.
			all = append(all, a)
		}
	}
	return all, nil
}

func openMatrix(r matReader, compressed bool) (_ matReader, a array, err error) {
	if compressed {
		if r.Reader, err = zlib.NewReader(r.Reader); err != nil {
			return r, a, errMAT
		}
		if kind, _, _, err := r.tag(); err != nil || kind != matMatrix {
			return r, a, errMAT
		}
	}
	a, err = r.describe()
	return r, a, err
}

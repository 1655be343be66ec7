package arrays

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// A MAT file of level 5 has a header of 128 bytes, and then elements: a type, a length, and data padded to 8 bytes.
// A variable is a matrix element, perhaps inside a compressed one. It holds elements for its flags, shape and name,
// and then one for its numbers, or a matrix for each of its cells or fields.
const (
	matHeader     = 128
	matMatrix     = 14
	matCompressed = 15

	matCells  = 1
	matStruct = 2
	matOpaque = 17

	matDepth = 12 // of structs and cells inside one another
)

var (
	matNumbers = map[uint32]NumberType{
		1: {Kind: 'i', Size: 1}, 2: {Kind: 'u', Size: 1}, 3: {Kind: 'i', Size: 2}, 4: {Kind: 'u', Size: 2},
		5: {Kind: 'i', Size: 4}, 6: {Kind: 'u', Size: 4}, 7: {Kind: 'f', Size: 4}, 9: {Kind: 'f', Size: 8},
		12: {Kind: 'i', Size: 8}, 13: {Kind: 'u', Size: 8},
	}
	matOthers = map[byte]string{matCells: "cells", matStruct: "struct", 4: "text", 5: "sparse: save full() of it"}
	errMAT    = errors.New("damaged or truncated MAT file")
)

// IsMAT reports whether a file that starts with these bytes is a MAT file of level 5.
func IsMAT(head []byte) bool {
	if len(head) < matHeader {
		return bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT-file"))
	}
	return string(head[124:128]) == "\x00\x01IM" || string(head[124:128]) == "\x01\x00MI"
}

// MAT lists the variables of a file of level 5. Each struct or cell array is followed by what it holds.
func MAT(file io.ReaderAt, size int64) ([]Array, error) {
	head := make([]byte, matHeader)
	if n, _ := file.ReadAt(head, 0); n < matHeader {
		return nil, errMAT
	}
	order := binary.ByteOrder(binary.LittleEndian)
	if head[126] == 'M' {
		order = binary.BigEndian
	}
	var all []Array
	for at, seen := int64(matHeader), 0; at < size; seen++ {
		if seen == MaxVariables {
			return nil, fmt.Errorf("it has over %d variables", MaxVariables)
		}
		if n, _ := file.ReadAt(head[:8], at); n < 8 {
			return nil, errMAT
		}
		kind, length := order.Uint32(head), int64(order.Uint32(head[4:]))
		v := &matVariable{stored: io.NewSectionReader(file, at+8, length), compressed: kind == matCompressed,
			order: order}
		at += 8 + length
		if at > size || kind != matMatrix && kind != matCompressed {
			return nil, errMAT
		}
		listed, err := v.list(MaxParts - len(all))
		if err != nil {
			return nil, err
		}
		all = append(all, listed...)
	}
	return all, nil
}

// A matVariable reads the bytes of one variable. It keeps its place, so that
// reading many of its parts in order decompresses it only once.
type matVariable struct {
	stored     *io.SectionReader
	compressed bool
	order      binary.ByteOrder

	stream io.Reader // nil until the first seek
	at     int64
	parts  []Array
	room   int // for parts
}

func (v *matVariable) Read(p []byte) (int, error) {
	n, err := v.stream.Read(p)
	v.at += int64(n)
	return n, err
}

func (v *matVariable) seek(to int64) (err error) {
	if v.stream == nil || to < v.at {
		v.stream, v.at = bufio.NewReader(io.NewSectionReader(v.stored, 0, v.stored.Size())), 0
		if v.compressed {
			v.stream, err = zlib.NewReader(v.stream)
		}
	}
	if err == nil {
		_, err = io.CopyN(io.Discard, v, to-v.at)
	}
	if err != nil {
		v.stream = nil
		return errMAT
	}
	return nil
}

// tag reads an element's type and length. The data of a small element follows within the same 8 bytes.
func (v *matVariable) tag() (kind, length uint32, small bool, err error) {
	if err := binary.Read(v, v.order, &kind); err != nil {
		return 0, 0, false, errMAT
	}
	if kind>>16 != 0 {
		return kind & 0xffff, kind >> 16, true, nil
	}
	if err := binary.Read(v, v.order, &length); err != nil {
		return 0, 0, false, errMAT
	}
	return kind, length, false, nil
}

// element reads an element of at most so many bytes.
func (v *matVariable) element(most uint32) ([]byte, error) {
	_, length, small, err := v.tag()
	padded := (length + 7) &^ 7
	if small {
		padded = 4
	}
	if err != nil || length > most || length > padded {
		return nil, errMAT
	}
	data := make([]byte, padded)
	if _, err := io.ReadFull(v, data); err != nil {
		return nil, errMAT
	}
	return data[:length], nil
}

// list gives the variable, and then its parts if there is room for them.
func (v *matVariable) list(room int) ([]Array, error) {
	defer func() { v.stream = nil }() // A decompressor is too large to keep for every variable.
	if err := v.seek(0); err != nil {
		return nil, err
	}
	if v.compressed {
		kind, _, _, err := v.tag()
		if err != nil || kind != matMatrix {
			return nil, errMAT
		}
	}
	a, class, err := v.describe(true)
	if err != nil || a.Name == "" { // MATLAB keeps the insides of objects in a matrix without a name.
		return nil, err
	}
	if class != matCells && class != matStruct {
		return []Array{a}, nil
	}
	v.room = room
	err = v.listParts(a, class, 1)
	if err == nil {
		err = ended(v)
	}
	if err != nil { // The file's other variables can still be read.
		a.Unusable += fmt.Sprintf(" that cannot be read: %v", err)
		v.parts = nil
	}
	return append([]Array{a}, v.parts...), nil
}

// describe reads a matrix as far as its contents. With last, nothing may come after them.
func (v *matVariable) describe(last bool) (a Array, class byte, err error) {
	flags, err := v.element(8)
	if err != nil || len(flags) != 8 {
		return a, 0, errMAT
	}
	const complexFlag = 1 << 11
	word := v.order.Uint32(flags)
	class = byte(word)
	var shape []byte
	if class != matOpaque { // An object, such as a table, has no shape here.
		shape, err = v.element(128)
	}
	name, nameErr := v.element(1024)
	if err != nil || nameErr != nil || len(shape)%4 != 0 {
		return a, 0, errMAT
	}
	a.Name, a.MATLAB = string(name), true
	for ; len(shape) > 0; shape = shape[4:] {
		a.Shape = append(a.Shape, int(v.order.Uint32(shape)&(1<<31-1)))
	}
	if class < 6 || class > 15 {
		a.Unusable = cmp.Or(matOthers[class], "object: save its numbers as an array")
	} else if word&complexFlag != 0 {
		a.Unusable = "complex"
	}
	start := v.at
	a.Fetch = func(picks []Pick) ([]float64, error) {
		values, err := v.numbers(start, a, picks)
		if err == nil && last {
			err = ended(v)
		}
		return values, err
	}
	return a, class, nil
}

// numbers reads the values, which may be stored in a smaller type than the matrix's own.
func (v *matVariable) numbers(start int64, a Array, picks []Pick) ([]float64, error) {
	if err := v.seek(start); err != nil {
		return nil, err
	}
	kind, length, _, err := v.tag()
	t, known := matNumbers[kind]
	if err != nil || !known || float64(length) != a.Count()*float64(t.Size) {
		return nil, errMAT
	}
	t.Order = v.order
	most := v.stored.Size()
	if v.compressed {
		most *= MaxDeflation
	}
	return t.gather(v, most, a, true, picks)
}

// listParts lists what a struct or cell array holds, by the names that MATLAB's language gives them.
func (v *matVariable) listParts(a Array, class byte, depth int) (err error) {
	fields := []string{""}
	if class == matStruct {
		fields, err = v.fieldNames()
	}
	if err != nil || len(fields) == 0 {
		return err
	}
	if a.Count()*float64(len(fields)) > float64(v.room) {
		return fmt.Errorf("a file may have %d parts in all", MaxParts)
	}
	v.room -= int(a.Count()) * len(fields)
	for i := range int(a.Count()) {
		name := a.Name
		if class == matCells {
			name += "{" + subscripts(a, i) + "}"
		} else if a.Count() > 1 {
			name += "(" + subscripts(a, i) + ")"
		}
		for _, field := range fields {
			if err := v.listPart(name+field, depth); err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *matVariable) listPart(name string, depth int) error {
	kind, length, _, err := v.tag()
	if err != nil || kind != matMatrix {
		return errMAT
	}
	if length == 0 {
		v.parts = append(v.parts, Array{Name: name, Shape: []int{0, 0}, MATLAB: true})
		return nil
	}
	end := v.at + int64(length)
	part, class, err := v.describe(false)
	if err != nil {
		return err
	}
	part.Name = name
	v.parts = append(v.parts, part)
	if (class == matCells || class == matStruct) && depth < matDepth {
		if err := v.listParts(part, class, depth+1); err != nil {
			return err
		}
	}
	if v.at > end {
		return errMAT
	}
	return v.seek(end)
}

// fieldNames reads the names of a struct's fields, and puts a dot before each.
func (v *matVariable) fieldNames() ([]string, error) {
	word, err := v.element(4)
	if err != nil || len(word) != 4 {
		return nil, errMAT
	}
	width := int(v.order.Uint32(word))
	text, err := v.element(1 << 20)
	if err != nil || len(text) > 0 && (width < 1 || len(text)%width != 0) {
		return nil, errMAT
	}
	var names []string
	for ; len(text) > 0; text = text[width:] {
		name, _, _ := bytes.Cut(text[:width], []byte{0})
		names = append(names, fmt.Sprintf(".%.64s", name))
	}
	return names, nil
}

// subscripts names element i from 1: by one number in a vector, and by one for each axis otherwise.
func subscripts(a Array, i int) string {
	if len(a.Axes()) < 2 {
		return strconv.Itoa(i + 1)
	}
	var numbers []string
	for _, length := range a.Shape {
		numbers = append(numbers, strconv.Itoa(i%length+1))
		i /= length
	}
	return strings.Join(numbers, ",")
}

// Package archive reads and writes the container of saved simulations, which docs/saving.md describes:
// a line with the version, a line of parameters, a line that lists the arrays, their bytes, and a CRC-32.
package archive

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"unsafe"
)

// Version is the latest format. Every earlier one must stay readable.
const Version = 2

const (
	magic   = "spikeforce simulation "
	maxLine = 1 << 26
)

// The commonest types of arrays, as NumPy writes them.
const (
	Float = "<f8"
	Int   = "<i8"
)

// An entry lists an array. Its type is written as NumPy does.
type entry struct {
	Name  string `json:"name"`
	Type  string `json:"type"`
	Shape []int  `json:"shape"`
}

// An Array is a named view of memory, to be written or filled.
type Array struct {
	entry
	pieces func(yield func(any) bool) // slices of a size that is cheap to convert
	rows   any
	copy   func(rows any)
}

// Matrix is the first columns of each row.
func Matrix[T any](name, dtype string, rows [][]T, columns int) Array {
	return Array{
		entry: entry{name, dtype, []int{len(rows), columns}},
		pieces: func(yield func(any) bool) {
			for _, row := range rows {
				for piece := range slices.Chunk(row[:columns], 1<<13) {
					if !yield(piece) {
						return
					}
				}
			}
		},
		rows: rows,
		copy: func(from any) {
			for k, row := range from.([][]T) {
				copy(rows[k][:columns], row)
			}
		},
	}
}

// Vector is all of xs.
func Vector[T any](name, dtype string, xs []T) Array {
	a := Matrix(name, dtype, [][]T{xs}, len(xs))
	a.Shape = a.Shape[1:]
	return a
}

// One is a single number or record.
func One[T any](name, dtype string, x *T) Array { return Vector(name, dtype, unsafe.Slice(x, 1)) }

// CopyFrom fills a from an array of the same type and shape.
func (a Array) CopyFrom(b Array) { a.copy(b.rows) }

// Lengths gives the length of a named array's first axis, or −1 if there is no such array. [Reader.Len] is one.
type Lengths func(name string) int

// LengthsOf is the lengths of arrays in memory.
func LengthsOf(arrays []Array) Lengths {
	return func(name string) int {
		k := slices.IndexFunc(arrays, func(a Array) bool { return a.Name == name })
		if k < 0 {
			return -1
		}
		return arrays[k].Shape[0]
	}
}

// Write writes a file, whose version should be the earliest that can hold it. The parameters are JSON on one line.
func Write(w io.Writer, version int, parameters []byte, arrays []Array) error {
	entries := make([]entry, len(arrays))
	for k, a := range arrays {
		entries[k] = a.entry
	}
	sum := crc32.NewIEEE()
	out := bufio.NewWriterSize(io.MultiWriter(w, sum), 1<<16) // It keeps its first error for Flush.
	fmt.Fprintf(out, "%s%d\n%s\n", magic, version, parameters)
	list := json.NewEncoder(out)
	list.SetEscapeHTML(false)
	err := list.Encode(entries)
	var data []byte // One buffer serves all pieces. Garbage the size of the file would double a run's memory.
	for _, a := range arrays {
		for piece := range a.pieces {
			if err == nil {
				data, err = binary.Append(data[:0], binary.LittleEndian, piece)
				out.Write(data)
			}
		}
	}
	if err = cmp.Or(err, out.Flush()); err != nil {
		return err
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}

// A Reader is a file whose checksum is right.
type Reader struct {
	Parameters []byte
	Size       int64 // of the file
	entries    []entry
	data       *bufio.Reader
	buffer     []byte
}

// Is reports whether a file that starts with these bytes is of this kind.
func Is(start []byte) bool { return len(start) >= len(magic) && string(start[:len(magic)]) == magic }

// Open checks a file, and reads as far as its arrays.
func Open(file io.ReaderAt, size int64) (*Reader, error) {
	var version int
	if _, err := fmt.Fscanf(io.NewSectionReader(file, 0, min(size, 64)), magic+"%d\n", &version); err != nil || version < 1 {
		return nil, errors.New("not a saved simulation")
	}
	if version > Version {
		return nil, fmt.Errorf("it has format version %d, and this forcelib reads up to %d: upgrade forcelib", version, Version)
	}
	sum, stored := crc32.NewIEEE(), make([]byte, crc32.Size)
	_, err := io.Copy(sum, io.NewSectionReader(file, 0, size-crc32.Size))
	if _, last := file.ReadAt(stored, size-crc32.Size); err != nil || last != nil && last != io.EOF {
		return nil, cmp.Or(err, last)
	}
	if sum.Sum32() != binary.LittleEndian.Uint32(stored) {
		return nil, errors.New("it is damaged or cut short: its checksum is wrong")
	}
	r := &Reader{Size: size}
	head := bufio.NewReader(io.NewSectionReader(file, 0, min(size, maxLine)))
	first, _ := head.ReadBytes('\n')
	r.Parameters, _ = head.ReadBytes('\n')
	list, _ := head.ReadBytes('\n')
	if err := json.Unmarshal(list, &r.entries); err != nil {
		return nil, fmt.Errorf("its list of arrays: %w", err)
	}
	at := int64(len(first) + len(r.Parameters) + len(list))
	r.data = bufio.NewReaderSize(io.NewSectionReader(file, at, max(0, size-crc32.Size-at)), 1<<16)
	return r, nil
}

// Len is the length of the named array's first axis, or −1 if there is no such array or the file is too short for it.
func (r *Reader) Len(name string) int {
	for _, e := range r.entries {
		if e.Name == name && len(e.Shape) > 0 && e.Shape[0] >= 0 && int64(e.Shape[0]) <= r.Size {
			return e.Shape[0]
		}
	}
	return -1
}

// Read fills the next arrays, which must be as the file lists them.
func (r *Reader) Read(arrays []Array) error {
	for _, a := range arrays {
		if len(r.entries) == 0 {
			return fmt.Errorf("the array %s is missing", a.Name)
		}
		if e := r.entries[0]; e.Name != a.Name || e.Type != a.Type || !slices.Equal(e.Shape, a.Shape) {
			return fmt.Errorf("it has the array %.200s where its parameters call for %v", fmt.Sprint(e), a.entry)
		}
		r.entries = r.entries[1:]
		for piece := range a.pieces {
			err := r.fill(piece)
			if err != nil {
				return fmt.Errorf("the array %s: %w", a.Name, err)
			}
		}
	}
	return nil
}

// fill is [binary.Read] without its garbage.
func (r *Reader) fill(piece any) error {
	size := binary.Size(piece)
	r.buffer = slices.Grow(r.buffer[:0], size)[:size]
	_, err := io.ReadFull(r.data, r.buffer)
	if err == nil {
		_, err = binary.Decode(r.buffer, binary.LittleEndian, piece)
	}
	return err
}

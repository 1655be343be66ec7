package media

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// maxDeflation is the most that deflate can compress.
const maxDeflation = 1032

// An array is a variable of an NPY, NPZ or MAT file, not yet read.
type array struct {
	name        string
	shape       []int
	columnMajor bool
	unusable    string // what it holds instead of real numbers
	values      func() ([]float64, error)
}

func (a array) String() string {
	size := strings.ReplaceAll(strings.Trim(fmt.Sprint(a.shape), "[]"), " ", "×")
	return strings.TrimSpace(fmt.Sprintf("%.64s (%s)", a.name, strings.TrimSpace(size+" "+a.unusable)))
}

// count is the number of its elements, which a damaged header can put beyond any integer.
func (a array) count() float64 {
	n := 1.0
	for _, length := range a.shape {
		n *= float64(length)
	}
	return n
}

// squeezed is its shape without the axes of length 1.
func (a array) squeezed() []int {
	return slices.DeleteFunc(slices.Clone(a.shape), func(n int) bool { return n == 1 })
}

// A numberType is how an array's elements are stored.
type numberType struct {
	kind  byte // 'f', 'i' or 'u'
	size  int
	order binary.ByteOrder
}

func (t numberType) valid() bool {
	return slices.Contains([]int{1, 2, 4, 8}, t.size) && (t.kind == 'i' || t.kind == 'u' || t.kind == 'f' && t.size > 1)
}

func (t numberType) value(b []byte) float64 {
	bits := uint64(b[0])
	switch t.size {
	case 2:
		bits = uint64(t.order.Uint16(b))
	case 4:
		bits = uint64(t.order.Uint32(b))
	case 8:
		bits = t.order.Uint64(b)
	}
	switch unused := 64 - 8*t.size; {
	case t.kind == 'u':
		return float64(bits)
	case t.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case t.size == 8:
		return math.Float64frombits(bits)
	case t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023) // half precision
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 31:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

// read reads count numbers from a stream that can hold at most so many bytes.
func (t numberType) read(r io.Reader, count float64, most int64) ([]float64, error) {
	if err := room(count); err != nil {
		return nil, err
	}
	if need := int64(count) * int64(t.size); need > most {
		return nil, fmt.Errorf("it is cut short: its header promises %d bytes of numbers, and there are at most %d", need, most)
	}
	values, buffer := make([]float64, int(count)), make([]byte, 1<<15)
	for part := range slices.Chunk(values, len(buffer)/t.size) {
		if _, err := io.ReadFull(r, buffer[:len(part)*t.size]); err != nil {
			return nil, fmt.Errorf("it is damaged or cut short: %w", err)
		}
		for i := range part {
			part[i] = t.value(buffer[i*t.size:])
		}
	}
	return values, nil
}

// ended checks that a stream stops within its padding, which also makes a decompressor verify its checksum.
func ended(r io.Reader) error {
	switch _, err := io.CopyN(io.Discard, r, 8); err {
	case io.EOF:
		return nil
	case nil:
		return errors.New("it is damaged: there is more data than its header says")
	default:
		return fmt.Errorf("it is damaged or cut short: %w", err)
	}
}

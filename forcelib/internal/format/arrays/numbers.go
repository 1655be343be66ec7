package arrays

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"codeberg.org/sbinet/npyio/npy/float16"
)

// A NumberType is how numbers are stored.
type NumberType struct {
	Kind  byte // 'f', 'i' or 'u'
	Size  int  // in bytes
	Order binary.ByteOrder
}

// Valid reports whether Value can decode the type.
func (t NumberType) Valid() bool {
	known := t.Kind == 'i' || t.Kind == 'u' || t.Kind == 'f' && t.Size > 1
	return known && slices.Contains([]int{1, 2, 4, 8}, t.Size)
}

// Value is the number at the start of b.
func (t NumberType) Value(b []byte) float64 {
	bits := uint64(b[0])
	switch t.Size {
	case 2:
		bits = uint64(t.Order.Uint16(b))
	case 4:
		bits = uint64(t.Order.Uint32(b))
	case 8:
		bits = t.Order.Uint64(b)
	}
	unused := 64 - 8*t.Size
	switch {
	case t.Kind == 'u':
		return float64(bits)
	case t.Kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case t.Size == 8:
		return math.Float64frombits(bits)
	case t.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return float64(float16.Float16Frombits(uint16(bits)).Float32())
}

// gather reads all of an array from a stream of at most so many bytes, and keeps the picked values.
func (t NumberType) gather(r io.Reader, most int64, a Array, columnMajor bool, picks []Pick) ([]float64, error) {
	need := a.Count() * float64(t.Size)
	if need > float64(most) {
		return nil, fmt.Errorf("it is cut short: its header promises %.0f bytes of numbers, and there are at most %d",
			need, most)
	}
	places := make([]func(int) int, len(a.Shape))
	stride := 1
	for _, p := range slices.Backward(picks) {
		places[p.Axis] = p.places(stride)
		stride *= p.Len()
	}
	axes := a.Axes()
	if columnMajor {
		slices.Reverse(axes)
	}
	values := make([]float64, stride)
	stream := bufio.NewReaderSize(io.LimitReader(r, int64(need)), int(min(need, 1<<16)))

	// walk reads a block of so many bytes, whose first value belongs at values[at].
	var walk func(axes []int, bytes, at int) error
	walk = func(axes []int, bytes, at int) error {
		if len(axes) == 0 {
			b, err := stream.Peek(bytes)
			if err != nil {
				return err
			}
			values[at] = t.Value(b)
			_, err = stream.Discard(bytes)
			return err
		}
		length := a.Shape[axes[0]]
		bytes /= length
		for i := range length {
			var err error
			place := places[axes[0]](i)
			if place < 0 {
				_, err = stream.Discard(bytes)
			} else {
				err = walk(axes[1:], bytes, at+place)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	if err := walk(axes, int(need), 0); err != nil {
		return nil, fmt.Errorf("it is damaged or cut short: %w", err)
	}
	return values, nil
}

// places gives a function from an index to its offset in the result, which is negative unless it is picked.
func (p Pick) places(stride int) func(int) int {
	if p.List == nil {
		return func(i int) int {
			if i >= p.To {
				return -1
			}
			return (i - p.From) * stride
		}
	}
	ranks := make(map[int]int, len(p.List)) // from 1
	for rank, i := range p.List {
		ranks[i] = rank + 1
	}
	return func(i int) int { return (ranks[i] - 1) * stride }
}

// ended checks that a stream stops within its padding, which also makes a decompressor verify its checksum.
func ended(r io.Reader) error {
	_, err := io.CopyN(io.Discard, r, 8)
	switch err {
	case io.EOF:
		return nil
	case nil:
		return errors.New("it is damaged: there is more data than its header says")
	}
	return fmt.Errorf("it is damaged or cut short: %w", err)
}

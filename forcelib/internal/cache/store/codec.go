package store

import (
	"encoding"
	"encoding/binary"
	"fmt"
	"io"
	"reflect"
	"unsafe"
)

// Values are stored as they lie in memory, which is many times faster than gob
// for long slices. A value may hold numbers, strings, slices, structs with exported
// fields, nil interfaces, and pointers that marshal themselves.

// An encoder collects the pieces of an entry, which share memory with the value.
type encoder [][]byte

func (e *encoder) length(n int) { *e = append(*e, binary.LittleEndian.AppendUint64(nil, uint64(n))) }

func (e *encoder) bytes(data []byte) {
	e.length(len(data))
	*e = append(*e, data)
}

func (e *encoder) encode(v reflect.Value) error {
	switch kind := v.Kind(); {
	case !v.CanSet():
		return fmt.Errorf("cannot store an unexported %v", v.Type())
	case flat(v.Type()):
		*e = append(*e, memory(v.Addr(), 1))
	case kind == reflect.String:
		e.bytes([]byte(v.String()))
	case kind == reflect.Slice && flat(v.Type().Elem()):
		e.length(v.Len())
		*e = append(*e, memory(v, v.Len()))
	case kind == reflect.Slice:
		e.length(v.Len())
		for i := range v.Len() {
			if err := e.encode(v.Index(i)); err != nil {
				return err
			}
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if err := e.encode(v.Field(i)); err != nil {
				return err
			}
		}
	case (kind == reflect.Pointer || kind == reflect.Interface) && v.IsNil():
		e.length(0)
	case kind == reflect.Pointer && v.Type().Implements(reflect.TypeFor[marshaler]()):
		data, err := v.Interface().(marshaler).MarshalBinary()
		e.bytes(data)
		return err
	default:
		return fmt.Errorf("cannot store a %v", v.Type())
	}
	return nil
}

type marshaler interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// decode reads what encode wrote for the same type into a zero value.
func decode(r io.Reader, v reflect.Value) error {
	if flat(v.Type()) {
		_, err := io.ReadFull(r, memory(v.Addr(), 1))
		return err
	}
	if v.Kind() == reflect.Struct {
		for i := range v.NumField() {
			if err := decode(r, v.Field(i)); err != nil {
				return err
			}
		}
		return nil
	}
	var n int64
	if err := binary.Read(r, binary.LittleEndian, &n); err != nil || n == 0 {
		return err
	}
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), int(n), int(n)))
		if flat(v.Type().Elem()) {
			_, err := io.ReadFull(r, memory(v, v.Len()))
			return err
		}
		for i := range v.Len() {
			if err := decode(r, v.Index(i)); err != nil {
				return err
			}
		}
		return nil
	}
	data := make([]byte, n)
	if _, err := io.ReadFull(r, data); err != nil {
		return err
	}
	if v.Kind() == reflect.String {
		v.SetString(string(data))
		return nil
	}
	v.Set(reflect.New(v.Type().Elem()))
	return v.Interface().(marshaler).UnmarshalBinary(data)
}

// flat reports whether a type is all numbers.
func flat(t reflect.Type) bool {
	if t.Kind() == reflect.Struct {
		for i := range t.NumField() {
			if !flat(t.Field(i).Type) {
				return false
			}
		}
		return true
	}
	return reflect.Bool <= t.Kind() && t.Kind() <= reflect.Complex128
}

// memory is the bytes of the first n elements of a slice, or behind a pointer.
func memory(v reflect.Value, n int) []byte {
	return unsafe.Slice((*byte)(v.UnsafePointer()), n*int(v.Type().Elem().Size()))
}

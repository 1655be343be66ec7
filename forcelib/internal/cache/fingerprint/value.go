package fingerprint

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"
)

const root = "example.org/spikeforce/forcelib/"

// Contents says what [Hash.Value] met in a value.
type Contents struct {
	// Code has the signals that are not plain data, such as one with a user's function inside. Only their
	// dimensions and periods have been hashed: give each to [Hash.Samples], for the times that matter.
	Code []Field
	// Types has the types of the signals that are plain data, and of their parts.
	Types map[reflect.Type]bool
	// Tables is set if one of those holds a list of numbers.
	Tables bool
}

// A Field is a signal with the name of the field that holds it.
type Field struct {
	Name   string
	Signal Signal
}

// Value hashes all the data in a value, through pointers, lists and maps. It is an error if the value holds,
// outside its signals, a function or a user's own type in an interface: a hash cannot see what their code does.
func (h Hash) Value(value any) (Contents, error) {
	found := Contents{Types: map[reflect.Type]bool{}}
	err := walker{Hash: h, found: &found}.walk(reflect.ValueOf(&value).Elem())
	return found, err
}

// A walker is at one place in a value.
type walker struct {
	Hash
	found    *Contents
	field    string
	depth    int
	inSignal bool
}

// concrete is the type that t points to, or else t.
func concrete(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// knownMethods reports whether a type's methods are the engine's or gonum's, whose versions the cache knows.
func knownMethods(t reflect.Type) bool {
	pkg := concrete(t).PkgPath() + "/"
	engine := pkg == root || strings.HasPrefix(pkg, root+"internal/engine/")
	return engine || strings.HasPrefix(pkg, "gonum.org/v1/gonum/")
}

func (w walker) walk(v reflect.Value) error {
	const maxDepth = 200 // Deeper than this, pointers may be going in a circle.
	w.depth++
	if w.depth > maxDepth {
		return w.unknown(v.Type())
	}
	if w.inSignal {
		w.found.Types[v.Type()] = true
	}
	switch kind := v.Kind(); {
	case v.CanFloat():
		w.Float(v.Float())
	case v.CanInt():
		w.Number(uint64(v.Int()))
	case v.CanUint():
		w.Number(v.Uint())
	case kind == reflect.Bool:
		w.Text(fmt.Sprint(v.Bool()))
	case kind == reflect.String:
		w.Text(v.String())
	case kind == reflect.Interface, kind == reflect.Pointer:
		return w.follow(v)
	case kind == reflect.Slice, kind == reflect.Array:
		return w.elements(v)
	case kind == reflect.Map:
		return w.entries(v)
	case kind == reflect.Struct:
		return w.fields(v)
	default:
		return w.unknown(v.Type())
	}
	return nil
}

func (w walker) unknown(t reflect.Type) error {
	return fmt.Errorf("it holds a %v, which is not plain data of forcelib", t)
}

// follow hashes what an interface or a pointer leads to.
func (w walker) follow(v reflect.Value) error {
	if v.IsNil() {
		w.Text("nil")
		return nil
	}
	t := v.Elem().Type()
	if v.Kind() == reflect.Interface {
		if t.Implements(reflect.TypeFor[Signal]()) && v.CanInterface() {
			return w.signal(v.Interface().(Signal))
		}
		if v.Type().NumMethod() > 0 && !knownMethods(t) {
			return w.unknown(t)
		}
	}
	w.Text(t.String())
	return w.walk(v.Elem())
}

// signal hashes a signal's data, or else lists it as code.
func (w walker) signal(s Signal) error {
	if w.inSignal {
		return w.signalData(s)
	}
	data := walker{Hash: New(), found: &Contents{Types: map[reflect.Type]bool{}}, inSignal: true}
	if data.signalData(s) == nil {
		w.Text("data")
		w.Add(data.Hash)
		maps.Copy(w.found.Types, data.found.Types)
		w.found.Tables = w.found.Tables || data.found.Tables
		return nil
	}
	checked, ok := s.(interface{ Validate() error })
	if ok && checked.Validate() != nil || s.Dim() < 1 || s.Dim() > 1<<24 {
		return fmt.Errorf("its %s is not a valid signal", w.field)
	}
	w.Text("code")
	w.Number(uint64(s.Dim()))
	w.Number(uint64(Period(s)))
	w.found.Code = append(w.found.Code, Field{w.field, s})
	return nil
}

// Period is the period of a signal that has one, and otherwise 0.
func Period(s Signal) time.Duration {
	periodic, ok := s.(interface{ Period() time.Duration })
	if !ok {
		return 0
	}
	return periodic.Period()
}

// signalData hashes a signal of package signals. It prefers the signal's recipe to its private
// fields, because recipes are a file format and stay the same from one release to the next.
func (w walker) signalData(s Signal) error {
	t := concrete(reflect.TypeOf(s))
	if t.PkgPath() != root+"signals" {
		return w.unknown(t)
	}
	w.found.Types[t] = true
	data := reflect.ValueOf(s)
	made, ok := s.(interface{ Recipe() any })
	if ok {
		data = reflect.ValueOf(made.Recipe())
	}
	if !data.IsValid() {
		return w.unknown(t)
	}
	w.Text(data.Type().String())
	return w.walk(data)
}

func (w walker) fields(v reflect.Value) error {
	for field, value := range v.Fields() {
		if value.IsZero() {
			continue
		}
		w.field = field.Name
		w.Text(field.Name)
		err := w.walk(value)
		if err != nil {
			return err
		}
	}
	w.Text("") // No field has this name, so it marks the end.
	return nil
}

func (w walker) elements(v reflect.Value) error {
	w.Number(uint64(v.Len()))
	if v.Type().Elem() == reflect.TypeFor[float64]() { // There can be millions.
		w.found.Tables = w.found.Tables || w.inSignal
		for i := range v.Len() {
			w.Float(v.Index(i).Float())
		}
		return nil
	}
	for i := range v.Len() {
		err := w.walk(v.Index(i))
		if err != nil {
			return err
		}
	}
	return nil
}

// entries hashes a map, whatever order its entries come in.
func (w walker) entries(v reflect.Value) error {
	var sums [][sha256.Size]byte
	listed := len(w.found.Code)
	for key, value := range v.Seq2() {
		entry := w
		entry.Hash = New()
		for _, part := range []reflect.Value{key, value} {
			err := entry.walk(part)
			if err != nil {
				return err
			}
		}
		sums = append(sums, entry.Sum())
	}
	if len(w.found.Code) > listed { // Those signals would be listed in a random order.
		return w.unknown(v.Type())
	}
	slices.SortFunc(sums, func(a, b [sha256.Size]byte) int { return bytes.Compare(a[:], b[:]) })
	w.Number(uint64(len(sums)))
	for _, sum := range sums {
		w.Write(sum[:])
	}
	return nil
}

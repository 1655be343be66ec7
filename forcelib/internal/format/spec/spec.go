// Package spec writes parameters as JSON for people, and reads them strictly.
//
// A struct's keys are its fields' names in snake_case. Durations are strings such as "2.5ms", and
// infinity is "inf". Fields that have their default are left out. An interface is an object
// whose first key says which kind of a [Union] it is.
package spec

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strings"
	"time"
)

// A Union says how the values of an interface type, or of a struct that hides its fields, are written.
type Union struct {
	Tag   string         // the key that names the kind
	Kinds map[string]any // for each kind a struct, which holds the defaults

	// Open and Close, if not nil, turn a value into one of those structs and back.
	Open, Close func(any) (any, error)
	// Expand, if not nil, turns a short form, which is any JSON but an object, into the object that it stands for.
	Expand func(short any) any
}

// A Codec has a union for each such type that it will meet.
type Codec map[reflect.Type]Union

var (
	durationType = reflect.TypeFor[time.Duration]()
	wordStart    = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)
)

func keyOf(field string) string {
	return strings.ToLower(wordStart.ReplaceAllString(field, "$1${3}_$2$4"))
}

// An object keeps its keys in order.
type object []member

type member struct {
	key   string
	value any
}

func (o object) MarshalJSON() ([]byte, error) {
	var parts [][]byte
	for _, m := range o {
		value, err := marshal(m.value)
		if err != nil {
			return nil, err
		}
		parts = append(parts, fmt.Appendf(nil, "%q:%s", m.key, value))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(parts, []byte(","))), nil
}

// marshal leaves < and > as they are, for equations.
func marshal(value any) ([]byte, error) {
	var text bytes.Buffer
	e := json.NewEncoder(&text)
	e.SetEscapeHTML(false)
	err := e.Encode(value)
	return bytes.TrimSpace(text.Bytes()), err
}

// Encode is a struct as JSON on one line.
func (c Codec) Encode(value any) ([]byte, error) {
	tree, err := c.encode(reflect.ValueOf(value))
	if err != nil {
		return nil, err
	}
	return marshal(tree)
}

func (c Codec) encode(v reflect.Value) (any, error) {
	switch {
	case v.Type() == durationType:
		return strings.Replace(v.Interface().(time.Duration).String(), "µ", "u", 1), nil
	case v.CanFloat() && math.IsInf(v.Float(), 1):
		return "inf", nil
	case v.Kind() == reflect.Struct && c[v.Type()].Tag != "":
		return c.encodeKind(c[v.Type()], v.Interface())
	case v.Kind() == reflect.Struct:
		return c.encodeFields(v, reflect.Zero(v.Type()), nil)
	case v.Kind() == reflect.Interface && !v.IsNil():
		return c.encodeKind(c[v.Type()], v.Interface())
	case v.Kind() == reflect.Slice && v.Type() != reflect.TypeFor[[]float64]():
		list := make([]any, v.Len())
		for i := range list {
			var err error
			if list[i], err = c.encode(v.Index(i)); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
	return v.Interface(), nil
}

// encodeFields leaves out a field only if it is zero and so is its default.
func (c Codec) encodeFields(v, defaults reflect.Value, o object) (object, error) {
	for field, value := range v.Fields() {
		if value.IsZero() && defaults.FieldByIndex(field.Index).IsZero() {
			continue
		}
		tree, err := c.encode(value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", keyOf(field.Name), err)
		}
		o = append(o, member{keyOf(field.Name), tree})
	}
	return o, nil
}

func (c Codec) encodeKind(u Union, value any) (_ any, err error) {
	if u.Open != nil {
		if value, err = u.Open(value); err != nil {
			return nil, err
		}
	}
	v := reflect.Indirect(reflect.ValueOf(value))
	for kind, defaults := range u.Kinds {
		if v.IsValid() && reflect.TypeOf(defaults) == v.Type() {
			return c.encodeFields(v, reflect.ValueOf(defaults), object{{u.Tag, kind}})
		}
	}
	return nil, fmt.Errorf("a %T cannot be written as JSON", value)
}

// Neurons is the union of the neuron models. Package forcelib fills it in.
var Neurons = Union{Tag: "model"}

// Rules is the union of the learning rules. Package forcelib fills it in.
var Rules = Union{Tag: "kind"}

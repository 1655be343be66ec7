package spec

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

const maxDepth = 60

// Decode fills the struct that pointer points to. A key that is unknown or comes twice is an error, which gives its path.
func (c Codec) Decode(data []byte, pointer any) error {
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	tree, err := parse(d, 0)
	if err == nil {
		if _, end := d.Token(); end != io.EOF {
			err = errors.New("there is more after the object")
		}
	}
	if errors.Is(err, io.EOF) {
		err = errors.New("it ends too soon")
	}
	if err != nil {
		return fmt.Errorf("line %d: %w", 1+bytes.Count(data[:d.InputOffset()], []byte("\n")), err)
	}
	return c.decode("", tree, reflect.ValueOf(pointer).Elem())
}

// parse gives a map, a slice or a token.
func parse(d *json.Decoder, depth int) (any, error) {
	token, err := d.Token()
	if _, nested := token.(json.Delim); err != nil || !nested {
		return token, err
	}
	if depth == maxDepth {
		return nil, fmt.Errorf("values are nested over %d deep", maxDepth)
	}
	fields, list := map[string]any{}, []any{}
	for d.More() {
		var key json.Token
		if token == json.Delim('{') {
			if key, err = d.Token(); err != nil {
				return nil, err
			}
		}
		value, err := parse(d, depth+1)
		name, keyed := key.(string)
		switch _, twice := fields[name]; {
		case err != nil:
			return nil, err
		case !keyed:
			list = append(list, value)
		case twice:
			return nil, fmt.Errorf("the key %.40q comes twice", name)
		default:
			fields[name] = value
		}
	}
	if _, err = d.Token(); token == json.Delim('{') {
		return fields, err
	}
	return list, err
}

func at(path string, err error) error {
	return fmt.Errorf("%s: %w", cmp.Or(path, "the top level"), err)
}

func (c Codec) decode(path string, tree any, v reflect.Value) (err error) {
	union, isUnion := c[v.Type()]
	fields, isObject := tree.(map[string]any)
	if !isObject && union.Expand != nil {
		fields, isObject = union.Expand(tree).(map[string]any)
	}
	list, isList := tree.([]any)
	text, isText := tree.(string)
	number, _ := tree.(json.Number)
	flag, isFlag := tree.(bool)
	want, ok := "an object", isObject
	switch kind := v.Kind(); {
	case v.Type() == durationType:
		d, err := time.ParseDuration(text)
		v.SetInt(int64(d))
		want, ok = `a time with its unit, such as "5s" or "0.8ms"`, err == nil
	case v.CanFloat():
		x, err := strconv.ParseFloat(string(number), 64)
		if text == "inf" {
			x, err = math.Inf(1), nil
		}
		v.SetFloat(x)
		want, ok = "a number", err == nil
	case v.CanInt():
		x, err := strconv.ParseFloat(string(number), 64)
		v.SetInt(int64(x))
		want, ok = "a whole number", err == nil && x == math.Trunc(x) && math.Abs(x) < 1<<53
	case v.CanUint():
		x, err := strconv.ParseUint(string(number), 10, 64)
		v.SetUint(x)
		want, ok = "a whole number from 0 up", err == nil
	case kind == reflect.Bool:
		v.SetBool(flag)
		want, ok = "true or false", isFlag
	case kind == reflect.String:
		v.SetString(text)
		want, ok = "a string", isText
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), len(list), len(list)))
		for i := 0; i < len(list) && err == nil; i++ {
			err = c.decode(path+"["+strconv.Itoa(i)+"]", list[i], v.Index(i))
		}
		want, ok = "a list", isList
	case isUnion && isObject:
		err = c.decodeKind(path, fields, v)
	case kind == reflect.Interface:
		ok = tree == nil
	case isObject:
		err = c.decodeFields(path, fields, v)
	}
	if !ok {
		got, _ := json.Marshal(tree)
		return at(path, fmt.Errorf("want %s, not %.40s", want, got))
	}
	return err
}

func (c Codec) decodeFields(path string, fields map[string]any, v reflect.Value) error {
	var keys []string
	for field := range v.Fields() {
		keys = append(keys, keyOf(field.Name))
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		k := slices.Index(keys, key)
		if k < 0 {
			return at(path, fmt.Errorf("unknown key %.40q: the keys are %s", key, cmp.Or(strings.Join(keys, ", "), "none")))
		}
		if err := c.decode(strings.TrimPrefix(path+"."+key, "."), fields[key], v.Field(k)); err != nil {
			return err
		}
	}
	return nil
}

func (c Codec) decodeKind(path string, fields map[string]any, v reflect.Value) (err error) {
	u := c[v.Type()]
	kind, _ := fields[u.Tag].(string)
	defaults, known := u.Kinds[kind]
	if !known {
		return at(path, fmt.Errorf("%q must be one of %s, not %.40q", u.Tag, strings.Join(slices.Sorted(maps.Keys(u.Kinds)), ", "), kind))
	}
	delete(fields, u.Tag)
	filled := reflect.New(reflect.TypeOf(defaults)).Elem()
	filled.Set(reflect.ValueOf(defaults))
	if err := c.decodeFields(path, fields, filled); err != nil {
		return err
	}
	value := filled.Interface()
	if u.Close != nil {
		if value, err = u.Close(value); err != nil {
			return at(path, err)
		}
	}
	v.Set(reflect.ValueOf(value))
	return nil
}

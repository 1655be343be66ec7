package key

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache/store"
	"example.org/spikeforce/forcelib/signals"
)

// vary changes each number, text and signal in v in turn, calls visit with its path, and changes it back.
// It goes through pointers, lists and private fields, and first fills what is empty, so it finds any new field.
func vary(t *testing.T, path string, v reflect.Value, visit func(path string)) {
	v = reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem() // A private field can be set this way.
	old := reflect.New(v.Type()).Elem()
	old.Set(v)
	defer v.Set(old)
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[forcelib.Signal]():
		varySignal(path, v, visit)
		return
	case v.Type() == reflect.TypeFor[*mat.Dense](), v.Type() == reflect.TypeFor[mat.Matrix]():
		for _, last := range []float64{1, 2} {
			v.Set(reflect.ValueOf(mat.NewDense(1, 2, []float64{1, last})))
			visit(fmt.Sprint(path, " ending in ", last))
		}
		return
	case v.Type() == reflect.TypeFor[forcelib.Rule]() && v.IsNil():
		v.Set(reflect.ValueOf(forcelib.NeuronRLS{Senders: 2}))
		vary(t, path, v, visit)
		return
	case kind == reflect.Struct:
		for field, value := range v.Fields() {
			vary(t, path+"."+field.Name, value, visit)
		}
		return
	case kind == reflect.Interface && !v.IsNil():
		copied := reflect.New(v.Elem().Type()).Elem()
		copied.Set(v.Elem())
		vary(t, path, copied, func(path string) { v.Set(copied); visit(path) })
		return
	case kind == reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		vary(t, path, v.Elem(), visit)
		return
	case kind == reflect.Slice, kind == reflect.Array:
		if v.Len() == 0 {
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
			visit(path + " of length 1")
		}
		vary(t, path+"[last]", v.Index(v.Len()-1), visit)
		return
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		key, value := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		vary(t, path+" key", key, func(path string) { v.Clear(); v.SetMapIndex(key, value); visit(path) })
		vary(t, path+" value", value, func(path string) { v.Clear(); v.SetMapIndex(key, value); visit(path) })
		return
	case v.CanFloat():
		v.SetFloat(v.Float() + 0.25)
	case v.Type() == reflect.TypeFor[time.Duration]():
		v.SetInt(v.Int() + int64(3*time.Millisecond))
	case v.CanInt():
		v.SetInt(v.Int() + 1)
	case v.CanUint():
		v.SetUint(v.Uint() + 1)
	case kind == reflect.Bool:
		v.SetBool(!v.Bool())
	case kind == reflect.String:
		v.SetString(v.String() + " ")
	default:
		t.Fatalf("%s is a %v, which this test must learn to change", path, v.Type())
	}
	visit(path)
}

// varySignal sets a signal to data, and to code, that differ in one stretch each.
// The stretches lie where small() trains, since every signal is read there.
func varySignal(path string, v reflect.Value, visit func(path string)) {
	for from := 20 * time.Millisecond; from < 50*time.Millisecond; from += 5 * time.Millisecond {
		data := signals.Box(from, from+5*time.Millisecond, 1)
		v.Set(reflect.ValueOf(data))
		visit(fmt.Sprint(path, " as data after ", from))
		v.Set(reflect.ValueOf(signals.Func(1, data.At)))
		visit(fmt.Sprint(path, " as code after ", from))
	}
}

// neverTwice is a visitor that requires another key at each call.
func neverTwice(t *testing.T, fill func(*Key)) func(path string) {
	seen := map[store.Key]string{}
	return func(path string) {
		k := newKey()
		fill(k)
		sum := must(k.Sum())
		if seen[sum] != "" {
			t.Errorf("changing %s gives the same key as changing %s", path, seen[sum])
		}
		seen[sum] = path
	}
}

func TestEveryFieldChangesEveryKey(t *testing.T) {
	sim := must(small().Start())
	custom := forcelib.CustomNeuron{Equations: "dv/dt = I - v", Threshold: "v > 1", Reset: "v = 0"}
	for _, neuron := range []forcelib.Neuron{forcelib.Izhikevich(), custom} {
		e := small()
		e.Network.Neuron = neuron
		for _, fill := range []func(*Key){
			func(k *Key) { k.Experiment(e) },
			func(k *Key) { k.Scored(e) },
			func(k *Key) { k.Continued(sim, e) },
		} {
			visit, count := neverTwice(t, fill), 0
			visit("nothing")
			vary(t, "Experiment", reflect.ValueOf(&e).Elem(), func(path string) { count++; visit(path) })
			if count < 90 {
				t.Errorf("only %d changes were tried", count)
			}
		}
	}
	p := forcelib.Phase{Duration: 50 * time.Millisecond}
	visit := neverTwice(t, func(k *Key) { k.Phase(sim, p) })
	visit("nothing")
	vary(t, "Phase", reflect.ValueOf(&p).Elem(), visit)
}

func TestNoChangedRunGetsAnotherRunsCheckpoint(t *testing.T) {
	e := small()
	e.Network.Size, e.Input = 8, signals.Sine(7)
	e = e.WithDefaults()
	c := forcelib.Checkpoint{Path: filepath.Join(t.TempDir(), "run"), Every: time.Nanosecond}
	must(c.Continue(t.Context(), must(e.Start()), e))
	refusals := 0
	check := func(path string, err error) {
		if err == nil {
			t.Errorf("after changing %s, the checkpoint was used", path)
		} else if strings.Contains(err.Error(), "not this run's") {
			refusals++
		}
	}
	vary(t, "Experiment", reflect.ValueOf(&e).Elem(), func(path string) {
		sim, err := e.Start()
		if err == nil {
			_, err = c.Continue(t.Context(), sim, e)
		}
		check(path, err)
	})

	c.Path += ".phase"
	sim, p := must(e.Start()), forcelib.Phase{Duration: 50 * time.Millisecond, Target: e.Target, Input: e.Input}
	must(c.Advance(t.Context(), sim.Clone(), p))
	vary(t, "Phase", reflect.ValueOf(&p).Elem(), func(path string) {
		_, err := c.Advance(t.Context(), sim.Clone(), p)
		check(path, err)
	})
	if refusals < 140 {
		t.Errorf("only %d changes were valid", refusals)
	}
}

// Every field is changed in turn, because a new one might make the engine read a signal more often.
func TestKeysReadAllThatTheEngineReads(t *testing.T) {
	var target, input, mask []float64
	e := small()
	e.Network.Size, e.Target, e.Input, e.Mask = 8, spy(&target), spy(&input), spy(&mask)
	reads := func(f func()) (times [3]map[float64]bool) {
		target, input, mask = nil, nil, nil
		f()
		for k, list := range [][]float64{target, input, mask} {
			times[k] = map[float64]bool{}
			for _, at := range list {
				times[k][at] = true
			}
		}
		return times
	}
	vary(t, "Experiment", reflect.ValueOf(&e).Elem(), func(path string) {
		sim, err := e.Start()
		if err != nil {
			return
		}
		experiment, continued := reads(func() { newKey().Experiment(e) }), reads(func() { newKey().Continued(sim, e) })
		for k, times := range reads(func() { sim.Continue(t.Context(), e) }) {
			for at := range times {
				if !experiment[k][at] || !continued[k][at] {
					t.Fatalf("after changing %s, the engine reads signal %d at %g s, and a key does not", path, k, at)
				}
			}
		}
	})
}

func TestValuesOfAnyShapeCount(t *testing.T) {
	var options struct {
		Series  []forcelib.Series
		Weights *mat.Dense
		ByName  map[string][]float64
		private *struct{ flags [2]bool }
	}
	vary(t, "options", reflect.ValueOf(&options).Elem(), neverTwice(t, func(k *Key) { k.Value(options) }))
	for _, code := range []any{struct{ F func() }{func() {}}, signals.Func(1, func(float64, []float64) {})} {
		k := newKey()
		k.Value(code)
		if k.err == nil {
			t.Errorf("a %T was taken for data", code)
		}
	}
}

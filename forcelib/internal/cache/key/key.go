// Package key names a result by a hash of all that it depends on: parameters, signals, state and code.
package key

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"io/fs"
	"maps"
	"math"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache/source"
	"example.org/spikeforce/forcelib/internal/cache/stamp"
	"example.org/spikeforce/forcelib/internal/cache/store"
)

const (
	enginePackage   = stamp.Root
	signalsPackage  = stamp.Root + "/signals"
	analysisPackage = stamp.Root + "/analysis"
)

// sources is the code that was compiled into this program. Tests replace it.
var sources fs.FS = &source.Files

// A Key hashes all that a result depends on.
type Key struct {
	*bufio.Writer
	hash hash.Hash
	err  error // why the result cannot be told from others, and so must not be stored
}

func newKey() *Key {
	h := sha256.New()
	return &Key{Writer: bufio.NewWriterSize(h, 1<<14), hash: h}
}

// For starts the key of one kind of result, which the engine computes.
func For(kind string) *Key {
	k := newKey()
	k.text(kind, runtime.Version(), runtime.GOARCH)
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range build.Deps {
			if module.Path == "gonum.org/v1/gonum" {
				k.text(fmt.Sprint(module.Version, module.Replace))
			}
		}
	}
	k.code(enginePackage)
	k.code(stamp.Root + "/internal/cache/store")
	return k
}

// Sum is the hash. After an error the result must not be stored.
func (k *Key) Sum() (store.Key, error) { return k.sum(), k.err }

func (k *Key) sum() store.Key {
	k.Flush()
	return store.Key(k.hash.Sum(nil))
}

func (k *Key) number(x uint64) {
	if k.Available() < 8 {
		k.Flush()
	}
	k.Write(binary.LittleEndian.AppendUint64(k.AvailableBuffer(), x))
}

func (k *Key) float(x float64) { k.number(math.Float64bits(x)) }

func (k *Key) text(texts ...string) {
	for _, text := range texts {
		k.number(uint64(len(text)))
		k.WriteString(text)
	}
}

// Analysis hashes the code of the named functions of package analysis.
func (k *Key) Analysis(names ...string) { k.code(analysisPackage, names...) }

// stamps remembers the hashes of code, as a sweep asks for the same ones at every point.
var stamps sync.Map

func (k *Key) code(pkg string, names ...string) {
	once, _ := stamps.LoadOrStore(fmt.Sprint(pkg, names), sync.OnceValues(func() ([]byte, error) { return stamp.Of(sources, pkg, names...) }))
	sum, err := once.(func() ([]byte, error))()
	k.text(string(sum))
	k.err = errors.Join(k.err, err)
}

// plain hashes a value that is all data, of types whose code is stamped.
// For any other value it hashes nothing, and returns false.
func (k *Key) plain(value any) bool {
	w := walker{newKey(), map[string]bool{}}
	if !w.walk(reflect.ValueOf(&value).Elem(), 0) {
		return false
	}
	sum := w.sum()
	k.text("plain", string(sum[:]))
	if len(w.signalTypes) > 0 {
		k.code(signalsPackage, slices.Sorted(maps.Keys(w.signalTypes))...)
	}
	return true
}

// parameters hashes an experiment or a phase whose signals have been taken out.
func (k *Key) parameters(value any) {
	if !k.plain(value) {
		k.err = errors.New("its parameters hold a type from outside forcelib")
	}
}

// signal hashes a signal that the engine may read after from, up to and
// including to: at the first step, and then at intervals of every.
func (k *Key) signal(s forcelib.Signal, from, to, step, every time.Duration) {
	if k.plain(s) {
		return
	}
	if v, ok := s.(interface{ Validate() error }); ok && v.Validate() != nil || s.Dim() < 1 || s.Dim() > 1<<24 {
		k.err = errors.New("a signal is not valid") // The engine will say how.
		return
	}
	k.text("sampled")
	k.number(uint64(s.Dim()))
	values := make([]float64, s.Dim())
	for t := from + step; t <= to; t += every {
		s.At(t.Seconds(), values)
		for i, x := range values {
			if math.Float64bits(x) != 0 { // Wide inputs are mostly zeros.
				k.number(uint64(i))
				k.float(x)
			}
		}
		k.number(math.MaxUint64)
	}
}

// Experiment hashes a valid experiment.
func (k *Key) Experiment(e forcelib.Experiment) {
	e = e.WithDefaults()
	step := e.Network.Step
	settled := e.Settle.Round(step)
	trained := settled + e.Train.Round(step)
	k.signal(e.Target, settled, trained, step, max(step, e.RLS.Every.Round(step)))
	k.signal(e.Input, 0, trained+e.Test.Round(step), step, step)
	k.signal(e.Mask, settled, trained, step, max(step, e.RLS.Every.Round(step)))
	e.Target, e.Input, e.Mask = nil, nil, nil
	k.parameters(e)
}

// Phase hashes a simulation and its next phase. A simulation does not tell
// when RLS updates next, so the target counts at every step.
func (k *Key) Phase(sim *forcelib.Simulation, p forcelib.Phase) {
	state, err := sim.MarshalBinary()
	k.err = errors.Join(k.err, err)
	k.number(uint64(len(state)))
	k.Write(state)
	step := sim.Step()
	end := sim.Now() + p.Duration.Round(step)
	k.signal(p.Target, sim.Now(), end, step, step)
	k.signal(p.Input, sim.Now(), end, step, step)
	k.signal(p.Mask, sim.Now(), end, step, step)
	p.Target, p.Input, p.Mask = nil, nil, nil
	k.parameters(p)
}

// Matrix hashes every element of m.
func (k *Key) Matrix(m mat.Matrix) {
	rows, columns := m.Dims()
	k.number(uint64(rows))
	row := make([]float64, columns)
	for i := range rows {
		for _, x := range mat.Row(row, i, m) {
			k.float(x)
		}
	}
}

// A walker hashes a value field by field, and notes the types from package signals in it.
type walker struct {
	*Key
	signalTypes map[string]bool
}

func (w walker) admit(t reflect.Type) bool {
	if t.PkgPath() == signalsPackage {
		name, _, _ := strings.Cut(t.Name(), "[")
		w.signalTypes[name] = true
		return true
	}
	return t.PkgPath() == "" || t.PkgPath() == enginePackage || t == reflect.TypeFor[time.Duration]()
}

func (w walker) walk(v reflect.Value, depth int) bool {
	const maxDepth = 200 // Deeper than this, pointers may be going in a circle.
	if depth > maxDepth || !w.admit(v.Type()) {
		return false
	}
	switch kind := v.Kind(); {
	case v.CanFloat():
		w.float(v.Float())
	case v.CanInt():
		w.number(uint64(v.Int()))
	case v.CanUint():
		w.number(v.Uint())
	case kind == reflect.Bool:
		w.text(fmt.Sprint(v.Bool()))
	case kind == reflect.String:
		w.text(v.String())
	case kind == reflect.Interface, kind == reflect.Pointer:
		if v.IsNil() {
			w.text("nil")
			return kind == reflect.Interface || w.admit(v.Type().Elem()) // A nil pointer has methods too.
		}
		w.text(v.Elem().Type().String())
		return w.walk(v.Elem(), depth+1)
	case kind == reflect.Slice, kind == reflect.Array:
		return w.elements(v, depth)
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if !w.walk(v.Field(i), depth+1) {
				return false
			}
		}
	default:
		return false
	}
	return true
}

func (w walker) elements(v reflect.Value, depth int) bool {
	w.number(uint64(v.Len()))
	floats := v.Type().Elem() == reflect.TypeFor[float64]() // There can be millions.
	for i := range v.Len() {
		if floats {
			w.float(v.Index(i).Float())
		} else if !w.walk(v.Index(i), depth+1) {
			return false
		}
	}
	return true
}

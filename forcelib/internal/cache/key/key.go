// Package key names a result by a hash of all that it depends on: parameters, signals, state and code.
package key

import (
	"cmp"
	"fmt"
	"io/fs"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/cache/fingerprint"
	"example.org/spikeforce/forcelib/internal/cache/source"
	"example.org/spikeforce/forcelib/internal/cache/stamp"
	"example.org/spikeforce/forcelib/internal/cache/store"
)

// sources is the code that was compiled into this program. Tests replace it.
var sources fs.FS = &source.Files

// A Key hashes all that a result depends on.
type Key struct {
	hash fingerprint.Hash
	err  error // the first reason why the result cannot be told from others, and so must not be stored
}

func newKey() *Key { return &Key{hash: fingerprint.New()} }

// For starts the key of one kind of result, which the engine computes.
func For(kind string) *Key {
	k := newKey()
	k.hash.Text(kind, runtime.Version(), runtime.GOARCH)
	build, ok := debug.ReadBuildInfo()
	if ok {
		for _, module := range build.Deps {
			if module.Path == "gonum.org/v1/gonum" {
				k.hash.Text(fmt.Sprint(module.Version, module.Replace))
			}
		}
	}
	k.Code("")
	k.Code("internal/cache/store")
	return k
}

// Sum is the hash. After an error the result must not be stored.
func (k *Key) Sum() (store.Key, error) { return k.hash.Sum(), k.err }

func (k *Key) fail(err error) { k.err = cmp.Or(k.err, err) }

// stamps remembers the hashes of code, as a sweep asks for the same ones at every point.
var stamps sync.Map

// Code hashes the code that the given names in a folder of forcelib can reach, or without names all its code.
// The folder, and those that it imports, must be embedded in forcelib/stamp.go.
func (k *Key) Code(folder string, names ...string) {
	pkg := strings.TrimSuffix(stamp.Root+"/"+folder, "/")
	compute := sync.OnceValues(func() ([]byte, error) { return stamp.Of(sources, pkg, names...) })
	once, _ := stamps.LoadOrStore(fmt.Sprint(pkg, names), compute)
	sum, err := once.(func() ([]byte, error))()
	k.hash.Text(string(sum))
	k.fail(err)
}

// Analysis hashes the code of the named functions of package analysis.
func (k *Key) Analysis(names ...string) { k.Code("analysis", names...) }

// Value hashes values that are all data, such as series and options, with every field that they have.
func (k *Key) Value(values ...any) {
	for _, field := range k.data(values) {
		k.fail(fmt.Errorf("its %s is a signal that is not plain data", field.Name))
	}
}

// data hashes the data in a value, and the code of its signals where that is known.
// It returns the other signals, which are still to be sampled.
func (k *Key) data(value any) []fingerprint.Field {
	found, err := k.hash.Value(value)
	if err != nil {
		k.fail(err)
		return nil
	}
	var names []string
	for t := range found.Types {
		if t.PkgPath() == stamp.Root+"/signals" {
			name, _, _ := strings.Cut(t.Name(), "[")
			names = append(names, name)
		}
	}
	if len(names) > 0 {
		slices.Sort(names)
		k.Code("signals", names...)
	}
	return found.Code
}

// Experiment hashes a valid experiment, with its signals wherever the engine reads them.
func (k *Key) Experiment(e forcelib.Experiment) {
	e = e.WithDefaults()
	step := e.Network.Step
	settled, trained, end := phaseEnds(e)
	for _, field := range k.data(e) {
		k.teacher(e, field)
		if taught(field) {
			k.hash.Samples(field.Signal, settled+step, trained, max(step, e.RLS.Every.Round(step)))
		} else {
			k.hash.Samples(field.Signal, step, end, step)
		}
	}
}

// Scored hashes a valid experiment whose scores are stored. They read the target and the mask in the test too,
// and up to a period away when they align the output.
func (k *Key) Scored(e forcelib.Experiment) {
	e = e.WithDefaults()
	step := e.Network.Step
	settled, _, end := phaseEnds(e)
	for _, field := range k.data(e) {
		k.teacher(e, field)
		period := fingerprint.Period(field.Signal)
		switch {
		case !taught(field):
			k.hash.Samples(field.Signal, step, end, step)
		case period > 0:
			k.hash.Samples(field.Signal, 0, end+min(period, end), step)
		default:
			k.hash.Samples(field.Signal, settled+step, end, step)
		}
	}
}

// Continued hashes a simulation, and a valid experiment that it is to go on with.
// A simulation does not tell when RLS updates next, so the target counts at every step of the training.
func (k *Key) Continued(sim *forcelib.Simulation, e forcelib.Experiment) {
	k.simulation(sim)
	e = e.WithDefaults()
	now, step := sim.Now(), sim.Step()
	settled, trained, end := phaseEnds(e)
	for _, field := range k.data(e) {
		k.teacher(e, field)
		if taught(field) {
			k.hash.Samples(field.Signal, max(now, settled)+step, trained, step)
		} else {
			k.hash.Samples(field.Signal, now+step, end, step)
		}
	}
}

// Phase hashes a simulation and its next phase, with the signals at every step.
func (k *Key) Phase(sim *forcelib.Simulation, p forcelib.Phase) {
	k.simulation(sim)
	now, step := sim.Now(), sim.Step()
	end := now + p.Duration + step - 1 // Rounding lengthens a phase by less than a step.
	for _, field := range k.data(p) {
		first := now + step
		if field.Name == "Teacher" { // It is read at the start of each step.
			first = now
		}
		k.hash.Samples(field.Signal, first, end, step)
	}
}

// teacher hashes an experiment's target at every step in which it is fed back.
func (k *Key) teacher(e forcelib.Experiment, field fingerprint.Field) {
	if field.Name == "Target" && e.Teach > 0 {
		k.hash.Samples(field.Signal, 0, e.Teach, e.Network.Step)
	}
}

// taught reports whether the engine reads a signal only when RLS updates.
func taught(field fingerprint.Field) bool { return field.Name == "Target" || field.Name == "Mask" }

func phaseEnds(e forcelib.Experiment) (settled, trained, end time.Duration) {
	step := e.Network.Step
	settled = e.Settle.Round(step)
	trained = settled + e.Train.Round(step)
	return settled, trained, trained + e.Test.Round(step)
}

func (k *Key) simulation(sim *forcelib.Simulation) {
	state, err := sim.MarshalBinary()
	k.fail(err)
	k.hash.Number(uint64(len(state)))
	k.hash.Write(state)
}

// Matrix hashes every element of m.
func (k *Key) Matrix(m mat.Matrix) {
	rows, columns := m.Dims()
	k.hash.Number(uint64(rows))
	row := make([]float64, columns)
	for i := range rows {
		for _, x := range mat.Row(row, i, m) {
			k.hash.Float(x)
		}
	}
}

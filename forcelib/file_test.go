package forcelib

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
)

// featured is the small experiments, and one with each feature that adds to the state.
func featured() map[string]Experiment {
	all := small()
	with := func(name, base string, change func(*Experiment)) {
		e := all[base]
		change(&e)
		e.MaxRate = math.Inf(1)
		all[name] = e
	}
	with("wide", "izhikevich", func(e *Experiment) { e.Target, e.Input, e.Network.Q = harmonics(40), pulses{4, 0.1}, 700 })
	with("dale", "izhikevich", func(e *Experiment) { e.Network.Excitatory = 40 })
	with("custom", "lif", func(e *Experiment) { e.Network.Neuron = spelledOut["lif"] })
	with("trials", "izhikevich", func(e *Experiment) {
		e.Network.Noise, e.RLS.Forgetting, e.Units = 50, 0.99, Units{[]float64{3}, []float64{2}}
		e.Mask, e.Resets = gate{}, []time.Duration{0, 50 * ms, 120 * ms, 240 * ms}
	})
	with("own", "lif", func(e *Experiment) { *e = ownEverything(75) })
	with("own-wide", "izhikevich", func(e *Experiment) { *e = ownWide(75) })
	with("neuron-rls", "lif", func(e *Experiment) {
		*e = eachNeuron(75)
		e.Rule = NeuronRLS{Senders: 11, Balance: 0.5}
	})
	return all
}

// gate is on in every other 20 ms.
type gate struct{}

func (gate) Dim() int                    { return 1 }
func (gate) At(t float64, dst []float64) { dst[0] = float64(int(t*50) % 2) }

func TestSavedSimulationsGoOnBitForBit(t *testing.T) {
	rng, path := rand.New(rand.NewPCG(7, 8)), filepath.Join(t.TempDir(), "net.force")
	for _, name := range slices.Sorted(maps.Keys(featured())) {
		e := featured()[name]
		want := must(e.Run(t.Context()))
		early := e
		early.Train = time.Duration(rng.Int64N(int64(e.Train)))
		early.Teach = min(e.Teach, e.Settle+early.Train)
		must(0, must(early.Trained(t.Context())).Save(path))
		loaded := must(Load(path))
		if got := must(loaded.Continue(t.Context(), e)); got.Digest != want.Digest || !reflect.DeepEqual(got.TestOutput(), want.TestOutput()) {
			t.Errorf("%s, saved after %v of training, goes another way", name, early.Train)
		}
		if got := loaded.Parameters(); !reflect.DeepEqual(got.Network, e.WithDefaults().Network) || got.RLS != e.WithDefaults().RLS {
			t.Errorf("%s has the parameters %+v", name, got)
		}

		full := must(e.Trained(t.Context()))
		before := len(must(full.MarshalBinary()))
		full.EndTraining()
		must(0, full.Save(path))
		if got := must(must(Load(path)).Continue(t.Context(), e)); got.Digest != want.Digest || len(must(os.ReadFile(path))) > before-8*75*75 {
			t.Errorf("%s without its P is no smaller, or tests differently", name)
		}
	}
}

func TestContinueRefusesAnotherExperiment(t *testing.T) {
	e := small()["lif"]
	sim, shorter, other := must(e.Trained(t.Context())), e, e
	shorter.Train, other.Network.G = 0, 1
	for want, e := range map[string]Experiment{"past the experiment's end": shorter, `"g":1,`: other} {
		if _, err := sim.Continue(t.Context(), e); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

// The files in testdata/v1 were saved 100 ms into the training of these experiments, with 32 neurons.
// They must never be written again: every release has to open them.
func TestFormatVersion1(t *testing.T) {
	for name, digest := range map[string]string{"trials": "ee7d6af2479d0de799a95c90e1766457", "wide": "83e06264de739c21627dca4ad5278c8a", "custom": "5ccfbf1100dba6b36e83d1b71454179b", "dale": "4ab1e4085b34074679496d2567192aca"} {
		e := featured()[name]
		e.Network.Size, e.Network.Excitatory = 32, e.Network.Excitatory*2/5
		sim := must(Load(filepath.Join("testdata", "v1", name+".force")))
		if e.Network.Noise > 0 {
			// A seed draws other noise than in the release that wrote the file. So it must go on with its noise,
			// but the digest, which that release gave, is of the same state without any.
			must(sim.Clone().Continue(t.Context(), e))
			saved := must(os.ReadFile(filepath.Join("testdata", "v1", name+".force")))
			must(0, sim.UnmarshalBinary(sealed(bytes.Replace(saved[:len(saved)-4], []byte(`,"noise":50`), nil, 1))))
			e.Network.Noise = 0
		}
		if sim.Now() != 130*ms || mat.Norm(sim.Decoders(), 2) == 0 {
			t.Errorf("%s is at %v, or has learned nothing", name, sim.Now())
		}
		if got := must(sim.Continue(t.Context(), e)).Digest; got != digest {
			t.Errorf("%s goes on to the digest %s, want %s", name, got, digest)
		}
	}
}

// sealed gives edited contents their checksum.
func sealed(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clip(body), crc32.ChecksumIEEE(body))
}

func TestBadFilesAreNamed(t *testing.T) {
	saved, path := must(must(small()["lif"].Trained(t.Context())).MarshalBinary()), filepath.Join(t.TempDir(), "net.force")
	edit := func(old, new string) []byte {
		return sealed(bytes.Replace(saved[:len(saved)-4], []byte(old), []byte(new), 1))
	}
	for want, data := range map[string][]byte{
		"not a saved simulation":   []byte("time,x\n"),
		"checksum":                 saved[:len(saved)-1],
		"upgrade forcelib":         edit("simulation 1", "simulation 9"),
		"would need 225 TB":        edit(`"size":75`, `"size":5000000`),
		"would need 20 GB, but it": edit(`"size":75`, `"size":50000`),
		`unknown key "sighs"`:      edit(`"size"`, `"sighs"`),
		"call for":                 edit(`"size":75`, `"size":74`),
		"rls_y":                    sealed(saved[:len(saved)-12]),
	} {
		must(0, os.WriteFile(path, data, 0o666))
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
	if new(Simulation).Save(path) == nil || len(must(os.ReadFile(path))) == 0 {
		t.Error("saving an empty simulation succeeded, or emptied the file")
	}
}

// FuzzLoad seals each input, so that it gets past the checksum, and runs what loads.
func FuzzLoad(f *testing.F) {
	for _, e := range featured() {
		e.Network.Size, e.Network.Excitatory = 2, e.Network.Excitatory/40
		if e.Network.Bias.given() {
			e = ownEverything(2)
		}
		if e.Rule != nil {
			e.Rule, e.Target = NeuronRLS{Senders: 1}, harmonics(2)
		}
		e.Train, e.Teach = 3*ms, 0
		saved := must(must(e.Trained(f.Context())).MarshalBinary())
		f.Add(saved[:len(saved)-4])
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		var s Simulation
		if s.UnmarshalBinary(sealed(body)) != nil {
			return
		}
		p := Phase{Duration: 70 * s.Step()}
		if s.outputs > 0 {
			p.Target = harmonics(s.outputs)
		}
		a, errA := s.Clone().Advance(t.Context(), p)
		if b, errB := s.Advance(t.Context(), p); (errA == nil) != (errB == nil) || errA == nil && a.End != b.End {
			t.Errorf("a loaded simulation and its clone end with %v and %v", errA, errB)
		}
	})
}

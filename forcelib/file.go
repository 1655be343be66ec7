package forcelib

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"

	"example.org/spikeforce/forcelib/internal/format/archive"
	"example.org/spikeforce/forcelib/internal/format/spec"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
	"example.org/spikeforce/forcelib/internal/system/memory"
)

func init() {
	spec.Neurons.Kinds = map[string]any{
		"izhikevich": Izhikevich(), "lif": LIF(), "theta": Theta(),
		"sqrt": SqrtRate(), "tanh": TanhRate(), "custom": CustomNeuron{},
	}
	spec.Rules.Kinds = map[string]any{"neuron_rls": NeuronRLS{}}
}

// codec reads and writes the parameters of a saved simulation, whose matrices are kept in the given list.
func codec(matrices *savedMatrices) spec.Codec {
	return spec.Codec{
		reflect.TypeFor[Neuron](): spec.Neurons,
		reflect.TypeFor[Rule]():   spec.Rules,
		reflect.TypeFor[Matrix](): matrices.union(),
	}
}

// parameters are a design as a file has it.
type parameters struct {
	Network         Network
	RLS             RLS
	Rule            Rule
	Units           Units
	Outputs, Inputs int
}

// encode is the design as JSON, without the numbers in its matrices.
func (d design) encode() ([]byte, error) { return d.encodeWith(new(savedMatrices)) }

func (d design) encodeWith(matrices *savedMatrices) ([]byte, error) {
	return codec(matrices).Encode(parameters{d.network, d.rls, d.rule, d.units, d.outputs, d.inputs})
}

// Save writes the parameters and the whole state to one file, from which [Load] goes on bit for bit.
// The file is versioned and checksummed, and later releases will open it.
// After an error, what was at path is still there.
func (s *Simulation) Save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return s.write(w) })
}

func (s *Simulation) write(w io.Writer, more ...archive.Array) error {
	if s.Step() == 0 {
		return errors.New("the simulation is empty: make one with Experiment.Start")
	}
	var matrices savedMatrices
	text, err := s.encodeWith(&matrices)
	if err != nil {
		return err
	}
	arrays := append(matrices.arrays(), s.arrays()...)
	return archive.Write(w, s.formatVersion(arrays), text, append(arrays, more...))
}

// Load reads what [Simulation.Save] wrote, or the simulation in a [Checkpoint].
func Load(path string) (*Simulation, error) {
	return loadWith(path, func(*archive.Reader) error { return nil })
}

// loadWith lets rest read the arrays that follow the simulation.
func loadWith(path string, rest func(*archive.Reader) error) (*Simulation, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	s, file, err := decode(f, info.Size())
	if err == nil {
		err = rest(file)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func decode(data io.ReaderAt, size int64) (*Simulation, *archive.Reader, error) {
	file, err := archive.Open(data, size)
	if err != nil {
		return nil, nil, err
	}
	d, err := decodeDesign(file)
	if err != nil {
		return nil, nil, fmt.Errorf("its parameters: %w", err)
	}
	err = cmp.Or(d.fitsIn(file), enoughMemory(max(size, int64(d.needs().bytes))))
	if err != nil {
		return nil, nil, err
	}
	s, err := d.restore(file.Len, file.Read)
	return s, file, err
}

func decodeDesign(file *archive.Reader) (design, error) {
	matrices, err := readMatrices(file)
	if err != nil {
		return design{}, err
	}
	var p parameters
	err = codec(&matrices).Decode(file.Parameters, &p)
	if err != nil {
		return design{}, err
	}
	if p.Network.Neuron == nil {
		return design{}, errors.New("there is no neuron")
	}
	d := Experiment{Network: p.Network.withSavedComments(), RLS: p.RLS, Rule: p.Rule, Units: p.Units}.design()
	d.outputs, d.inputs = p.Outputs, p.Inputs
	return d, d.validate(file.Len("rls_p") >= 0)
}

// fitsIn checks, before anything is allocated, that a file is large enough to hold the state.
func (d design) fitsIn(file *archive.Reader) error {
	least := 8*int64(d.network.Size)*int64(6+d.decoded()+d.inputs) + 10*int64(file.Len("static_to"))
	least += int64(d.needs().bytes / 3) // A rule saves at least a third of what it holds.
	if file.Len("loop_out") >= 0 || file.Len("rls_p") >= 0 {
		least += d.squareBytes()
	}
	if least > file.Size {
		return fmt.Errorf("its parameters would need %s, but it has only %s",
			memory.Text(float64(least)), memory.Text(float64(file.Size)))
	}
	return nil
}

// MarshalBinary is the bytes that [Simulation.Save] writes. Equal states give equal bytes.
func (s *Simulation) MarshalBinary() ([]byte, error) {
	var data bytes.Buffer
	if s.Step() != 0 {
		data.Grow(int(s.bytes(s.training())))
	}
	err := s.write(&data)
	return data.Bytes(), err
}

// UnmarshalBinary replaces s with what [Simulation.MarshalBinary] encoded.
func (s *Simulation) UnmarshalBinary(data []byte) error {
	loaded, _, err := decode(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("the saved simulation: %w", err)
	}
	s.become(loaded)
	return nil
}

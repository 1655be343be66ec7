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
		"izhikevich": Izhikevich(), "lif": LIF(), "theta": Theta(), "sqrt": SqrtRate(), "tanh": TanhRate(), "custom": CustomNeuron{},
	}
}

func codec() spec.Codec { return spec.Codec{reflect.TypeFor[Neuron](): spec.Neurons} }

// parameters are a design as a file has it.
type parameters struct {
	Network         Network
	RLS             RLS
	Units           Units
	Outputs, Inputs int
}

func (d design) encode() ([]byte, error) {
	return codec().Encode(parameters{d.network, d.rls, d.units, d.outputs, d.inputs})
}

// Save writes the parameters and the whole state to one file, from which [Load] goes on bit for bit.
// The file is versioned and checksummed, and later releases will open it. After an error, what was at path is still there.
func (s *Simulation) Save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return s.write(w) })
}

func (s *Simulation) write(w io.Writer, more ...archive.Array) error {
	if s.Step() == 0 {
		return errors.New("the simulation is empty: make one with Experiment.Start")
	}
	text, err := s.encode()
	if err != nil {
		return err
	}
	version, parts := 1, s.parts()
	if s.clock != (clock{}) {
		version, parts = 2, append(parts, s.clock.part())
	}
	return archive.Write(w, version, text, append(parts, more...))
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
	var p parameters
	if err := codec().Decode(file.Parameters, &p); err != nil {
		return nil, nil, fmt.Errorf("its parameters: %w", err)
	}
	e := Experiment{Network: p.Network.withSavedComments(), RLS: p.RLS}
	form := shape{file.Len("static_to"), file.Len("events"), file.Len("recent_neurons"), file.Len("loop_out") >= 0, file.Len("rls_p") >= 0}
	if err := e.Validate(); err != nil {
		return nil, nil, fmt.Errorf("its parameters: %w", err)
	}
	d := e.design()
	d.units, d.outputs, d.inputs = p.Units, p.Outputs, p.Inputs
	if err := cmp.Or(d.withinLimits(form.learning), d.units.validate(d.outputs)); err != nil {
		return nil, nil, fmt.Errorf("its parameters: %w", err)
	}
	if err := cmp.Or(d.fitsIn(size, form), enoughMemory(size)); err != nil {
		return nil, nil, err
	}
	s := d.blank(form)
	parts := s.parts()
	if file.Len("clock") >= 0 {
		parts = append(parts, s.clock.part())
	}
	if err := file.Read(parts); err != nil {
		return nil, nil, err
	}
	if !s.inBounds() {
		return nil, nil, errors.New("its state does not fit its parameters")
	}
	s.derive()
	return s, file, nil
}

// fitsIn checks, before anything is allocated, that a file of this size can hold the state.
func (d design) fitsIn(size int64, p shape) error {
	n := d.network.Size
	if min(p.synapses, p.events, p.recent) < 0 || max(p.events, p.recent) > n || p.folded && d.network.dale() {
		return errors.New("its arrays do not fit its parameters")
	}
	least := 8*int64(n)*int64(6+d.outputs+d.inputs) + 10*int64(p.synapses)
	if p.folded || p.learning {
		least += d.squareBytes()
	}
	if least > size {
		return fmt.Errorf("its parameters would need %s, but it has only %s", memory.Text(float64(least)), memory.Text(float64(size)))
	}
	return nil
}

// MarshalBinary is the bytes that [Simulation.Save] writes. Equal states give equal bytes.
func (s *Simulation) MarshalBinary() ([]byte, error) {
	var data bytes.Buffer
	if s.Step() != 0 {
		data.Grow(int(s.bytes(s.learner != nil)))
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

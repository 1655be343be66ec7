package fit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/archive"
	"example.org/spikeforce/forcelib/internal/format/spec"
	"example.org/spikeforce/forcelib/internal/system/atomicfile"
)

// A Network is a trained simulation that knows its user's channels, and the cue, clock or input that drives it.
type Network struct {
	// Simulation is where every [Network.Play] starts from. A change to it, such as a lesion, lasts.
	Simulation *forcelib.Simulation
	layout     layout
}

// attachment names the array of a saved simulation that holds the layout.
const attachment = "fit"

// Names are those of the channels, or nil if they have none.
func (n *Network) Names() []string { return slices.Clone(n.layout.Names) }

// Conditions has the name of each condition, or its number from 1 if it has none.
func (n *Network) Conditions() []string {
	names := slices.Clone(n.layout.ConditionNames)
	for len(names) < n.layout.Conditions {
		names = append(names, fmt.Sprint(len(names)+1))
	}
	return names
}

// Save writes the network to one file, which [forcelib.Load] opens too.
// After an error, what was at path is still there.
func (n *Network) Save(path string) error {
	data, err := n.MarshalBinary()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.WriteBytes(path, data)
}

// Load reads what [Network.Save] wrote. It also reads any other saved simulation, and takes its outputs as they are.
func Load(path string) (*Network, error) {
	sim, err := forcelib.Load(path)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	l, err := readLayout(sim, file, info.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Network{sim, l}, nil
}

// MarshalBinary is the bytes that [Network.Save] writes.
func (n *Network) MarshalBinary() ([]byte, error) {
	if n.Simulation == nil {
		return nil, errEmpty
	}
	data, err := n.Simulation.MarshalBinary()
	if err != nil || n.layout.Kind == plainKind {
		return data, err
	}
	text, err := spec.Codec{}.Encode(n.layout)
	if err != nil {
		return nil, err
	}
	return archive.Attach(data, attachment, text)
}

// UnmarshalBinary replaces n with what [Network.MarshalBinary] encoded.
func (n *Network) UnmarshalBinary(data []byte) error {
	sim := new(forcelib.Simulation)
	if err := sim.UnmarshalBinary(data); err != nil {
		return err
	}
	l, err := readLayout(sim, bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return err
	}
	*n = Network{sim, l}
	return nil
}

var errEmpty = errors.New("the network is empty: make one with fit.Run or fit.Load")

func readLayout(sim *forcelib.Simulation, file io.ReaderAt, size int64) (layout, error) {
	text, err := archive.Attachment(file, size, attachment)
	if err != nil {
		return layout{}, err
	}
	if text == nil {
		outputs, _ := sim.Dims()
		every := max(sim.Step(), time.Millisecond.Round(sim.Step()))
		return layout{Kind: plainKind, Channels: outputs, Length: 5 * time.Second, Every: every, Lead: every}, nil
	}
	var l layout
	if err := (spec.Codec{}).Decode(text, &l); err != nil {
		return l, fmt.Errorf("the description of its fit: %w", err)
	}
	return l, l.validate(sim)
}

package main

import (
	"encoding/json"
	"fmt"
	"reflect"

	"example.org/spikeforce/forcelib"
	"example.org/spikeforce/forcelib/internal/format/plaintext"
	"example.org/spikeforce/forcelib/internal/format/spec"
)

// loadNeuron reads a neuron from JSON: an object with a "model", or else the neuron of a whole experiment.
func loadNeuron(path string) (forcelib.Neuron, error) {
	text, err := plaintext.ReadFile(path, 256<<20)
	if err != nil {
		return nil, err
	}
	var file struct {
		Experiment struct {
			Network struct{ Neuron json.RawMessage }
		}
	}
	if err := json.Unmarshal([]byte(text), &file); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if inner := file.Experiment.Network.Neuron; inner != nil {
		text = string(inner)
	}
	var only struct{ Neuron forcelib.Neuron }
	codec := spec.Codec{reflect.TypeFor[forcelib.Neuron](): spec.Neurons}
	if err := codec.Decode([]byte(`{"neuron":`+text+"}"), &only); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if only.Neuron == nil {
		return nil, fmt.Errorf("%s has no neuron", path)
	}
	return only.Neuron, nil
}

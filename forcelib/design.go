package forcelib

import (
	"cmp"
	"fmt"
)

// design is what is fixed about a simulation.
type design struct {
	network         Network
	rls             RLS
	rule            Rule
	units           Units
	outputs, inputs int
}

// validate checks a design that has a neuron, and its defaults written out.
func (d design) validate(training bool) error {
	return cmp.Or(d.withinLimits(training), d.network.validate(), d.validateMatrices(),
		d.rls.validate(d.network), d.learningRule().validate(d), d.units.validate(d.outputs))
}

// validateMatrices checks the numbers that the user has brought.
func (d design) validateMatrices() error {
	n := d.network
	err := cmp.Or(
		n.StaticWeights.validate("Network.StaticWeights", n.Size, n.Size, "receivers by senders"),
		n.Encoders.validate("Network.Encoders", n.Size, d.decoded(), "neurons by outputs"),
		n.InputWeights.validate("Network.InputWeights", n.Size, d.inputs, "neurons by inputs"),
		n.Feedback.validate("Network.Feedback", d.decoded(), 1, "a value for each output"),
		n.Bias.validate("Network.Bias", n.Size, 1, "a value for each neuron"),
		unusedGain("G", n.G, "StaticWeights", n.StaticWeights),
		unusedGain("Q", n.Q, "Encoders", n.Encoders),
		unusedGain("InputGain", n.InputGain, "InputWeights", n.InputWeights))
	if err != nil {
		return err
	}
	neuron, _ := n.custom()
	names := neuron.perNeuron()
	return cmp.Or(neuron.Values.validate("Neuron.Values", n.Size, len(names), "neurons by the names in PerNeuron"),
		n.validateSigns())
}

// unusedGain refuses a gain that would do nothing, so that a sweep over it cannot seem to.
func unusedGain(name string, gain float64, weightsName string, weights Matrix) error {
	bound := fmt.Sprintf("0 when there are %s, which are used as given", weightsName)
	return require(gain == 0 || !weights.given(), "Network."+name, bound, gain)
}

// validateSigns checks that the user's static weights obey Dale's law, if the network is to.
func (n Network) validateSigns() error {
	if !n.dale() {
		return nil
	}
	for k := range n.StaticWeights.count() {
		e := n.StaticWeights.entry(k)
		if (e.value > 0) != (e.column < n.Excitatory) {
			bound := fmt.Sprintf("positive from the %d Excitatory neurons and negative from the rest", n.Excitatory)
			found := fmt.Sprintf("%g from neuron %d to neuron %d", e.value, e.column, e.row)
			return &ParameterError{"Network.StaticWeights", bound, found}
		}
	}
	return nil
}

// feedsBack reports whether an output reaches the neurons. The others are pure read-outs.
func (n Network) feedsBack(output int) bool {
	noStrength := output < n.Feedback.rows && n.Feedback.columns > 0 && n.Feedback.At(output, 0) == 0
	noEncoders := n.Encoders.given() && n.Encoders.zeroColumn(output)
	return !noStrength && !noEncoders
}

// fedBack lists the outputs that reach the neurons.
func (d design) fedBack() []int {
	var outputs []int
	for k := range min(d.decoded(), maxDim) {
		if d.network.feedsBack(k) {
			outputs = append(outputs, k)
		}
	}
	return outputs
}

// startsFolded reports whether the learned weights are dense from the start. Past so many outputs,
// a dense row for each spike is cheaper than all encoders at each step.
func (d design) startsFolded() bool {
	n := d.network
	return n.spiking() && !n.dale() && len(d.fedBack()) > 16+n.Size/100
}

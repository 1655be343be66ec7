package forcelib

import (
	"cmp"
	"fmt"

	"example.org/spikeforce/forcelib/internal/engine/neurons"
	"example.org/spikeforce/forcelib/internal/engine/part"
)

// DeleteSpike deletes the neuron's next spike: the neuron is reset as usual,
// but the spike reaches nobody and is not recorded.
func (s *Simulation) DeleteSpike(neuron int) error { return s.mute(neurons.MuteOnce, neuron) }

// Lesion silences neurons for good. Their past spikes fade as usual.
func (s *Simulation) Lesion(chosen ...int) error { return s.mute(neurons.MuteAlways, chosen...) }

func (s *Simulation) mute(how neurons.Mute, chosen ...int) error {
	err := validIndices("neuron", chosen, s.network.Size)
	if err != nil {
		return err
	}
	for _, j := range chosen {
		s.neurons.Mute(j, how)
	}
	return nil
}

func validIndices(field string, chosen []int, size int) error {
	for _, j := range chosen {
		if j < 0 || j >= size {
			return between(field, j, 0, size-1)
		}
	}
	return nil
}

// Reset starts the neurons afresh, as between two trials: they get new random voltages,
// and all their past spikes are forgotten. What was learned stays, and the time goes on.
func (s *Simulation) Reset() {
	s.rates.CatchUp()
	s.filters.Clear()
	for _, pathway := range s.pathways {
		pathway.Reset()
	}
	s.noTrials = false
	s.drawVoltages(uint64(s.age())<<8 | resetStream)
}

// Reseed replaces Network.Seed, and so the noise from now on and the voltages after each [Simulation.Reset].
// The weights stay as they are. It turns clones of one network into independent trials.
func (s *Simulation) Reseed(seed uint64) {
	s.network.Seed = seed
	s.neurons.Reseed(seed)
}

// Nudge adds hz[j] to the filtered rate r of each neuron j. The change reaches
// the other neurons through the weights, and fades with the synapse's rise.
func (s *Simulation) Nudge(hz []float64) error {
	err := s.validForEachNeuron("hz", hz)
	if err != nil {
		return err
	}
	nudges := make([]part.Spike, len(hz))
	for j, x := range hz {
		nudges[j] = part.Spike{Neuron: int64(j), Size: x}
	}
	s.send(part.Volley{Spikes: nudges, Nudge: s.model.unit.Seconds()})
	return nil
}

// SetBias gives each neuron j the constant current bias[j] from now on, in place of the one that it had.
// Like a lesion it is saved with the simulation, and leaves [Simulation.Parameters] as they were.
func (s *Simulation) SetBias(bias []float64) error {
	err := s.validForEachNeuron("bias", bias)
	if err != nil {
		return err
	}
	s.neurons.SetBias(bias)
	return nil
}

func (s *Simulation) validForEachNeuron(name string, values []float64) error {
	if len(values) != s.network.Size {
		bound := fmt.Sprintf("%d, the number of neurons", s.network.Size)
		return &ParameterError{"len(" + name + ")", bound, len(values)}
	}
	for j, x := range values {
		if !finite(x) {
			return &ParameterError{fmt.Sprintf("%s[%d]", name, j), "finite", x}
		}
	}
	return nil
}

// ScaleExcitation multiplies every positive weight, static and learned taken
// together, by alpha. From then on the weights take 8N² bytes.
// It is not offered under Dale's law, which later training would then break,
// nor where the learned weights have a synapse of their own.
func (s *Simulation) ScaleExcitation(alpha float64) error {
	err := cmp.Or(atLeast("alpha", alpha, 0),
		require(!s.network.dale(), "Network.Excitatory", "0 for ScaleExcitation", s.network.Excitatory),
		require(s.rates.Filter() == s.static.Filter(), "Network.LearnedSynapse", "the static one for ScaleExcitation",
			s.network.LearnedSynapse),
		require(s.plastic == nil, "Rule", "one that trains the decoders for ScaleExcitation",
			fmt.Sprintf("%T", s.rule)))
	if err != nil {
		return err
	}
	if !s.readout.Folded() {
		err = enoughMemory(s.squareBytes())
	}
	if err != nil {
		return err
	}
	s.readout.Fold()
	s.static.ScalePositive(alpha, s.rates.Trace())
	return nil
}

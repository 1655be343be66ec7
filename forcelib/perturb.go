package forcelib

import (
	"cmp"
	"fmt"
)

// A mute says which of a neuron's spikes are lost.
type mute = uint8

const (
	muteOnce mute = 1 << iota
	muteAlways
)

// DeleteSpike deletes the neuron's next spike: the neuron is reset as usual,
// but the spike reaches nobody and is not recorded.
func (s *Simulation) DeleteSpike(neuron int) error { return s.mute(muteOnce, neuron) }

// Lesion silences neurons for good. Their past spikes fade as usual.
func (s *Simulation) Lesion(neurons ...int) error { return s.mute(muteAlways, neurons...) }

func (s *Simulation) mute(how mute, neurons ...int) error {
	if err := validNeurons("neuron", neurons, s.network.Size); err != nil {
		return err
	}
	for _, j := range neurons {
		s.muted[j] |= how
	}
	return nil
}

func validNeurons(field string, neurons []int, size int) error {
	for _, j := range neurons {
		if j < 0 || j >= size {
			return between(field, j, 0, size-1)
		}
	}
	return nil
}

// Reset starts the neurons afresh, as between two trials: they get new random voltages,
// and all their past spikes are forgotten. What was learned stays, and the time goes on.
func (s *Simulation) Reset() {
	s.catchUp()
	for _, t := range s.traces(nil) {
		clear(t.x)
		clear(t.h)
	}
	clear(s.loop.value)
	s.events = s.events[:0]
	s.noTrials = false
	s.drawVoltages(uint64(s.age())<<8 | resetStream)
}

// Nudge adds hz[j] to the filtered rate r of each neuron j. The change reaches
// the other neurons through the weights, and fades with the synapse's rise.
func (s *Simulation) Nudge(hz []float64) error {
	if len(hz) != s.network.Size {
		return &ParameterError{"len(hz)", fmt.Sprintf("%d, the number of neurons", s.network.Size), len(hz)}
	}
	for j, x := range hz {
		if !finite(x) {
			return &ParameterError{fmt.Sprintf("hz[%d]", j), "finite", x}
		}
	}
	s.deliverAll()
	s.events, s.kick[0] = s.events[:0], s.model.unit.Seconds()/s.moments[s.Moment].xx
	for j, x := range hz {
		s.send(event{int64(j), x})
	}
	return nil
}

// ScaleExcitation multiplies every positive weight, static and learned taken
// together, by alpha. From then on the weights take 8N² bytes.
// It is not offered under Dale's law, which later training would then break.
func (s *Simulation) ScaleExcitation(alpha float64) error {
	err := cmp.Or(atLeast("alpha", alpha, 0),
		require(!s.network.dale(), "Network.Excitatory", "0 for ScaleExcitation", s.network.Excitatory))
	if err != nil {
		return err
	}
	if s.folded == nil {
		if err := enoughMemory(s.squareBytes()); err != nil {
			return err
		}
		s.densify()
	}
	s.fold()
	weights := s.folded.weights
	for k, w := range weights.Data {
		if w > 0 {
			weights.Data[k] *= alpha
		}
	}
	clear(s.current.x)
	clear(s.current.h)
	s.ops.AddRows2(s.current.x, s.current.h, weights.Rows, s.rates.x, s.rates.h)
	return nil
}

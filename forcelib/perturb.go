package forcelib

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

// ScaleExcitation multiplies every positive weight, static and learned taken
// together, by alpha. From then on the weights take 8N² bytes.
func (s *Simulation) ScaleExcitation(alpha float64) error {
	if err := atLeast("alpha", alpha, 0); err != nil {
		return err
	}
	if s.folded == nil {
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

package forcelib

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

// Decoders is a copy of φ, with a row per neuron and a column per output. It is nil without outputs.
func (s *Simulation) Decoders() *mat.Dense {
	if s.outputs == 0 {
		return nil
	}
	phi := mat.NewDense(s.network.Size, s.outputs, nil)
	for j := range s.network.Size {
		s.readout.Decoders(phi.RawRowView(j), j)
	}
	return phi
}

// Weights is a copy of the whole weight matrix, Gω⁰ + Qηφᵀ. Element (i, j) is from j to i.
// For a [SqrtRateNeuron] it is the matrix that acts on r/F.
func (s *Simulation) Weights() *mat.Dense {
	n := s.network.Size
	w := matrix.New(kernel.Pad(n), n)
	for _, pathway := range s.pathways {
		pathway.AddWeights(w)
	}
	dense := mat.NewDense(len(w.Rows), w.Stride, w.Data).Slice(0, n, 0, n).(*mat.Dense)
	dense.Scale(cmp.Or(s.model.rateScale, 1), dense)
	return dense
}

// Weights rebuilds the whole weight matrix before and after learning, as [Simulation.Weights] gives it.
func (r *Result) Weights() (before, after *mat.Dense, err error) {
	s, err := r.Experiment.Start()
	if err != nil {
		return nil, nil, err
	}
	before = s.Weights()
	if r.Learned != nil {
		s.setDecoders(r.Learned)
	}
	return before, s.Weights(), nil
}

// setDecoders replaces φ by a matrix of the right shape.
func (s *Simulation) setDecoders(phi mat.Matrix) {
	byOutput := matrix.New(s.outputs, s.network.Size)
	for k, row := range byOutput.Rows {
		mat.Col(row[:s.network.Size], k, phi)
	}
	s.readout.SetDecoders(byOutput.Rows)
}

// Digest is a fingerprint of every spike so far and of the decoders.
// It does not depend on the kernel tier, the number of cores, or what was recorded.
func (s *Simulation) Digest() string {
	h := sha256.New()
	buffer := binary.LittleEndian.AppendUint64(nil, s.Hash)
	h.Write(buffer)
	row := make([]float64, s.outputs)
	for j := range s.network.Size {
		s.readout.Decoders(row, j)
		buffer, _ = binary.Append(buffer[:0], binary.LittleEndian, row) // It cannot fail on floats.
		h.Write(buffer)
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}

package forcelib

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/arithmetic/kernel"
	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
)

// Decoders is a copy of φ, with a row per neuron and a column per output. It is nil without outputs.
func (s *Simulation) Decoders() *mat.Dense {
	if s.decoded() == 0 {
		return nil
	}
	phi := mat.NewDense(s.network.Size, s.decoded(), nil)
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
	if s.plastic != nil {
		return nil, nil, errors.New("a result does not hold what this rule has learned: use Simulation.Weights")
	}
	if r.Learned != nil {
		err = s.SetDecoders(r.Learned)
	}
	if err != nil {
		return nil, nil, err
	}
	return before, s.Weights(), nil
}

// SetDecoders replaces φ by a copy of a matrix laid out as [Simulation.Decoders] gives it.
// The output and its feedback change at once. RLS keeps its P, so training can go on from the new decoders.
// They act on rates in spikes per the model's unit of time: for Izhikevich neurons, a thousandth of the recorded Hz.
func (s *Simulation) SetDecoders(phi mat.Matrix) error {
	m := MatrixOf(phi)
	err := cmp.Or(m.validate("the decoders", s.network.Size, s.decoded(), "neurons by outputs"),
		require(m.given(), "the decoders", "a matrix with a row for each neuron", "empty"))
	if err != nil {
		return err
	}
	byOutput := matrix.New(s.decoded(), s.network.Size)
	m.DoNonZero(func(j, k int, value float64) { byOutput.Rows[k][j] = value })
	s.readout.SetDecoders(byOutput.Rows)
	return nil
}

// Digest is a fingerprint of every spike so far and of what has been learned.
// It does not depend on the processor, the kernel tier, the number of cores, or what was recorded.
func (s *Simulation) Digest() string {
	h := sha256.New()
	buffer := binary.LittleEndian.AppendUint64(nil, s.Hash)
	h.Write(buffer)
	row := make([]float64, s.decoded())
	for j := range s.network.Size {
		s.readout.Decoders(row, j)
		buffer = buffer[:0]
		for _, phi := range row {
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(phi))
		}
		h.Write(buffer)
	}
	if s.plastic != nil {
		binary.Write(h, binary.LittleEndian, s.plastic.Learned())
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}

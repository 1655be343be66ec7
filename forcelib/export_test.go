package forcelib

import "gonum.org/v1/gonum/mat"

// InverseCorrelation is RLS's matrix P, for tests outside the package.
func InverseCorrelation(s *Simulation) *mat.SymDense {
	n, l := s.network.Size, s.learner
	p := mat.NewSymDense(n, nil)
	for i := range n {
		copy(p.RawSymmetric().Data[i*n:(i+1)*n], l.p.Rows[i])
	}
	for _, c := range l.c.Rows[:l.pending] {
		p.SymRankOne(p, -1, mat.NewVecDense(n, c[:n]))
	}
	return p
}

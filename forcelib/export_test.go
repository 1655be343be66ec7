package forcelib

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/spikeforce/forcelib/internal/format/archive"
)

// floatArrays is a copy of each array of floats in a simulation's state, by name. A vector is one row.
func floatArrays(s *Simulation) map[string][][]float64 {
	all := map[string][][]float64{}
	for _, a := range s.arrays() {
		if a.Type != f8 {
			continue
		}
		shape := slices.Concat([]int{1}, a.Shape)[len(a.Shape)-1:]
		rows := make([][]float64, shape[0])
		for k := range rows {
			rows[k] = make([]float64, shape[1])
		}
		archive.Matrix(a.Name, f8, rows, shape[1]).CopyFrom(a)
		all[a.Name] = rows
	}
	return all
}

// InverseCorrelation is RLS's matrix P, for tests outside the package.
func InverseCorrelation(s *Simulation) *mat.SymDense {
	var pending int64
	for _, a := range s.arrays() {
		if a.Name == "rls_pending" {
			archive.One(a.Name, i8, &pending).CopyFrom(a)
		}
	}
	n, arrays := s.network.Size, floatArrays(s)
	p := mat.NewSymDense(n, slices.Concat(arrays["rls_p"]...))
	for _, c := range arrays["rls_c"][:pending] {
		p.SymRankOne(p, -1, mat.NewVecDense(n, c))
	}
	return p
}

package forcelib

import "example.org/spikeforce/forcelib/internal/arithmetic/kernel"

// Under Dale's law a learned weight ηᵢφⱼ counts only if it has its sender's sign. With
// x₊ = max(x, 0) and x₋ = min(x, 0), what is left of it is of rank two:
//
//	ηᵢ₊ aⱼ + ηᵢ₋ bⱼ,  where (a, b) is (φ₊, φ₋) if j excites, and (φ₋, φ₊) if it inhibits.
//
// So the loop has three rows for each output: φ, which feeds nothing back, then a, then b.

// dale reports whether n obeys Dale's law.
func (n Network) dale() bool { return n.Excitatory > 0 }

// signed replaces the weights by two values: an excitatory one, and for each
// receiver the inhibitory one that makes its inputs sum to zero.
func (w sparse) signed(excitatory int, weight float64) {
	neurons, split := len(w.first)-1, w.first[excitatory]
	up, down := make([]float64, neurons), make([]float64, neurons)
	for k, i := range w.to[:split] {
		w.weight[k] = weight
		up[i]++
	}
	for _, i := range w.to[split:] {
		down[i]++
	}
	for k, i := range w.to[split:] {
		w.weight[int(split)+k] = -weight * up[i] / down[i]
	}
}

// splitEncoders sets the loop's η₊ and η₋.
func (s *Simulation) splitEncoders() {
	out, m := s.loop.out.Rows, s.outputs
	for k, row := range s.encoder.Rows {
		for i, eta := range row {
			out[m+k][i], out[2*m+k][i] = max(eta, 0), min(eta, 0)
		}
	}
}

// splitDecoders makes the loop's a and b follow φ.
func (s *Simulation) splitDecoders() {
	l, m := &s.loop, s.outputs
	for k, row := range l.in.Rows[:m] {
		a, b := l.in.Rows[m+k], l.in.Rows[2*m+k]
		for j, phi := range row {
			if a[j], b[j] = max(phi, 0), min(phi, 0); j >= s.network.Excitatory {
				a[j], b[j] = b[j], a[j]
			}
		}
	}
	for k := m; k < 3*m; k++ {
		l.z.x[k], l.z.h[k] = kernel.Dot(l.in.Rows[k], s.rates.x), kernel.Dot(l.in.Rows[k], s.rates.h)
	}
}

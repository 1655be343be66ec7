package readout

// Under Dale's law a learned weight ηᵢφⱼ counts only if it has its sender's sign. With
// x₊ = max(x, 0) and x₋ = min(x, 0), what is left of it is of rank two:
//
//	ηᵢ₊ aⱼ + ηᵢ₋ bⱼ,  where (a, b) is (φ₊, φ₋) if j excites, and (φ₋, φ₊) if it inhibits.
//
// So the loop has three rows for each output: φ, which feeds nothing back, then a, then b.

// splitEncoders sets the loop's η₊ and η₋, if Dale's law holds.
func (d *looped) splitEncoders() {
	if d.Excitatory == 0 {
		return
	}
	out, m := d.loop.out.Rows, d.outputs
	for k, row := range d.Encoders.Rows {
		for i, eta := range row {
			out[m+k][i] = max(eta, 0)
			out[2*m+k][i] = min(eta, 0)
		}
	}
}

// splitDecoders makes the loop's a and b follow φ, if Dale's law holds.
func (d *looped) splitDecoders() {
	if d.Excitatory == 0 {
		return
	}
	in, z, m := d.loop.in.Rows, d.loop.z, d.outputs
	for k, row := range in[:m] {
		a, b := in[m+k], in[2*m+k]
		for j, phi := range row {
			a[j], b[j] = max(phi, 0), min(phi, 0)
			if j >= d.Excitatory {
				a[j], b[j] = b[j], a[j]
			}
		}
	}
	for k := m; k < 3*m; k++ {
		z.X[k], z.H[k] = d.Rates.Dot(in[k])
	}
}

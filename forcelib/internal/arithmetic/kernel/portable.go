package kernel

import "math"

var portable = tier{
	"portable", combineGo, addRowsGo, addRows2Go, dotGo, scatterGo, prefetchGo, tileGo, transposeGo,
	izhikevichGo, lifGo, thetaGo, addNoiseGo, dotEachGo, updateEachGo, runGo,
}

func combineGo(dst []float64, rows [][]float64, coef []float64, at int, base float64) {
	if len(rows) == 0 {
		for i := range dst {
			dst[i] = base
		}
		return
	}
	for i, x := range rows[0][at : at+len(dst)] {
		dst[i] = math.FMA(coef[0], x, base)
	}
	addRowsGo(dst, rows[1:], coef[1:], at)
}

func addRowsGo(dst []float64, rows [][]float64, coef []float64, at int) {
	if len(dst) == 0 {
		return
	}
	for k, row := range rows {
		c := coef[k]
		for i, x := range row[at : at+len(dst)] {
			dst[i] = math.FMA(c, x, dst[i])
		}
	}
}

func addRows2Go(x, h []float64, rows [][]float64, a, b []float64, at int) {
	addRowsGo(x, rows, a, at)
	addRowsGo(h, rows, b, at)
}

// dotGo keeps a sum for each position in a block, then folds them in halves.
func dotGo(x, y []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	var sum [Block]float64
	for i := range x {
		sum[i%Block] = math.FMA(x[i], y[i], sum[i%Block])
	}
	for half := Block / 2; half > 0; half /= 2 {
		for i := range half {
			sum[i] += sum[i+half]
		}
	}
	return sum[0]
}

func scatterGo(x, h []float64, to []uint16, w []float64, a, b float64, _ int) {
	for k, i := range to {
		x[i] = math.FMA(a, w[k], x[i])
		h[i] = math.FMA(b, w[k], h[i])
	}
}

func prefetchGo([]byte) {}

func tileGo(m []float64, stride int, a, b []float64, scale float64, _, _ []float64) {
	size := len(a) / (Block / Strip) // of a strip
	for i := range Block {
		left := a[i/Strip*size+i%Strip:]
		for j := 0; j < Block; j += Strip {
			right := b[j/Strip*size:][:size]
			var s0, s1, s2, s3, s4, s5, s6, s7 float64 // unrolled, to stay in registers
			for k := 0; k < size; k += Strip {
				x, y := left[k], (*[Strip]float64)(right[k:])
				s0, s1, s2, s3 = math.FMA(x, y[0], s0), math.FMA(x, y[1], s1), math.FMA(x, y[2], s2), math.FMA(x, y[3], s3)
				s4, s5, s6, s7 = math.FMA(x, y[4], s4), math.FMA(x, y[5], s5), math.FMA(x, y[6], s6), math.FMA(x, y[7], s7)
			}
			out := m[i*stride+j:]
			for n, s := range [Strip]float64{s0, s1, s2, s3, s4, s5, s6, s7} {
				out[n] = math.FMA(scale, s, out[n])
			}
		}
	}
}

func transposeGo(dst, src []float64, stride int) {
	for i := range Block {
		for j, x := range src[i*stride:][:Block] {
			dst[j*stride+i] = x
		}
	}
}

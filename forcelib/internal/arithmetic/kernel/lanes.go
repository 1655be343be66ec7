package kernel

import "math"

// The kernels of this file do one small problem for each of a Team of neurons, side by side.
// A vector of m numbers for each neuron is stored as two halves, one after the other, each for Lanes neurons.
// In a half, element i of all its neurons comes before element i + 1. So no sum crosses lanes,
// and the two halves are two streams from memory, which together arrive half as fast again as one.
const (
	Lanes = 4
	Team  = 2 * Lanes
)

// Place is where element i of a neuron's vector is, if each neuron has m elements.
func Place(neuron, i, m int) int { return (neuron/Lanes*m+i)*Lanes + neuron%Lanes }

// Triangle is the number of elements that a symmetric m×m matrix keeps: row by row, up to the diagonal.
// Element (i, j) is number Triangle(i) + j.
func Triangle(m int) int { return m * (m + 1) / 2 }

// DotEach sets dst to each neuron's inner product of x and y.
func DotEach(dst *[Team]float64, x, y []float64) { active.dotEach(dst, x, y[:len(x)]) }

// UpdateEach takes a step of recursive least squares for each neuron, with its inputs r and its error e.
// A neuron's matrix is held as P − ccᵀ. The step subtracts the old c while it multiplies by r, and so reads P once:
//
//	P −= ccᵀ,  k = P r,  c = k/√(1 + r·k),  w −= c·e/√(1 + r·k)
//
// k is scratch. Every vector has the length of w.
func UpdateEach(p, c, w, r, k []float64, e *[Team]float64) {
	n := len(w)
	active.updateEach(p[:Team*Triangle(n/Team)], c[:n], w[:n/Team*Team], r[:n], k[:n], e)
}

func dotEachGo(dst *[Team]float64, x, y []float64) {
	m := len(x) / Team
	for neuron := range Team {
		sum := 0.0
		for i := range m {
			at := Place(neuron, i, m)
			sum = math.FMA(x[at], y[at], sum)
		}
		dst[neuron] = sum
	}
}

func updateEachGo(p, c, w, r, k []float64, e *[Team]float64) {
	n, size := len(w)/2, len(p)/2
	for half := range 2 {
		sweepGo(p[half*size:][:size], c[half*n:][:n], r[half*n:][:n], k[half*n:][:n])
	}
	var products [Team]float64
	dotEachGo(&products, r, k)
	m := len(w) / Team
	for neuron, product := range products {
		scale := 1 / math.Sqrt(1+product)
		gain := e[neuron] * scale
		for i := range m {
			at := Place(neuron, i, m)
			c[at] = k[at] * scale
			w[at] = math.FMA(-gain, c[at], w[at])
		}
	}
}

// sweepGo does P −= ccᵀ and k = P r for one half.
func sweepGo(p, c, r, k []float64) {
	for i := 0; i < len(c); i += Lanes {
		row := p[:i+Lanes]
		p = p[len(row):]
		for own := i; own < i+Lanes; own++ {
			minus, rate, sum := -c[own], r[own], 0.0
			for j := own - i; j < i; j += Lanes {
				x := math.FMA(minus, c[j], row[j])
				row[j] = x
				sum = math.FMA(x, r[j], sum)
				k[j] = math.FMA(x, rate, k[j])
			}
			row[own] = math.FMA(minus, c[own], row[own])
			k[own] = math.FMA(row[own], rate, sum)
		}
	}
}

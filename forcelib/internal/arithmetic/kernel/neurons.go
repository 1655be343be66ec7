package kernel

import "math"

// A Sum is the vector whose element i is Base + Σ Factors[k]·Rows[k][At+i], added up as [Combine] does.
type Sum struct {
	Rows    [][]float64
	Factors []float64
	At      int
	Base    float64
}

// A neuronKernel takes one Euler step for whole blocks of neurons. It sums their current as it goes, which so never
// leaves the registers. In flags, one word a block, it sets the bit of each neuron that reached its threshold or
// became NaN. The twins say what the constants c are. Only a model with a refractory time needs the step's number.
type neuronKernel func(v, u []float64, rows [][]float64, coef []float64, at int, base float64,
	flags []uint32, c *[8]float64, now float64)

func (step neuronKernel) run(v, u []float64, current *Sum, flags []uint32, c *[8]float64, now float64) {
	rows := current.Rows
	n := whole(rows, current.At, len(flags)*Block)
	step(v[:n], u[:n], rows, current.Factors[:len(rows)], current.At, current.Base, flags, c, now)
}

// Izhikevich steps voltages v and adaptation currents u.
func Izhikevich(v, u []float64, current *Sum, flags []uint32, c *[8]float64) {
	active.izhikevich.run(v, u, current, flags, c, 0)
}

// LIF takes step number now for voltages v, each held up to and including step u.
func LIF(v, u []float64, current *Sum, flags []uint32, c *[8]float64, now float64) {
	active.lif.run(v, u, current, flags, c, now)
}

// Theta steps phases v, and flags those that leave (−π, π) at either end.
func Theta(v []float64, current *Sum, flags []uint32, c *[8]float64) {
	active.theta.run(v, v, current, flags, c, 0)
}

// izhikevichGo sets v to (c₀v + c₁)v + c₂(I − u) + c₃ and u to c₄v + c₅u + c₆. It flags v ≥ c₇.
func izhikevichGo(v, u []float64, rows [][]float64, coef []float64, at int, base float64,
	flags []uint32, c *[8]float64, _ float64) {
	clear(flags)
	var current [Block]float64
	for lo := 0; lo < len(v); lo += Block {
		combineGo(current[:], rows, coef, at+lo, base)
		for k, in := range &current {
			i, old := lo+k, v[lo+k]
			v[i] = math.FMA(math.FMA(c[0], old, c[1]), old, math.FMA(c[2], in-u[i], c[3]))
			u[i] = math.FMA(c[4], old, math.FMA(c[5], u[i], c[6]))
			flag(flags, i, v[i], c[7])
		}
	}
}

// lifGo adds c₀(I − v) to v where u < now. It flags v ≥ c₁.
func lifGo(v, u []float64, rows [][]float64, coef []float64, at int, base float64,
	flags []uint32, c *[8]float64, now float64) {
	clear(flags)
	var current [Block]float64
	for lo := 0; lo < len(v); lo += Block {
		combineGo(current[:], rows, coef, at+lo, base)
		for k, in := range &current {
			i, old := lo+k, v[lo+k]
			leak := 0.0
			if u[i] < now {
				leak = c[0]
			}
			v[i] = math.FMA(leak, in-old, old)
			flag(flags, i, v[i], c[1])
		}
	}
}

// thetaGo adds c₂ + cos²(v/2)·(c₀I + c₁) to v. It flags |v| ≥ c₃.
func thetaGo(v, _ []float64, rows [][]float64, coef []float64, at int, base float64,
	flags []uint32, c *[8]float64, _ float64) {
	clear(flags)
	var current [Block]float64
	for lo := 0; lo < len(v); lo += Block {
		combineGo(current[:], rows, coef, at+lo, base)
		for k, in := range &current {
			i, old := lo+k, v[lo+k]
			x, p := old*old, &halfCosine
			cos := math.FMA(math.FMA(math.FMA(math.FMA(p[0], x, p[1]), x, p[2]), x, p[3]), x, p[4])
			cos = math.FMA(math.FMA(math.FMA(math.FMA(cos, x, p[5]), x, p[6]), x, p[7]), x, p[8])
			v[i] = math.FMA(cos*cos, math.FMA(c[0], in, c[1]), old+c[2])
			flag(flags, i, math.Abs(v[i]), c[3])
		}
	}
}

// halfCosine is cos(x/2) on [−π, π] as a polynomial in x², highest power first.
// It interpolates at Chebyshev points, and is good to rounding error.
var halfCosine = [9]float64{
	7.058536793539064e-19,
	-6.997403074986774e-16,
	5.096832594806629e-13,
	-2.691144306306423e-10,
	9.688120035893498e-08,
	-2.170138888884161e-05,
	0.002604166666666644,
	-0.125,
	1,
}

func flag(flags []uint32, i int, x, threshold float64) {
	if !(x < threshold) {
		flags[i/Block] |= 1 << (i % Block)
	}
}

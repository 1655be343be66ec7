package scalar

import (
	"math"
	"math/big"
)

// The polynomials of the Cephes library, for angles up to π/4.
var (
	sineSeries = []float64{
		1.58962301576546568060e-10, -2.50507477628578072866e-8, 2.75573136213857245213e-6,
		-1.98412698295895385996e-4, 8.33333333332211858878e-3, -1.66666666666666307295e-1,
	}
	cosineSeries = []float64{
		-1.13585365213876817300e-11, 2.08757008419747316778e-9, -2.75573141792967388112e-7,
		2.48015872888517045348e-5, -1.38888888888730564116e-3, 4.16666666666665929218e-2,
	}
)

// Sin is the sine of x radians.
func Sin(x float64) float64 {
	y := sineAhead(math.Abs(x), 0)
	if math.Signbit(x) {
		return -y
	}
	return y
}

// Cos is the cosine of x radians.
func Cos(x float64) float64 { return sineAhead(math.Abs(x), 1) }

// sineAhead is the sine of x ≥ 0 plus so many quarter turns.
func sineAhead(x float64, quarters int) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return math.NaN()
	}
	nearest, z := reduce(x)
	square := z * z

	quarters += nearest
	var y float64
	if quarters%2 == 0 {
		y = z + float64(z*square*polynomial(square, sineSeries))
	} else {
		y = 1 - float64(0.5*square) + float64(square*square*polynomial(square, cosineSeries))
	}
	if quarters%4 >= 2 {
		return -y
	}
	return y
}

// reduce writes x ≥ 0 as a whole number of quarter turns, which is right modulo 4, and an angle z within ±π/4.
func reduce(x float64) (quarters int, z float64) {
	// These add up to π/2. The first two are short, so that their multiples are exact.
	const (
		upper  = 2 * 7.85398125648498535156e-1
		middle = 2 * 3.77489470793079817668e-8
		lower  = 2 * 2.69515142907905952645e-15
		lowest = 8.4784276603689e-32
	)
	if x >= 1<<29 {
		return reduceLarge(x)
	}
	quarters = (int(x*(4/math.Pi)) + 1) / 2
	n := float64(quarters)
	rough := x - float64(n*upper) - float64(n*middle)
	z = rough - float64(n*lower)
	if math.Abs(z) < n*0x1p-44 { // So little is left that it needs more digits of π.
		z = math.FMA(-n, lowest, math.FMA(-n, lower, rough))
	}
	return quarters, z
}

// twoOverPi has enough bits to reduce the largest float64.
var twoOverPi, _ = new(big.Float).SetPrec(1200).SetString("0x0." +
	"a2f9836e4e441529fc2757d1f534ddc0db6295993c439041fe5163abdebbc561b7246e3a424dd2e006492eea09d1921cfe1d" +
	"eb1cb129a73ee88235f52ebb4484e99c7026b45f7e413991d639835339f49c845f8bbdf9283b1ff897ffde05980fef2f118b" +
	"5a0a6d1f6d367ecf27cb09b74f463f669e5fea2d7527bac7ebe5f17b3d0739f78a5292ea6bfb5fb11f8d5d0856033046fc7b")

// reduceLarge is slow, and seldom needed.
func reduceLarge(x float64) (quarters int, z float64) {
	turned := new(big.Float).Mul(big.NewFloat(x), twoOverPi)
	nearest, _ := new(big.Float).Add(turned, big.NewFloat(0.5)).Int(nil)
	turned.Sub(turned, new(big.Float).SetInt(nearest))
	z, _ = turned.Quo(turned, twoOverPi).Float64()
	return int(2*nearest.Bit(1) + nearest.Bit(0)), z
}

package scalar

import "math"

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
	// These add up to π/2. The first two are short, so that their multiples are exact.
	const (
		upper  = 2 * 7.85398125648498535156e-1
		middle = 2 * 3.77489470793079817668e-8
		lower  = 2 * 2.69515142907905952645e-15
	)
	if !(x < 1<<29) {
		x = math.Mod(x, 2*math.Pi) // This errs by less than the rounding of x itself.
		if math.IsNaN(x) {
			return x
		}
	}
	nearest := (int(x*(4/math.Pi)) + 1) / 2
	n := float64(nearest)
	z := x - float64(n*upper) - float64(n*middle) - float64(n*lower)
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

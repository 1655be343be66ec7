// Package scalar has elementary functions and random numbers whose bits are the same on every processor.
//
// Package math does not promise that: some of its functions are in assembly, and in the others the compiler
// fuses a multiplication with an addition wherever the processor can. Here each rounding is written down.
// math.FMA rounds once, and a product inside float64(…) is rounded before it is used.
//
// The methods are the published ones that Go uses, so on ordinary arguments the bits are those of
// Go 1.26 on an amd64 processor with AVX2. Log1p differs, and so do Pow and a sine or cosine that is all but 0,
// which are more accurate.
// Functions with one right answer, such as math.Sqrt, Floor, Mod and Ldexp, need no copy here.
package scalar

import "math"

// polynomial has these coefficients, highest power first. It fuses nothing.
func polynomial(x float64, coefficients []float64) float64 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = float64(sum*x) + c
	}
	return sum
}

// Exp is eˣ, by Shibata's method (2010). With x = k·ln 2 + 16r, it sums the series of eʳ − 1 and doubles r four times.
func Exp(x float64) float64 {
	const (
		ln2Upper = 0.69314718055966295651160180568695068359375
		ln2Lower = math.Ln2 - ln2Upper
	)
	if math.IsNaN(x) {
		return x
	}
	x = min(max(x, -746), 710) // Beyond these, the result is 0 or +Inf anyway.
	k := math.RoundToEven(x * math.Log2E)
	r := math.FMA(k, -ln2Lower, math.FMA(k, -ln2Upper, x)) / 16

	sum := math.FMA(1.0/40320, r, 1.0/5040)
	sum = math.FMA(sum, r, 1.0/720)
	sum = math.FMA(sum, r, 1.0/120)
	sum = math.FMA(sum, r, 1.0/24)
	sum = math.FMA(sum, r, 1.0/6)
	sum = math.FMA(sum, r, 1.0/2)
	y := float64(r * math.FMA(sum, r, 1))
	for range 3 {
		y = float64(y * (y + 2))
	}
	y = math.FMA(y, y+2, 1)

	// 2ᵏ itself may be out of range, so it comes as two factors.
	half := int(k) >> 1
	return float64(y * powerOfTwo(half) * powerOfTwo(int(k)-half))
}

func powerOfTwo(n int) float64 { return math.Float64frombits(uint64(1023+n) << 52) }

// The coefficients of FreeBSD's logarithm, taken alternately.
var (
	logOdd  = []float64{0.1479819860511658591, 0.1818357216161805012, 0.2857142874366239149, 0.6666666666666735130}
	logEven = []float64{0.1531383769920937332, 0.2222219843214978396, 0.3999999999940941908}
)

// Log is the natural logarithm. With x = 2ᵏ(1 + f), it sums a series in s = f/(2 + f).
func Log(x float64) float64 {
	const (
		ln2Upper = 6.93147180369123816490e-01
		ln2Lower = 1.90821492927058770002e-10
	)
	if !(x > 0) || math.IsInf(x, 1) {
		return math.Log(x) // NaN or an infinity
	}
	mantissa, exponent := math.Frexp(x)
	if mantissa <= math.Sqrt2/2 {
		mantissa, exponent = float64(2*mantissa), exponent-1
	}
	f, k := mantissa-1, float64(exponent)
	s := f / (2 + f)
	s2 := s * s
	s4 := s2 * s2
	series := float64(s2*polynomial(s4, logOdd)) + float64(s4*polynomial(s4, logEven))
	halfSquare := float64(0.5 * f * f)
	small := float64(s*(halfSquare+series)) + float64(k*ln2Lower)
	return float64(k*ln2Upper) - (halfSquare - small - f)
}

// Log1p is ln(1 + x) for a finite x, accurate near 0 too. The factor undoes the rounding of the sum.
func Log1p(x float64) float64 {
	sum := 1 + float64(x)
	if sum == 1 {
		return x
	}
	return float64(Log(sum) * (x / (sum - 1)))
}

// The rational function of the Cephes library for tanh near 0.
var (
	tanhAbove = []float64{-9.64399179425052238628e-1, -9.92877231001918586564e1, -1.61468768441708447952e3}
	tanhBelow = []float64{1, 1.12811678491632931402e2, 2.23548839060100448583e3, 4.84406305325125486048e3}
)

// Tanh is the hyperbolic tangent.
func Tanh(x float64) float64 {
	size := math.Abs(x)
	if size >= 0.625 {
		return math.Copysign(1-2/(Exp(2*size)+1), x)
	}
	square := size * size
	return math.Copysign(size+size*square*polynomial(square, tanhAbove)/polynomial(square, tanhBelow), x)
}

package scalar

import "math"

// Pow is xʸ, with the special cases of math.Pow. The whole part of y is done by repeated squaring.
func Pow(x, y float64) float64 {
	whole := math.Round(y)
	part := y - whole
	ordinary := x != 0 && math.Abs(x) <= math.MaxFloat64 && math.Abs(y) < 1<<63 && (x > 0 || part == 0)
	if !ordinary || math.Abs(y) == 0.5 {
		return math.Pow(x, y) // In these cases it at most divides or takes a square root.
	}
	square := wideOf(x, 0, 0)
	if whole < 0 {
		inverse := 1 / square.upper
		square = wideOf(inverse, math.FMA(-inverse, square.upper, 1)*inverse, -square.twos)
	}
	result := wide{upper: 1}
	if part != 0 {
		result = smallPower(x, part)
	}
	for n := int64(math.Abs(whole)); n > 0; n /= 2 {
		if n%2 == 1 {
			result = result.times(square)
		}
		if n > 1 {
			square = square.times(square)
		}
	}
	return math.Ldexp(result.upper, result.twos)
}

// WholePow is xⁿ. It is less accurate than [Pow], but has the bits of math.Pow, with which saved networks were trained.
// For a whole exponent math.Pow only multiplies and divides, and so is the same everywhere.
func WholePow(x float64, n int64) float64 { return math.Pow(x, float64(n)) }

// smallPower is xʸ for y within ±½. The power of two in x is raised apart, so that Exp gets a small argument.
func smallPower(x, y float64) wide {
	mantissa, exponent := math.Frexp(x)
	k := float64(exponent)
	twos := math.Round(k * y)
	return wide{upper: Exp(math.FMA(y, Log(mantissa), math.FMA(k, y, -twos)*math.Ln2)), twos: int(twos)}
}

// A wide number is (upper + lower)·2^twos. It has twice the digits of a float64, and overflows only at the end.
type wide struct {
	upper, lower float64
	twos         int
}

// wideOf brings upper between ½ and 1 in size, with lower below its last bit.
func wideOf(upper, lower float64, twos int) wide {
	sum := float64(upper) + float64(lower)
	rest := float64(upper) - sum + float64(lower)
	mantissa, exponent := math.Frexp(sum)
	return wide{mantissa, math.Ldexp(rest, -exponent), min(max(twos+exponent, -1<<14), 1<<14)}
}

func (a wide) times(b wide) wide {
	product := float64(a.upper * b.upper)
	rest := math.FMA(a.upper, b.upper, -product)
	return wideOf(product, math.FMA(a.upper, b.lower, math.FMA(a.lower, b.upper, rest)), a.twos+b.twos)
}

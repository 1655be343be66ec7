package kernel

import "math"

// AddNoise adds independent normal numbers of the given deviation to whole blocks of a current.
// Each depends only on the key and on its place, counted so that current[0] is at first, the start of a block.
// Keys must look random: consecutive ones will not do.
func AddNoise(current []float64, deviation float64, key uint64, first int) {
	active.addNoise(current[:Pad(len(current))], deviation, key, first)
}

// addNoiseGo is the method of Box and Muller: two hashes give a point in the plane, whose coordinates are normal.
// Of each eight places, numbers j and j + 4 get the point of hashes 2j and 2j + 1.
func addNoiseGo(current []float64, deviation float64, key uint64, first int) {
	for at := 0; at < len(current); at += 8 {
		for j := range 4 {
			counter := uint32(first + at + 2*j)
			radius := deviation * normalRadius(hash(counter, key))

			// The top bit picks a half of the plane, and the others an angle in it, from −π/2 to π/2.
			bits := hash(counter+1, key)
			if bits>>31 == 1 {
				radius = -radius
			}
			angle := math.Float64frombits(oneBits|uint64(bits<<1)<<20) - 1.5
			square := angle * angle
			current[at+j] = math.FMA(radius, horner(cosPi[:], square), current[at+j])
			current[at+j+4] = math.FMA(radius*angle, horner(sinPi[:], square), current[at+j+4])
		}
	}
}

// hash scrambles a counter in three rounds. The shifts and factors are those of Chris Wellons's triple32.
func hash(x uint32, key uint64) uint32 {
	x ^= uint32(key)
	x = (x ^ x>>17) * 0xed5ad4bb
	x ^= uint32(key >> 32)
	x = (x ^ x>>11) * 0xac4c1b51
	x = (x ^ x>>15) * 0x31848bab
	return x ^ x>>14
}

const (
	oneBits      = 1023 << 52 // the float64 1
	mantissaBits = 1<<52 - 1
)

// normalRadius is √(−2 ln u) for u = (bits + ½)/2³², and so at most 6.77.
// It writes u as (1 + t/2)/2ⁿ, with t from −1 to 0, so that both terms under the root are positive.
func normalRadius(bits uint32) float64 {
	scaled := math.Float64bits(float64(bits) + 0.5)
	n := 1023 + 31 - float64(scaled>>52)
	t := math.Float64frombits(oneBits|scaled&mantissaBits) - 2
	return math.Sqrt(math.FMA(n, 2*math.Ln2, t*horner(logarithm[:], t)))
}

func horner(coefficients []float64, x float64) float64 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = math.FMA(sum, x, c)
	}
	return sum
}

// These polynomials interpolate at Chebyshev points, and are good to 3·10⁻⁷. The highest power comes first.
var (
	// logarithm is −2 ln(1 + t/2)/t, for t from −1 to 0.
	logarithm = [8]float64{
		0.009051672097484698, 0.016188109155734764, 0.02358088812235337, -0.003022378570697981,
		0.033809629294507815, -0.08300170741729704, 0.2500160862007376, -0.9999998738730528,
	}
	// sinPi and cosPi are sin(πa)/a and cos(πa) as polynomials in a², for a from −½ to ½.
	sinPi = [5]float64{
		0.07765591224331467, -0.5982904112667203, 2.550077386526186, -5.167710076668165, 3.1415926400772016,
	}
	cosPi = [5]float64{
		0.21968242357146, -1.3318729727851486, 4.058410790762133, -4.934792802489427, 0.999999953027512,
	}
)

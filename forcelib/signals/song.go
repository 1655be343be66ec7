package signals

import (
	"math"

	"example.org/spikeforce/forcelib/internal/arithmetic/scalar"
)

// GeneratedSong returns 4.5 s of synthetic birdsong, to stand in for a
// recording. No bird sang it: it is a row of harmonic stacks and sweeps at
// about a zebra finch's pitches and pace, no two of them alike.
func GeneratedSong() Sound {
	const (
		rate      = 22050
		syllables = 25
		slot      = rate * 180 / 1000 // samples from one syllable to the next
	)
	song := Sound{rate, 1, make([]float64, syllables*slot)}
	for s := range syllables {
		// Multiples of an irrational number spread evenly and never repeat.
		pick := func(prime, lo, hi float64) float64 {
			return lo + float64((hi-lo)*math.Mod(float64(s+1)*math.Sqrt(prime), 1))
		}
		length := int(pick(2, 0.4, 0.85) * slot)
		pitch, sweep := pick(3, 500, 1300), pick(5, -0.3, 0.2) // Hz; its change as a fraction
		formant, loudness := pick(7, 2500, 5500), pick(11, 0.5, 1)
		start, phase := s*slot+(slot-length)/2, 0.0
		for i := range length {
			u := float64(i) / float64(length)
			hz := pitch * (1 + float64(sweep*u))
			phase += 2 * math.Pi * hz / rate
			envelope := loudness * math.Sqrt(scalar.Sin(math.Pi*u))
			for h := 1.0; h*hz < SpectrogramTop; h++ {
				off := (float64(h*hz) - formant) / 1500
				song.Values[start+i] += float64(envelope * scalar.Exp(-off*off) * scalar.Sin(h*phase))
			}
		}
	}
	return song.levelled()
}

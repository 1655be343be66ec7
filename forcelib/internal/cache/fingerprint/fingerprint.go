// Package fingerprint hashes parameters and signals. The cache, sweeps and checkpoints all name a run with it.
//
// It finds fields by reflection, so a new field counts without a change here. Fields count by name, and not
// while they are zero, so a new field also leaves the names in older checkpoints as they were.
package fingerprint

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"math"
	"time"
)

// A Signal is a forcelib.Signal.
type Signal interface {
	Dim() int
	At(t float64, dst []float64)
}

// A Hash is a SHA-256 of all that has been given to it.
type Hash struct {
	*bufio.Writer
	sum hash.Hash
}

// New is an empty hash.
func New() Hash {
	sum := sha256.New()
	return Hash{bufio.NewWriter(sum), sum}
}

// Sum is the hash so far.
func (h Hash) Sum() [sha256.Size]byte {
	h.Flush()
	return [sha256.Size]byte(h.sum.Sum(nil))
}

// Number hashes x.
func (h Hash) Number(x uint64) {
	if h.Available() < 8 {
		h.Flush()
	}
	h.Write(binary.LittleEndian.AppendUint64(h.AvailableBuffer(), x))
}

// Float hashes every bit of x.
func (h Hash) Float(x float64) { h.Number(math.Float64bits(x)) }

// Text hashes each text with its length.
func (h Hash) Text(texts ...string) {
	for _, text := range texts {
		h.Number(uint64(len(text)))
		h.WriteString(text)
	}
}

// Add hashes the sum of another hash.
func (h Hash) Add(other Hash) {
	sum := other.Sum()
	h.Write(sum[:])
}

// Samples hashes a signal at first, and then at intervals of every, up to and including last.
// It returns the time of the sample that would come next.
func (h Hash) Samples(s Signal, first, last, every time.Duration) (next time.Duration) {
	values := make([]float64, s.Dim())
	for next = first; next <= last; next += every {
		s.At(next.Seconds(), values)
		for i, x := range values {
			if math.Float64bits(x) != 0 { // Wide inputs are mostly zeros.
				h.Number(uint64(i))
				h.Float(x)
			}
		}
		h.Number(math.MaxUint64)
	}
	return next
}

package synapses

import (
	"cmp"
	"slices"

	"example.org/spikeforce/forcelib/internal/arithmetic/matrix"
	"example.org/spikeforce/forcelib/internal/engine/part"
)

// bandSize is how many receivers make a band. A receiver is stored as its place in its band, in 16 bits.
const bandSize = 1 << 16

// Sparse holds weights by sender, and then by band. Most networks have a single band.
// With g = sender·bands + band, the weights of group g are those from first[g] up to first[g+1].
type Sparse struct {
	size, bands int
	first       []int64
	to          []uint16 // rising within each group
	weight      []float64
}

// NewSparse is the weights among size neurons that list gives to add, in order of sender and then of receiver.
// It makes room for the expected number at once.
func NewSparse(size, expected int, list func(add func(from, to int, weight float64))) *Sparse {
	w := &Sparse{size: size, bands: (size + bandSize - 1) / bandSize}
	w.first = make([]int64, size*w.bands+1)
	w.allocate(0, expected)
	list(func(from, to int, weight float64) {
		w.to = append(w.to, uint16(to%bandSize))
		w.weight = append(w.weight, weight)
		w.first[from*w.bands+to/bandSize+1]++
	})
	for g := range size * w.bands {
		w.first[g+1] += w.first[g]
	}
	return w
}

// Empty is no weights among size neurons.
func Empty(size int) *Sparse { return NewSparse(size, 0, func(func(int, int, float64)) {}) }

func (w *Sparse) allocate(length, capacity int) {
	w.to = make([]uint16, length, capacity)
	w.weight = make([]float64, length, capacity)
	matrix.HugePages(w.to[:capacity])
	matrix.HugePages(w.weight[:capacity])
}

// Each visits every weight, in order of sender and then of receiver. The visitor may change the weight.
func (w *Sparse) Each(visit func(from, to int, weight *float64)) {
	for g := range w.size * w.bands {
		from, base := g/w.bands, g%w.bands*bandSize
		for k := w.first[g]; k < w.first[g+1]; k++ {
			visit(from, base+int(w.to[k]), &w.weight[k])
		}
	}
}

// full reports whether every neuron sends to every neuron.
func (w *Sparse) full() bool { return len(w.to) == w.size*w.size }

// A reach is the weights that end in one shard and one band.
type reach struct {
	base   int        // the band's first neuron
	bounds [][2]int64 // for each sender, where those weights begin and end
}

func (w *Sparse) reaches(shard part.Shard) []reach {
	var all []reach
	for band := shard.Lo / bandSize; band*bandSize < shard.Hi; band++ {
		r := reach{band * bandSize, make([][2]int64, w.size)}
		for from := range r.bounds {
			group := from*w.bands + band
			r.bounds[from] = [2]int64{w.search(group, shard.Lo-r.base), w.search(group, shard.Hi-r.base)}
		}
		all = append(all, r)
	}
	return all
}

// search finds the first weight in a group whose receiver is at this place in the band, or later.
func (w *Sparse) search(group, place int) int64 {
	receivers := w.to[w.first[group]:w.first[group+1]]
	k, _ := slices.BinarySearchFunc(receivers, place, func(to uint16, place int) int {
		return cmp.Compare(int(to), place)
	})
	return w.first[group] + int64(k)
}

// valid reports whether all indices are in order and in bounds.
func (w *Sparse) valid() bool {
	groups := w.size * w.bands
	if w.first[0] != 0 || !slices.IsSorted(w.first) || w.first[groups] != int64(len(w.to)) {
		return false
	}
	for g := range groups {
		receivers := w.to[w.first[g]:w.first[g+1]]
		if len(receivers) == 0 {
			continue
		}
		last := g%w.bands*bandSize + int(receivers[len(receivers)-1])
		if !slices.IsSorted(receivers) || last >= w.size {
			return false
		}
	}
	return true
}

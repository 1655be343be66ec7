// Package kernel holds the engine's vector loops.
//
// Each kernel is defined by its Go twin, whose name ends in Go. The assembly, which
// gen writes for AVX2, AVX-512 and NEON, does the same operations in the same order
// with the same fused multiply-adds, so every tier gives the same bits.
// The functions here check lengths and give the twins whatever is left over
// after the last whole Block.
package kernel

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel
//go:generate go run -C gen ./neon

import (
	"fmt"
	"os"
	"strings"
	"unsafe"
)

// Block is the number of elements that the assembly takes at a time.
const Block = 32

// Pad rounds n up to whole blocks.
func Pad(n int) int { return (n + Block - 1) &^ (Block - 1) }

// A tier is the kernels for one instruction set.
type tier struct {
	name       string
	combine    func(dst []float64, rows [][]float64, coef []float64, at int, base float64)
	addRows    func(dst []float64, rows [][]float64, coef []float64, at int)
	addRows2   func(x, h []float64, rows [][]float64, a, b []float64, at int)
	dot        func(x, y []float64) float64
	scatter    func(x, h []float64, to []uint16, w []float64, a, b float64, next int)
	prefetch   func(bytes []byte)
	tile       func(m []float64, stride int, a, b []float64, scale float64, next, mirror []float64)
	transpose  func(dst, src []float64, stride int)
	izhikevich neuronKernel
	lif        neuronKernel
	theta      neuronKernel
	addNoise   func(current []float64, deviation float64, key uint64, first int)
	dotEach    func(dst *[Team]float64, x, y []float64)
	updateEach func(p, c, w, r, k []float64, e *[Team]float64)
	run        func(code []Instruction, rows [][]float64, long, at int, marks []uint32, dt float64)
}

var (
	tiers   = append(vectorTiers(), portable) // those this processor runs, best first
	active  = tiers[0]
	refusal = Use(os.Getenv("FORCE_KERNEL"))
)

// Tiers names the tiers that this processor can run, best first.
func Tiers() []string {
	var names []string
	for _, t := range tiers {
		names = append(names, t.name)
	}
	return names
}

// Active names the tier in use. The error says why FORCE_KERNEL was not obeyed.
func Active() (string, error) { return active.name, refusal }

// Use switches to the named tier, or for "" to the best. No kernel may be running.
func Use(name string) error {
	for _, t := range tiers {
		if name == t.name || name == "" {
			active = t
			return nil
		}
	}
	return fmt.Errorf("FORCE_KERNEL is %q, but this processor runs only %s", name, strings.Join(Tiers(), ", "))
}

// streams is how many rows are read side by side: hardware prefetchers follow only so many.
const streams = 8

// whole checks that rows reach to at+n, and rounds n down to whole blocks.
func whole(rows [][]float64, at, n int) int {
	for _, row := range rows {
		_ = row[at : at+n]
	}
	return n &^ (Block - 1)
}

// Combine sets dst[i] = base + Σ coef[k]·rows[k][at+i]. dst may be that part of rows[0].
func Combine(dst []float64, base float64, rows [][]float64, coef []float64, at int) {
	k := min(len(rows), streams)
	n := whole(rows[:k], at, len(dst))
	active.combine(dst[:n], rows[:k], coef[:k], at, base)
	if n < len(dst) {
		combineGo(dst[n:], rows[:k], coef, at+n, base)
	}
	if k < len(rows) {
		AddRows(dst, rows[k:], coef[k:], at)
	}
}

// AddRows adds Σ coef[k]·rows[k][at+i] to dst[i].
func AddRows(dst []float64, rows [][]float64, coef []float64, at int) {
	n := whole(rows, at, len(dst))
	for lo := 0; lo < len(rows); lo += streams {
		hi := min(lo+streams, len(rows))
		active.addRows(dst[:n], rows[lo:hi], coef[lo:hi], at)
	}
	addRowsGo(dst[n:], rows, coef, at+n)
}

// AddRows2 is AddRows to x with a and to h with b, reading the rows once.
func AddRows2(x, h []float64, rows [][]float64, a, b []float64, at int) {
	n := whole(rows, at, len(x))
	for lo := 0; lo < len(rows); lo += streams {
		hi := min(lo+streams, len(rows))
		active.addRows2(x[:n], h[:n], rows[lo:hi], a[lo:hi], b[lo:hi], at)
	}
	addRows2Go(x[n:], h[n:], rows, a, b, at+n)
}

// Dot is the inner product of x and y.
func Dot(x, y []float64) float64 {
	n := len(x) &^ (Block - 1)
	return active.dot(x[:n], y[:n]) + dotGo(x[n:], y[n:])
}

// Scatter adds a·w[k] to x[to[k]] and b·w[k] to h[to[k]].
// The caller vouches for the indices: the assembly does not check them.
// Meanwhile the list that starts next elements after this one is brought into the cache.
func Scatter(x, h []float64, to []uint16, w []float64, a, b float64, next int) {
	active.scatter(x, h, to, w[:len(to)], a, b, next)
}

// Prefetch starts to bring x into the cache.
func Prefetch[T any](x []T) {
	if len(x) > 0 {
		active.prefetch(unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), len(x)*int(unsafe.Sizeof(x[0]))))
	}
}

// PrefetchAll is Prefetch for a struct. What another core has just written arrives much sooner
// if it is all asked for at once, than if each cache line is found through the one before.
func PrefetchAll[T any](x *T) { Prefetch(unsafe.Slice(x, 1)) }

// Strip is the width of the strips that Tile's factors are packed in.
const Strip = 8

// Tile adds scale·Σ aₖbₖᵀ to the Block×Block square at the start of m, whose rows
// are stride apart. With K terms, element i of aₖ is a[(i/Strip·K + k)·Strip + i%Strip].
// Meanwhile the squares at the start of next and of mirror are brought into the cache.
func Tile(m []float64, stride int, a, b []float64, scale float64, next, mirror []float64) {
	if len(a) > 0 {
		active.tile(square(m, stride), stride, a, b[:len(a)], scale, next, mirror)
	}
}

// Transpose copies the Block×Block square at the start of src to dst, transposed.
func Transpose(dst, src []float64, stride int) {
	active.transpose(square(dst, stride), square(src, stride), stride)
}

func square(m []float64, stride int) []float64 { return m[:(Block-1)*stride+Block] }

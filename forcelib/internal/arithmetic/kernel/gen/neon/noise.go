package main

import (
	"math"
	"slices"
)

// twice has x in both halves of a lane.
func twice(x uint64) uint64 { return x<<32 | x }

// addNoise takes sixteen places as four vectors of four hashes. In each 64-bit lane the
// lower hash gives a radius and the upper one an angle.
func addNoise() {
	const group, places = 4, 16
	routine("addNoise", "(current []float64, deviation float64, key uint64, first int)", func() {
		current, deviation := base("current"), parameter("deviation")
		keys, key := newVectors(2), word("key")
		emit("VDUP %v, V%d.S4", key, keys[0])
		emit("LSR $32, %v", key)
		emit("VDUP %v, V%d.S4", key, keys[1])

		counters := newVectors(group)
		scope(func() {
			first, lane := newVectors(1), newVectors(lanes)
			emit("VDUP %v, V%d.S4", word("first"), first[0])
			zip[0](counters[:1], lane[:1].fill(1<<32), lane[1:].fill(3<<32|2))
			add32(counters[:1], counters, first)
			for k := 1; k < group; k++ {
				withBits(add32, counters[k:k+1], counters[k-1:], twice(4))
			}
		})
		loop(length("current"), places, func() {
			hashes := hash(counters, keys)
			radius := normalRadius(hashes)
			multiply(radius, radius, deviation)
			addPoints(current, radius, hashes)
			withBits(add32, counters, counters, twice(places))
			skip(places, current)
		})
	})
}

func hash(counters, keys vectors) vectors {
	x := newVectors(len(counters))
	fold := func(shift int) {
		scope(func() {
			upper := newVectors(len(x))
			shiftRight32(upper, x, shift)
			xor(x, x, upper)
		})
	}
	xor(x, counters, keys[:1])
	fold(17)
	withBits(multiply32, x, x, twice(0xed5ad4bb))
	xor(x, x, keys[1:])
	fold(11)
	withBits(multiply32, x, x, twice(0xac4c1b51))
	fold(15)
	withBits(multiply32, x, x, twice(0x31848bab))
	fold(14)
	return x
}

func normalRadius(hashes vectors) vectors {
	radius := newVectors(len(hashes))
	scope(func() {
		t, n := newVectors(len(hashes)), newVectors(len(hashes))
		withBits(and, t, hashes, 1<<32-1)
		toFloat(t, t, t)
		withNumber(add, t, t, 0.5)
		shiftRight(n, t, 52)
		toFloat(n, n, n)
		subtract(n, number(1023+31), n)
		withBits(and, t, t, 1<<52-1)
		withNumber(or, t, t, 1)
		withNumber(subtract, t, t, 2)
		multiply(radius, t, polynomial("logarithm", 8, t))
		withNumber(addProduct, radius, n, 2*math.Ln2)
		squareRoot(radius, radius, radius)
	})
	return radius
}

// addPoints adds four cosines and then four sines to each eight places of the current.
func addPoints(current register, radius, hashes vectors) {
	x, angle := newVectors(len(hashes)), hashes
	withBits(and, x, hashes, 1<<63)
	xor(radius, radius, x)
	withBits(and, angle, hashes, (1<<31-1)<<32)
	shiftRight(angle, angle, 11)
	withNumber(or, angle, angle, 1)
	withNumber(subtract, angle, angle, 1.5)
	multiply(x, angle, angle)
	multiply(angle, radius, angle)
	addAt := func(n int, name string, factor vectors) {
		scope(func() {
			y := polynomial(name, 5, x)
			first, second := newVectors(2).load(current, n), newVectors(2).load(current, n+8)
			addProduct(slices.Concat(first, second), factor, y)
			first.store(current, n)
			second.store(current, n+8)
		})
	}
	addAt(0, "cosPi", radius)
	addAt(4, "sinPi", angle)
}

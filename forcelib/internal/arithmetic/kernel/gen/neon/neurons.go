package main

// A population is the arguments of a neuron kernel.
type population struct {
	v, u register
	c    []vectors
}

// A stepper advances a group of neurons, from number n of a block on, and may overwrite their current.
// It returns the values to compare with the last constant.
type stepper func(current vectors, n int) vectors

// neurons writes a neuron kernel that has so many constants, and steps so many vectors at a time.
func neurons(name string, constants, group int, prepare func(p population) stepper) {
	const signature = "(v, u []float64, rows [][]float64, coef []float64, at int, base float64, " +
		"flags []uint32, c *[8]float64, now float64)"
	routine(name, signature, func() {
		p, c := population{v: base("v"), u: base("u")}, word("c")
		for range constants {
			p.c = append(p.c, newVectors(1).spread(c))
		}
		rows, flags, step := newRowSum("coef"), base("flags"), prepare(p)
		loop(length("v"), block, func() {
			current := rows.nextBlock()
			current.inGroups(group, func(x vectors, n int) { greater(x, p.c[constants-1], step(x, n)) })
			bits := pack(current)
			emit("MVNW %v, %[1]v", bits) // Those that are not below their threshold are flagged.
			emit("MOVW.P %v, 4(%v)", bits, flags)
			skip(block, p.v, p.u)
		})
	})
}

// pack turns a block of comparisons into one bit each. It narrows them to bytes, and adds up each eight's weights.
func pack(masks vectors) register {
	for len(masks) > 2 {
		for k := range len(masks) / 2 {
			evenBytes(masks[k:k+1], masks[2*k:], masks[2*k+1:])
		}
		masks = masks[:len(masks)/2]
	}
	withBits(and, masks, masks, 0x8040201008040201)
	sum := masks[:1]
	addBytePairs(sum, sum, masks[1:])
	addBytePairs(sum, sum, sum)
	addBytePairs(sum, sum, sum)
	bits := newRegister()
	emit("VMOV V%d.S[0], %v", sum[0], bits)
	return bits
}

func izhikevich() {
	const group = 2
	neurons("izhikevich", 8, group, func(p population) stepper {
		return func(current vectors, n int) vectors {
			v, u := newVectors(group).load(p.v, n), newVectors(group).load(p.u, n)
			next, x := newVectors(group), newVectors(group)
			subtract(current, current, u)
			fma(next, p.c[2], current, p.c[3])
			fma(x, p.c[0], v, p.c[1])
			addProduct(next, x, v)
			next.store(p.v, n)
			fma(x, p.c[5], u, p.c[6])
			addProduct(x, p.c[4], v)
			x.store(p.u, n)
			return next
		}
	})
}

func lif() {
	const group = 4
	neurons("lif", 2, group, func(p population) stepper {
		now := parameter("now")
		return func(current vectors, n int) vectors {
			v, leak := newVectors(group).load(p.v, n), newVectors(group).load(p.u, n)
			greater(leak, now, leak)
			and(leak, leak, p.c[0])
			subtract(current, current, v)
			addProduct(v, leak, current)
			v.store(p.v, n)
			return v
		}
	})
}

func theta() {
	const group = 4
	neurons("theta", 4, group, func(p population) stepper {
		return func(current vectors, n int) vectors {
			x := newVectors(group).load(p.v, n)
			multiply(x, x, x)
			cos := polynomial("halfCosine", 9, x)
			multiply(cos, cos, cos)
			fma(x, p.c[0], current, p.c[1])
			v := current.load(p.v, n)
			add(v, v, p.c[2])
			addProduct(v, cos, x)
			v.store(p.v, n)
			absolute(v, v, v)
			return v
		}
	})
}

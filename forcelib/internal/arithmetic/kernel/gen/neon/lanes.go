package main

const (
	team     = 8 // kernel.Team
	halfTeam = 4 // kernel.Lanes
)

// halves points to the same element in both halves of a team's vector.
type halves [2]register

// halvesOf splits a parameter. Its length is even, so four bytes for each element reach the middle.
func halvesOf(slice string) halves {
	first, second := base(slice), length(slice)
	emit("ADD %v<<2, %v, %[1]v", second, first)
	return halves{first, second}
}

// load is the element for each neuron of the team.
func (h halves) load() vectors {
	x := newVectors(team / lanes)
	x[:halfTeam/lanes].load(h[0], 0)
	x[halfTeam/lanes:].load(h[1], 0)
	return x
}

func (h halves) store(x vectors) {
	x[:halfTeam/lanes].store(h[0], 0)
	x[halfTeam/lanes:].store(h[1], 0)
}

// advance moves on to the next element.
func advance(all ...halves) {
	for _, h := range all {
		skip(halfTeam, h[:]...)
	}
}

// dots is each neuron's inner product of two parameters.
func dots(first, second string) vectors {
	sums := zeros(team / lanes)
	scope(func() {
		x, y := halvesOf(first), halvesOf(second)
		loop(length(first), team, func() {
			addProduct(sums, x.load(), y.load())
			advance(x, y)
		})
	})
	return sums
}

func dotEach() {
	routine("dotEach", "(dst *[8]float64, x, y []float64)", func() { dots("x", "y").store(word("dst"), 0) })
}

func updateEach() {
	routine("updateEach", "(p, c, w, r, k []float64, e *[8]float64)", func() {
		scope(sweep)

		scales, one := dots("r", "k"), number(1)
		add(scales, scales, one)
		squareRoot(scales, scales, scales)
		divide(scales, one, scales)
		gains := newVectors(team/lanes).load(word("e"), 0)
		multiply(gains, gains, scales)

		c, w, k := halvesOf("c"), halvesOf("w"), halvesOf("k")
		loop(length("w"), team, func() {
			x, weights := k.load(), w.load()
			multiply(x, x, scales)
			c.store(x)
			subtractProduct(weights, gains, x)
			w.store(weights)
			advance(c, w, k)
		})
	})
}

// sweep does P −= ccᵀ and k = P r, row by row.
func sweep() {
	p, rowC, rowR, row := halvesOf("p"), halvesOf("c"), halvesOf("r"), integer("$0")
	loop(length("w"), team, func() {
		own, rate, sum := rowC.load(), rowR.load(), zeros(team/lanes)
		// downdate changes the next element of P, and adds its term to the row's sum.
		downdate := func(c, r vectors) vectors {
			x := p.load()
			subtractProduct(x, own, c)
			p.store(x)
			addProduct(sum, x, r)
			advance(p)
			return x
		}
		c, r, k := halvesOf("c"), halvesOf("r"), halvesOf("k")
		loop(copyOf(row), 1, func() {
			x, old := downdate(c.load(), r.load()), k.load()
			addProduct(old, x, rate)
			k.store(old)
			advance(c, r, k)
		})
		downdate(own, rate)
		k.store(sum)
		advance(rowC, rowR)
		emit("ADD $1, %v", row)
	})
}

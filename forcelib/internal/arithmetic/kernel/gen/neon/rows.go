package main

// A rowSum is the parameters that describe a sum of rows: one list of coefficients for each result.
type rowSum struct {
	rows, count, at register
	coefs           []register
}

func newRowSum(coefs ...string) rowSum {
	s := rowSum{rows: base("rows"), count: length("rows"), at: word("at")}
	for _, name := range coefs {
		s.coefs = append(s.coefs, base(name))
	}
	return s
}

// addTo adds the next piece of all rows to the sums, which stay in registers meanwhile.
func (s rowSum) addTo(sums ...vectors) {
	scope(func() {
		header := copyOf(s.rows)
		var coefs []register
		for _, coef := range s.coefs {
			coefs = append(coefs, copyOf(coef))
		}
		loop(copyOf(s.count), 1, func() {
			row, c := newRegister(), newVectors(len(sums))
			emit("MOVD.P 24(%v), %v", header, row) // A slice takes three words.
			skipBy(s.at, row)
			for o, coef := range coefs {
				c[o : o+1].spread(coef)
			}
			x := newVectors(4)
			for k := 0; k < len(sums[0]); k += len(x) {
				x.load(row, k*lanes)
				for o, sum := range sums {
					addProduct(sum[k:k+len(x)], x, c[o:o+1])
				}
			}
		})
	})
	emit("ADD $%d, %v", len(sums[0])*lanes, s.at)
}

// nextBlock is the next block of a single sum, begun at the parameter base.
func (s rowSum) nextBlock() vectors {
	sum := newVectors(block / lanes)
	scope(func() { move(sum, parameter("base")) })
	s.addTo(sum)
	return sum
}

func combine() {
	routine("combine", "(dst []float64, rows [][]float64, coef []float64, at int, base float64)", func() {
		dst, rows := base("dst"), newRowSum("coef")
		loop(length("dst"), block, func() {
			rows.nextBlock().store(dst, 0)
			skip(block, dst)
		})
	})
}

func addRows() {
	routine("addRows", "(dst []float64, rows [][]float64, coef []float64, at int)", func() {
		dst, rows := base("dst"), newRowSum("coef")
		loop(length("dst"), block, func() {
			sum := newVectors(block/lanes).load(dst, 0)
			rows.addTo(sum)
			sum.store(dst, 0)
			skip(block, dst)
		})
	})
}

func addRows2() {
	const piece = block / 2
	routine("addRows2", "(x, h []float64, rows [][]float64, a, b []float64, at int)", func() {
		x, h, rows := base("x"), base("h"), newRowSum("a", "b")
		loop(length("x"), piece, func() {
			first, second := newVectors(piece/lanes).load(x, 0), newVectors(piece/lanes).load(h, 0)
			rows.addTo(first, second)
			first.store(x, 0)
			second.store(h, 0)
			skip(piece, x, h)
		})
	})
}

func dot() {
	routine("dot", "(x, y []float64) (sum float64)", func() {
		x, y, sums := base("x"), base("y"), zeros(block/lanes)
		loop(length("x"), block, func() {
			sums.inGroups(4, func(sum vectors, n int) {
				addProduct(sum, newVectors(4).load(x, n), newVectors(4).load(y, n))
			})
			skip(block, x, y)
		})
		for half := len(sums) / 2; half > 0; half /= 2 {
			add(sums[:half], sums, sums[half:])
		}
		addPairs(sums[:1], sums, sums)
		emit("FMOVD F%d, sum+%d(FP)", sums[0], offsets["sum"])
	})
}

// scatter is scalar: it saves the twin's bounds checks.
func scatter() {
	routine("scatter", "(x, h []float64, to []uint16, w []float64, a, b float64, next int)", func() {
		to, w := base("to"), base("w")
		results, factors := []register{base("x"), base("h")}, []vectors{parameter("a"), parameter("b")}
		loop(length("to"), 1, func() {
			i, weight, sum := newRegister(), newVectors(1)[0], newVectors(1)[0]
			emit("MOVHU.P 2(%v), %v", to, i)
			emit("FMOVD.P 8(%v), F%d", w, weight)
			for o, result := range results {
				emit("FMOVD (%v)(%v<<3), F%d", result, i, sum)
				emit("FMADDD F%d, F%d, F%d, F%[2]d", weight, sum, factors[o][0])
				emit("FMOVD F%d, (%v)(%v<<3)", sum, result, i)
			}
		})
	})
}

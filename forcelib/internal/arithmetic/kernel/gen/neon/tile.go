package main

// tile covers the square with patches that fit the registers: half a strip of rows by a strip of columns.
func tile() {
	const height = strip / 2
	routine("tile", "(m []float64, stride int, a, b []float64, scale float64, next, mirror []float64)", func() {
		m, stride, a, scale := base("m"), word("stride"), base("a"), parameter("scale")
		toNext, size := base("next"), length("a")
		emit("SUB %v, %v", m, toNext)
		emit("LSR $2, %v", size) // of one of the four strips

		// patch adds to the patch at corner. It leaves b at the start of its next strip.
		patch := func(corner, left, b register) {
			var sums [height]vectors
			for r := range sums {
				sums[r] = zeros(strip / lanes)
			}
			loop(copyOf(size), strip, func() {
				x, y := newVectors(height/lanes).load(left, 0), newVectors(strip/lanes).load(b, 0)
				for r, sum := range sums {
					addLaneProduct[r%lanes](sum, y, x[r/lanes:][:1])
				}
				skip(strip, left, b)
			})
			row, ahead, old := copyOf(corner), newRegister(), newVectors(strip/lanes)
			for _, sum := range sums {
				emit("ADD %v, %v, %v", toNext, row, ahead)
				emit("PRFM (%v), PLDL2KEEP", ahead)
				addProduct(old.load(row, 0), sum, scale)
				old.store(row, 0)
				skipBy(stride, row)
			}
		}
		repeat(block/strip, func() {
			left := copyOf(a)
			repeat(strip/height, func() {
				corner, b := copyOf(m), base("b")
				repeat(block/strip, func() {
					patch(corner, copyOf(left), b)
					skip(strip, corner)
				})
				for range height {
					skipBy(stride, m)
				}
				skip(height, left)
			})
			skipBy(size, a)
		})
	})
}

// transpose works in squares of four by four.
func transpose() {
	const side = 4
	routine("transpose", "(dst, src []float64, stride int)", func() {
		dst, src, stride := base("dst"), base("src"), word("stride")
		repeat(block/side, func() {
			from, corner := copyOf(src), copyOf(dst)
			repeat(block/side, func() {
				var rows [side]vectors
				for r := range rows {
					rows[r] = newVectors(side/lanes).load(from, 0)
					skipBy(stride, from)
				}
				to, column := copyOf(corner), newVectors(side/lanes)
				for c := range side {
					k := c / lanes
					zip[c%lanes](column, vectors{rows[0][k], rows[2][k]}, vectors{rows[1][k], rows[3][k]})
					column.store(to, 0)
					skipBy(stride, to)
				}
				skip(side, corner)
			})
			skip(side, src)
			for range side {
				skipBy(stride, dst)
			}
		})
	})
}

package main

const (
	// A tile of tileRows by neonTileCols takes 24 registers, a row of b 4, and entries of a the other 4.
	neonTileCols = 8
	// streamWidth is the float64s that a plain loop takes at once: two cache lines, or one of Apple's.
	streamWidth = 16
)

// The registers of the product. Steps are in bytes.
const (
	task, nextA, nextC, rowsLeft = "R0", "R1", "R2", "R3"
	aRow, aCol, bRow, cRow       = "R4", "R5", "R6", "R7"
	rowOfB, depthLeft, alongA    = "R8", "R9", "R10"
	scratch, betaBits            = "R11", "R12"
	firstRowOfA                  = 19 // R19 to R24

	firstOfB = tileRows * neonTileCols / neonLanes
	firstOfA = firstOfB + neonTileCols/neonLanes
)

// multiplyPanel emits one loop down the rows for each width of panel.
func (n *neon) multiplyPanel() {
	defer n.function("multiplyPanel", "func(p *product)", 1)()
	n.emit("MOVD p+0(FP), %s", task)
	n.emit("MOVD (product_a+strided_data)(%s), %s", task, nextA)
	n.emit("MOVD (product_c+strided_data)(%s), %s", task, nextC)
	n.emit("MOVD product_rows(%s), %s", task, rowsLeft)
	for _, step := range [][3]string{{"a", "row", aRow}, {"a", "col", aCol}, {"b", "row", bRow}, {"c", "row", cRow}} {
		n.emit("MOVD (product_%s+strided_%sStep)(%s), %s", step[0], step[1], task, step[2])
		n.emit("LSL $3, %s", step[2])
	}
	n.emit("MOVD product_beta(%s), %s", task, betaBits)
	n.emit("LSL $1, %s // drops the sign, to catch -0 too", betaBits)
	n.emit("MOVD product_cols(%s), %s", task, scratch)
	for width := neonTileCols; width > 0; width-- {
		narrower := newLabel("narrower")
		n.emit("CMP $%d, %s", width, scratch)
		n.emit("BNE %s", narrower)
		for _, height := range []int{tileRows, tileRows / 2, 1} {
			n.countDown(rowsLeft, height, func() { n.storeTile(n.multiplyTile(height, width), width) })
		}
		n.emit("RET")
		n.place(narrower)
	}
}

// multiplyTile returns the next rows of a·b, and moves nextA past them.
func (n *neon) multiplyTile(height, width int) (sums [][]int) {
	for i := range height {
		sums = append(sums, registers(i*vectorsFor(width), width))
		for _, sum := range sums[i] {
			n.emit("VMOVI $0, V%d.B16", sum)
		}
		n.emit("MOVD %s, R%d", nextA, firstRowOfA+i)
		n.emit("ADD %s, %s", aRow, nextA)
	}
	n.emit("MOVD (product_b+strided_data)(%s), %s", task, rowOfB)
	n.emit("MOVD product_depth(%s), %s", task, depthLeft)
	n.emit("MOVD ZR, %s", alongA)
	n.repeat(depthLeft, func() {
		row := registers(firstOfB, width)
		n.loadRow(row, rowOfB, width)
		n.emit("ADD %s, %s", bRow, rowOfB)
		for i, sum := range sums {
			factor := firstOfA + i%(neonRegisters-firstOfA)
			n.emit("FMOVD (R%d)(%s), F%d", firstRowOfA+i, alongA, factor)
			for j := range sum {
				n.op(fmlaByFirst, sum[j], row[j], factor)
			}
		}
		n.emit("ADD %s, %s", aCol, alongA)
	})
	return sums
}

// storeTile sets the next rows of c to alpha·sums + beta·c, and moves nextC past them.
func (n *neon) storeTile(sums [][]int, width int) {
	const factor = firstOfA
	scaled, combined := newLabel("scaled"), newLabel("combined")
	n.emit("FMOVD product_alpha(%s), F%d", task, factor)
	n.emit("FMOVD $1.0, F%d", factor+1)
	n.emit("FCMPD F%d, F%d", factor, factor+1)
	n.emit("BEQ %s", scaled)
	for _, sum := range sums {
		for _, v := range sum {
			n.op(fmulByFirst, v, v, factor)
		}
	}
	n.place(scaled)

	n.emit("CBZ %s, %s", betaBits, combined)
	n.emit("FMOVD product_beta(%s), F%d", task, factor)
	n.emit("MOVD %s, %s", nextC, scratch)
	for _, sum := range sums {
		old := registers(firstOfB, width)
		n.loadRow(old, scratch, width)
		n.emit("ADD %s, %s", cRow, scratch)
		for j := range sum {
			n.op(fmlaByFirst, sum[j], old[j], factor)
		}
	}
	n.place(combined)

	for _, sum := range sums {
		n.storeRow(sum, nextC, width)
		n.emit("ADD %s, %s", cRow, nextC)
	}
}

func (n *neon) addProducts() {
	defer n.function("addProducts", "func(sum, a []float64, strideA int, b []float64, strideB, rows int)", 12)()
	const sum, count, a, strideA, b, strideB, rowA, rowB, rows = "R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8"
	n.emit("MOVD sum_base+0(FP), %s", sum)
	n.emit("MOVD sum_len+8(FP), %s", count)
	n.emit("MOVD a_base+24(FP), %s", a)
	n.emit("MOVD strideA+48(FP), %s", strideA)
	n.emit("MOVD b_base+56(FP), %s", b)
	n.emit("MOVD strideB+80(FP), %s", strideB)
	n.sweep(count, streamWidth, []string{sum, a, b}, func(width int) {
		apart := vectorsFor(streamWidth)
		totals, left, right := registers(0, width), registers(apart, width), registers(2*apart, width)
		n.loadRow(totals, sum, width)
		n.emit("MOVD %s, %s", a, rowA)
		n.emit("MOVD %s, %s", b, rowB)
		n.emit("MOVD rows+88(FP), %s", rows)
		n.repeat(rows, func() {
			n.loadRow(left, rowA, width)
			n.loadRow(right, rowB, width)
			for j, total := range totals {
				n.op(fmla, total, left[j], right[j])
			}
			n.emit("ADD %s<<3, %s", strideA, rowA)
			n.emit("ADD %s<<3, %s", strideB, rowB)
		})
		n.storeRow(totals, sum, width)
	})
}

// transpose emits a kernel for matrices of at least 4×4.
func (n *neon) transpose() {
	defer n.function("transpose", "func(dst []float64, dstStride int, a []float64, stride, rows, cols int)", 10)()
	const dst, dstStride, a, stride, rows, cols, i, j, at = "R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8"
	for k, argument := range []string{"dst_base+0", "dstStride+24", "a_base+32", "stride+56", "rows+64", "cols+72"} {
		n.emit("MOVD %s(FP), R%d", argument, k)
	}
	n.emit("SUB $4, %s", rows)
	n.emit("SUB $4, %s", cols)
	eachRow := func(matrix, step, row, col string, move func(k int)) {
		n.emit("MADD %s, %s, %s, %s", step, col, row, at)
		n.emit("ADD %s<<3, %s, %[1]s", at, matrix)
		for k := range 4 {
			move(k)
			n.emit("ADD %s<<3, %s", step, at)
		}
	}
	n.inFours(i, rows, func() {
		n.inFours(j, cols, func() {
			// Row k is in registers 2k and 2k + 1, and column k goes to those 8 further on.
			eachRow(a, stride, i, j, func(k int) { n.loadRow(registers(2*k, 4), at, 4) })
			eachRow(dst, dstStride, j, i, func(k int) {
				column, zip := registers(8+2*k, 4), []opcode{zip1, zip2}[k%2]
				n.op(zip, column[0], k/2, 2+k/2)
				n.op(zip, column[1], 4+k/2, 6+k/2)
				n.storeRow(column, at, 4)
			})
		})
	})
}

// inFours emits a loop over 0, 4, 8, … whose last step is moved back to last.
func (n *neon) inFours(start, last string, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	n.emit("MOVD ZR, %s", start)
	n.place(loop)
	body()
	n.emit("CMP %s, %s", last, start)
	n.emit("BEQ %s", done)
	n.emit("ADD $4, %s", start)
	n.emit("CMP %s, %s", last, start)
	n.emit("CSEL GT, %s, %s, %[2]s", last, start)
	n.emit("B %s", loop)
	n.place(done)
}

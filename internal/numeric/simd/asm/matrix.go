package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const tileRows = 6

// A panel holds the registers that live through one call of the product kernel.
type panel struct {
	isa
	task             gotypes.Component // the product
	a, c, rows       reg.Register      // these move down the panel
	aRow, aCol, bRow reg.Register      // steps in bytes
}

// field loads a word of the product.
func (p panel) field(name string) reg.Register { return build.Load(p.task.Field(name), build.GP64()) }

// start loads the address of a matrix.
func (p panel) start(matrix string) reg.Register {
	return build.Load(p.task.Field(matrix).Field("data").Base(), build.GP64())
}

// step loads a matrix's rowStep or colStep, in bytes.
func (p panel) step(matrix, name string) reg.Register {
	return inBytes(build.Load(p.task.Field(matrix).Field(name), build.GP64()))
}

// multiplyPanel emits one loop down the rows for each width of panel.
func multiplyPanel(set isa) {
	defer function("multiplyPanel", set, "func(p *product)")()
	p := panel{isa: set, task: build.Dereference(build.Param("p"))}
	p.a, p.c, p.rows = p.start("a"), p.start("c"), p.field("rows")
	p.aRow, p.aCol = p.step("a", "rowStep"), p.step("a", "colStep")
	p.bRow = p.step("b", "rowStep")

	// The first loop that suits the width leaves no rows for the others.
	for vectors := 1; vectors <= set.tileVectors; vectors++ {
		wider := newLabel("wider")
		inLastVector := p.field("cols")
		build.CMPQ(inLastVector, operand.U32(min(vectors*set.lanes, set.tileVectors*set.lanes-1)))
		build.JG(wider)
		build.SUBQ(operand.U32((vectors-1)*set.lanes), inLastVector)
		p.tiles(vectors, set.firstLanes(inLastVector))
		place(wider)
	}
	p.tiles(set.tileVectors, nil)
}

func (p panel) tiles(vectors int, mask reg.Register) {
	for height := tileRows; height > 0; height-- {
		countDown(p.rows, height, height, func() {
			if height == tileRows && mask == nil {
				p.prefetchTile()
			}
			p.storeTile(p.multiplyTile(height, vectors, mask), mask)
		})
	}
}

// prefetchTile asks for the next rows of c, if there is time for them to arrive.
func (p panel) prefetchTile() {
	skip := newLabel("shallow")
	build.CMPQ(p.field("depth"), operand.U32(48))
	build.JL(skip)
	row, cRow := clone(p.c), p.step("c", "rowStep")
	for range tileRows {
		width := p.tileVectors * p.bytes()
		for offset := 0; offset <= width; offset += 64 {
			build.PREFETCHT0(at(row, min(offset, width-8)))
		}
		build.ADDQ(cRow, row)
	}
	place(skip)
}

// multiplyTile returns the next rows of a·b, and moves p.a past them.
func (p panel) multiplyTile(height, vectors int, mask reg.Register) []vec {
	sums := make([]vec, height)
	for i := range sums {
		for range vectors {
			sums[i] = append(sums[i], p.zero())
		}
	}
	// An address reaches three rows of a from one pointer.
	var pointers []reg.Register
	for i := range height {
		if i%3 == 0 {
			pointers = append(pointers, clone(p.a))
		}
		build.ADDQ(p.aRow, p.a)
	}
	b := p.start("b")
	repeat(p.field("depth"), func() {
		row := p.loadRow(b, vectors, mask)
		build.ADDQ(p.bRow, b)
		if height == tileRows {
			build.PREFETCHT0(at(pointers[0], 192)) // for a later tile, when a is transposed
		}
		for i, sum := range sums {
			entry := operand.Mem{Base: pointers[i/3]}
			if i%3 > 0 {
				entry.Index, entry.Scale = p.aRow, uint8(i%3)
			}
			factor := p.broadcast(entry)
			for j := range sum {
				build.VFMADD231PD(row[j], factor, sum[j])
			}
		}
		for _, pointer := range pointers {
			build.ADDQ(p.aCol, pointer)
		}
	})
	return sums
}

// storeTile sets the next rows of c to alpha·sums + beta·c, and moves p.c past them.
func (p panel) storeTile(sums []vec, mask reg.Register) {
	scaled, combined := newLabel("scaled"), newLabel("combined")
	one := build.GP64()
	build.MOVQ(number(1), one)
	build.CMPQ(locate(p.task.Field("alpha")), one)
	build.JE(scaled)
	alpha := p.broadcast(locate(p.task.Field("alpha")))
	for _, sum := range sums {
		for _, v := range sum {
			build.VMULPD(alpha, v, v)
		}
	}
	place(scaled)

	cRow := p.step("c", "rowStep")
	betaBits := build.GP64()
	build.MOVQ(locate(p.task.Field("beta")), betaBits)
	build.SHLQ(operand.U8(1), betaBits) // drops the sign, to catch -0 too
	build.JZ(combined)
	beta, old := p.broadcast(locate(p.task.Field("beta"))), clone(p.c)
	for _, sum := range sums {
		for j, v := range p.loadRow(old, len(sum), mask) {
			build.VFMADD231PD(v, beta, sum[j])
		}
		build.ADDQ(cRow, old)
	}
	place(combined)

	for _, sum := range sums {
		p.storeRow(sum, p.c, mask)
		build.ADDQ(cRow, p.c)
	}
}

func addProducts(set isa) {
	defer function("addProducts", set, "func(sum, a []float64, strideA int, b []float64, strideB, rows int)")()
	sum, a, b := address("sum"), address("a"), address("b")
	strideA, strideB := inBytes(integer("strideA")), inBytes(integer("strideB"))
	set.sweep(length("sum"), 4, []reg.Register{sum, a, b}, func(vectors int, mask reg.Register) {
		totals, rowA, rowB := set.loadRow(sum, vectors, mask), clone(a), clone(b)
		repeat(integer("rows"), func() {
			left, right := set.loadRow(rowA, vectors, mask), set.loadRow(rowB, vectors, mask)
			for j, total := range totals {
				build.VFMADD231PD(left[j], right[j], total)
			}
			build.ADDQ(strideA, rowA)
			build.ADDQ(strideB, rowB)
		})
		set.storeRow(totals, sum, mask)
	})
}

// transpose emits a kernel for matrices of at least 4×4, which both paths use.
func transpose() {
	defer function("transpose", avx2, "func(dst []float64, dstStride int, a []float64, stride, rows, cols int)")()
	dstStride, stride := inBytes(integer("dstStride")), inBytes(integer("stride"))
	corner := func(name string, step, row, col reg.Register) reg.Register {
		offset := clone(row)
		build.IMULQ(step, offset)
		build.ADDQ(address(name), offset)
		build.LEAQ(operand.Mem{Base: offset, Index: col, Scale: 8}, offset)
		return offset
	}
	inFours(integer("rows"), func(i reg.Register) {
		inFours(integer("cols"), func(j reg.Register) {
			transposeBlock(corner("dst", dstStride, j, i), dstStride, corner("a", stride, i, j), stride)
		})
	})
}

// inFours emits a loop over 0, 4, 8, … whose last step is moved back to end at n.
func inFours(n reg.Register, body func(start reg.Register)) {
	loop, done, start := newLabel("loop"), newLabel("done"), build.GP64()
	build.SUBQ(operand.U8(4), n)
	build.XORQ(start, start)
	place(loop)
	body(start)
	build.CMPQ(start, n)
	build.JE(done)
	build.ADDQ(operand.U8(4), start)
	build.CMPQ(start, n)
	build.CMOVQGT(n, start)
	build.JMP(loop)
	place(done)
}

func transposeBlock(dst, dstStride, a, stride reg.Register) {
	var rows, pairs [4]reg.Register
	for i := range rows {
		rows[i], pairs[i] = avx2.load(at(a, 0), nil), build.YMM()
		build.ADDQ(stride, a)
	}
	for i := 0; i < 4; i += 2 {
		build.VUNPCKLPD(rows[i+1], rows[i], pairs[i])
		build.VUNPCKHPD(rows[i+1], rows[i], pairs[i+1])
	}
	for j, halves := range []uint8{0x20, 0x20, 0x31, 0x31} {
		column := build.YMM()
		build.VPERM2F128(operand.U8(halves), pairs[2+j%2], pairs[j%2], column)
		avx2.store(column, at(dst, 0), nil)
		build.ADDQ(dstStride, dst)
	}
}

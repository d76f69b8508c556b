// Command asm writes package simd's kernels for AVX2, AVX-512 and NEON. Each
// vector function is described once for all three. Run it with go generate ./internal/numeric/simd.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.Package("../product.go")
	build.ConstraintExpr("!purego")
	for _, set := range []isa{avx2, avx512} {
		for _, kernel := range vectorKernels[vec]() {
			elementwise(set, kernel)
		}
		axpby(set)
		multiplyPanel(set)
		addProducts(set)
	}
	transpose()
	build.Generate()
	writeNEON("../kernels_arm64")
}

// function starts a kernel, and the returned func ends it.
func function(name string, set isa, signature string) (end func()) {
	build.TEXT(name+set.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
	return func() {
		build.VZEROUPPER()
		build.RET()
	}
}

// integer loads an int parameter.
func integer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// address loads the start of a slice parameter.
func address(name string) reg.Register { return build.Load(build.Param(name).Base(), build.GP64()) }

// length loads the length of a slice parameter.
func length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

// inBytes turns a count of float64s into bytes.
func inBytes(count reg.Register) reg.Register {
	build.SHLQ(operand.U8(3), count)
	return count
}

func clone(r reg.Register) reg.Register {
	copied := build.GP64()
	build.MOVQ(r, copied)
	return copied
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

var labelCount int

func newLabel(name string) operand.LabelRef {
	labelCount++
	return operand.LabelRef(fmt.Sprintf("%s%d", name, labelCount))
}

func place(label operand.LabelRef) { build.Label(string(label)) }

// countDown emits "for ; count >= least; count -= step { body }".
func countDown(count reg.Register, least, step int, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	place(loop)
	build.CMPQ(count, operand.U32(least))
	build.JL(done)
	body()
	build.SUBQ(operand.U32(step), count)
	build.JMP(loop)
	place(done)
}

// repeat emits body to run count times, which must be at least once. It uses count up.
func repeat(count reg.Register, body func()) {
	loop := newLabel("repeat")
	place(loop)
	body()
	build.DECQ(count)
	build.JNZ(loop)
}

// locate returns where a scalar parameter or field is.
func locate(scalar gotypes.Component) operand.Mem {
	resolved, err := scalar.Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

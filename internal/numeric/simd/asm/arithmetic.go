package main

import (
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vec is one quantity for several vectors of the input. Each operation is
// emitted for all of them in turn, which hides its latency. A constant has a
// single register that they share.
type vec []reg.Register

func (v vec) get(i int) reg.Register { return v[i%len(v)] }

// A calculator emits arithmetic on vecs for amd64, leaving its arguments unchanged.
type calculator struct {
	isa
	vectors int
}

func (c calculator) each(emit func(i int, out reg.Register)) vec {
	result := make(vec, c.vectors)
	for i := range result {
		result[i] = c.register()
		emit(i, result[i])
	}
	return result
}

func (c calculator) constant(x float64) vec { return vec{c.broadcast(number(x))} }
func (c calculator) bits(x uint64) vec      { return vec{c.broadcast(data(x))} }

type instruction = func(...operand.Op)

func (c calculator) binary(op instruction, a, b vec) vec {
	return c.each(func(i int, out reg.Register) { op(b.get(i), a.get(i), out) })
}

func (c calculator) add(a, b vec) vec     { return c.binary(build.VADDPD, a, b) }
func (c calculator) sub(a, b vec) vec     { return c.binary(build.VSUBPD, a, b) }
func (c calculator) mul(a, b vec) vec     { return c.binary(build.VMULPD, a, b) }
func (c calculator) div(a, b vec) vec     { return c.binary(build.VDIVPD, a, b) }
func (c calculator) and(a, b vec) vec     { return c.binary(build.VANDPD, a, b) }
func (c calculator) or(a, b vec) vec      { return c.binary(build.VORPD, a, b) }
func (c calculator) xor(a, b vec) vec     { return c.binary(build.VXORPD, a, b) }
func (c calculator) addBits(a, b vec) vec { return c.binary(build.VPADDQ, a, b) }
func (c calculator) subBits(a, b vec) vec { return c.binary(build.VPSUBQ, a, b) }

func (c calculator) atMost(x, limit vec) vec  { return c.binary(build.VMINPD, limit, x) }
func (c calculator) atLeast(x, limit vec) vec { return c.binary(build.VMAXPD, limit, x) }

func (c calculator) shift(op instruction, a vec, bits uint8) vec {
	return c.each(func(i int, out reg.Register) { op(operand.U8(bits), a.get(i), out) })
}

func (c calculator) shiftLeft(a vec, bits uint8) vec  { return c.shift(build.VPSLLQ, a, bits) }
func (c calculator) shiftRight(a vec, bits uint8) vec { return c.shift(build.VPSRLQ, a, bits) }

func (c calculator) fma(a, b, addend vec) vec {
	return c.each(func(i int, out reg.Register) {
		build.VMOVAPD(a.get(i), out)
		build.VFMADD213PD(addend.get(i), b.get(i), out)
	})
}

func (c calculator) polynomial(x vec, coefficients []float64) vec {
	last := len(coefficients) - 1
	sum := c.each(func(_ int, out reg.Register) { build.VBROADCASTSD(number(coefficients[last]), out) })
	for _, coefficient := range slices.Backward(coefficients[:last]) {
		term := c.broadcast(number(coefficient))
		for i := range sum {
			build.VFMADD213PD(term, x.get(i), sum[i])
		}
	}
	return sum
}

func (c calculator) compare(a vec, is predicate, b vec) vec {
	result := make(vec, c.vectors)
	for i := range result {
		if c.is512() {
			result[i] = build.K()
		} else {
			result[i] = c.register()
		}
		build.VCMPPD(operand.U8(is), b.get(i), a.get(i), result[i])
	}
	return result
}

func (c calculator) choose(where, yes, no vec) vec {
	return c.each(func(i int, out reg.Register) {
		if c.is512() {
			build.VMOVAPD(no.get(i), out)
			build.VMOVAPD(yes.get(i), where[i], out)
		} else {
			build.VBLENDVPD(where[i], yes.get(i), no.get(i), out)
		}
	})
}

func (c calculator) keep(where, x vec) vec {
	if !c.is512() {
		return c.and(where, x)
	}
	return c.each(func(i int, out reg.Register) { build.VMOVAPD_Z(x.get(i), where[i], out) })
}

// elementwise emits a vector function.
func elementwise(set isa, kernel vectorKernel[vec]) {
	defer function(kernel.name, set, kernel.signature)()
	x := address("x")
	var targets []reg.Register
	for _, output := range kernel.outputs {
		targets = append(targets, address(output))
	}
	set.sweep(length("x"), set.interleave, append(targets, x), func(vectors int, mask reg.Register) {
		c := calculator{set, vectors}
		described := functions[vec]{arithmetic: c}
		if set.is512() {
			described.scaleAtOnce = func(x, n vec) vec { return c.binary(build.VSCALEFPD, x, n) }
		}
		for i, result := range kernel.f(described, func() vec { return set.loadRow(x, vectors, mask) }) {
			set.storeRow(result, targets[i], mask)
		}
	})
}

func axpby(set isa) {
	defer function("axpby", set, "func(dst []float64, a float64, x []float64, b float64, y []float64)")()
	dst, x, y := address("dst"), address("x"), address("y")
	a, b := set.register(), set.register()
	build.VBROADCASTSD(locate(build.Param("a")), a)
	build.VBROADCASTSD(locate(build.Param("b")), b)
	set.sweep(length("x"), 4, []reg.Register{dst, x, y}, func(vectors int, mask reg.Register) {
		c := calculator{set, vectors}
		set.storeRow(c.fma(set.loadRow(x, vectors, mask), vec{a}, c.mul(set.loadRow(y, vectors, mask), vec{b})), dst, mask)
	})
}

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

// A calculator emits arithmetic on vecs, leaving its arguments unchanged.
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

// atMost and atLeast return x if either argument is NaN.
func (c calculator) atMost(x, limit vec) vec  { return c.binary(build.VMINPD, limit, x) }
func (c calculator) atLeast(x, limit vec) vec { return c.binary(build.VMAXPD, limit, x) }

func (c calculator) shift(op instruction, a vec, bits uint8) vec {
	return c.each(func(i int, out reg.Register) { op(operand.U8(bits), a.get(i), out) })
}

// fma returns a·b + addend, rounded once.
func (c calculator) fma(a, b, addend vec) vec {
	return c.each(func(i int, out reg.Register) {
		build.VMOVAPD(a.get(i), out)
		build.VFMADD213PD(addend.get(i), b.get(i), out)
	})
}

// polynomial evaluates Σ coefficients[i]·xⁱ by Horner's rule.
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

// A condition holds a truth value for each lane of a vec.
type condition []reg.Register

// Predicates of VCMPPD. Only notLess holds for NaN.
const (
	equal   = 0x00
	less    = 0x11
	notLess = 0x15
)

func (c calculator) compare(a vec, predicate uint8, b vec) condition {
	result := make(condition, c.vectors)
	for i := range result {
		if c.is512() {
			result[i] = build.K()
		} else {
			result[i] = c.register()
		}
		build.VCMPPD(operand.U8(predicate), b.get(i), a.get(i), result[i])
	}
	return result
}

// choose returns yes where the condition holds and no elsewhere.
func (c calculator) choose(where condition, yes, no vec) vec {
	return c.each(func(i int, out reg.Register) {
		if c.is512() {
			build.VMOVAPD(no.get(i), out)
			build.VMOVAPD(yes.get(i), where[i], out)
		} else {
			build.VBLENDVPD(where[i], yes.get(i), no.get(i), out)
		}
	})
}

// keep returns x where the condition holds and 0 elsewhere.
func (c calculator) keep(where condition, x vec) vec {
	if !c.is512() {
		return c.and(vec(where), x)
	}
	return c.each(func(i int, out reg.Register) { build.VMOVAPD_Z(x.get(i), where[i], out) })
}

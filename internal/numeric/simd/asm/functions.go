package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"
)

const (
	signBit      = 1 << 63
	mantissaBits = 52
	// Adding rounder leaves a number's nearest integer in the low bits.
	rounder = 0x1.8p52
	// ln2High has trailing zeros, so its product with an exponent is exact.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
	// A tail below exp(tailFloor) becomes 0, well clear of the subnormal numbers.
	tailFloor = -690
)

// An input loads the kernel's argument. Loading it again spares a register.
type input = func() vec

func vectorKernels(set isa) {
	const single, paired = "func(dst, x []float64)", "func(value, slope, x []float64)"
	// The slope is stored first, because a caller that wants none passes value twice.
	dst, both := []string{"dst"}, []string{"slope", "value"}
	elementwise("exp", set, single, dst, calculator.exp)
	elementwise("log", set, single, dst, calculator.log)
	elementwise("softplus", set, single, dst, calculator.softplus)
	elementwise("logSigmoid", set, paired, both, calculator.logSigmoid)
	elementwise("logPhi", set, paired, both, calculator.logPhi)
	axpby(set)
}

// elementwise emits a kernel that stores f(x) in the named outputs, in their order.
func elementwise(name string, set isa, signature string, outputs []string, f func(calculator, input) []vec) {
	defer function(name, set, signature)()
	x := address("x")
	var targets []reg.Register
	for _, output := range outputs {
		targets = append(targets, address(output))
	}
	set.sweep(length("x"), set.interleave, append(targets, x), func(vectors int, mask reg.Register) {
		load := func() vec { return set.loadRow(x, vectors, mask) }
		for i, result := range f(calculator{set, vectors}, load) {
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

// nearestPower returns the whole number n nearest to x/log 2.
func (c calculator) nearestPower(x vec) vec {
	shifted := c.fma(x, c.constant(math.Log2E), c.constant(rounder))
	return c.sub(shifted, c.constant(rounder))
}

// reducedExp returns exp(x)/2ⁿ, given x - n·ln2High.
func (c calculator) reducedExp(reduced, n vec) vec {
	return c.polynomial(c.fma(n, c.constant(-ln2Low), reduced), expCoefficients)
}

// scale returns x·2ⁿ for a whole n ≤ 1023. Below n = -1022, x must be 0.
func (c calculator) scale(x, n vec) vec {
	if c.is512() {
		return c.binary(build.VSCALEFPD, x, n)
	}
	biased := c.add(c.atLeast(n, c.constant(-1022)), c.constant(rounder+1023))
	return c.mul(x, c.shift(build.VPSLLQ, biased, mantissaBits))
}

// splitExp returns m and n with exp(x) = m·2ⁿ, where m is 0 for x below floor.
func (c calculator) splitExp(x vec, floor float64) (m, n vec) {
	n = c.nearestPower(x)
	m = c.reducedExp(c.fma(n, c.constant(-ln2High), x), n)
	return c.keep(c.compare(x, notLess, c.constant(floor)), m), n
}

func (c calculator) exp(x input) []vec {
	m, n := c.splitExp(c.atMost(x(), c.constant(710)), -746)
	if c.is512() {
		return []vec{c.scale(m, n)}
	}
	// Two steps reach the subnormal numbers and infinity.
	first := c.atLeast(c.atMost(n, c.constant(1000)), c.constant(-1000))
	return []vec{c.scale(c.scale(m, first), c.sub(n, first))}
}

// decay returns exp(-|x|).
func (c calculator) decay(x vec) vec {
	return c.scale(c.splitExp(c.or(x, c.bits(signBit)), tailFloor))
}

// exponentGap returns k·2⁵² as an integer, for a k within 0.59 of log₂(u/v).
// Adding it to the bits of a number multiplies that by 2ᵏ.
func (c calculator) exponentGap(u, v vec) vec {
	rounded := c.addBits(c.subBits(u, v), c.bits(1<<(mantissaBits-1)))
	return c.and(rounded, c.bits(0xfff<<mantissaBits))
}

// gapAsNumber returns the k of an exponentGap.
func (c calculator) gapAsNumber(gap vec) vec {
	const offset = 0x1p52 + 2048 // flips the sign bit of the 12-bit k
	biased := c.xor(c.shift(build.VPSRLQ, gap, mantissaBits), c.constant(offset))
	return c.sub(biased, c.constant(offset))
}

// logFromParts returns k·log 2 + 2·atanh(s).
func (c calculator) logFromParts(k, s vec) vec {
	// The small addend changes no result, but keeps the square from underflowing.
	square := c.fma(s, s, c.constant(1e-100))
	return c.fma(k, c.constant(math.Ln2), c.mul(s, c.polynomial(square, atanhCoefficients)))
}

func (c calculator) log(x input) []vec {
	const lift = 54 // makes a subnormal number normal
	raw := x()
	tiny := c.compare(raw, less, c.constant(0x1p-1022))
	normal := c.choose(tiny, c.mul(raw, c.constant(1<<lift)), raw)
	gap := c.exponentGap(normal, c.constant(1))
	k := c.sub(c.gapAsNumber(gap), c.keep(tiny, c.constant(lift)))
	m, one := c.subBits(normal, gap), c.constant(1)
	result := c.logFromParts(k, c.div(c.sub(m, one), c.add(m, one)))

	raw = x()
	result = c.choose(c.compare(raw, equal, c.constant(0)), c.constant(math.Inf(-1)), result)
	result = c.choose(c.compare(raw, less, c.constant(0)), c.constant(math.NaN()), result)
	return []vec{c.choose(c.compare(raw, notLess, c.constant(math.Inf(1))), raw, result)}
}

// logRatio returns log(u/v) and 1/u, where u = base + delta. If base is v, the
// logarithm keeps its relative accuracy however small delta is.
func (c calculator) logRatio(base, delta, v vec) (logarithm, reciprocal vec) {
	u := c.add(base, delta)
	gap := c.exponentGap(u, v)
	near := c.addBits(v, gap)
	difference := c.mul(c.add(c.sub(base, near), delta), u)
	sum := c.add(u, near)
	shared := c.div(c.constant(1), c.mul(sum, u))
	s := c.mul(difference, shared)
	reciprocal = c.mul(sum, shared)
	return c.logFromParts(c.gapAsNumber(gap), s), reciprocal
}

func (c calculator) softplus(x input) []vec {
	decay, one := c.decay(x()), c.constant(1)
	logarithm, _ := c.logRatio(one, decay, one)
	return []vec{c.add(c.atLeast(x(), c.constant(0)), logarithm)}
}

func (c calculator) logSigmoid(x input) []vec {
	decay, one := c.decay(x()), c.constant(1)
	logarithm, reciprocal := c.logRatio(one, decay, one)
	raw, zero := x(), c.constant(0)
	value := c.sub(c.atMost(raw, zero), logarithm)
	return []vec{c.mul(c.choose(c.compare(raw, less, zero), c.constant(1), decay), reciprocal), value}
}

// logPhi uses Φ(-a) = bell·p/q, where a = |x| and bell = exp(-a²/2). For x < 0,
// log Φ(x) is log(p/q) - a²/2, and otherwise it is log((q - bell·p)/q).
func (c calculator) logPhi(x input) []vec {
	// Past this limit, which keeps q² finite, only -x²/2 and the slope -x count.
	a := c.atMost(c.and(x(), c.bits(signBit-1)), c.constant(1e10))
	half := c.mul(a, c.constant(-0.5))
	exponent := c.mul(half, a)
	n := c.nearestPower(exponent)
	// Reducing the unrounded square keeps the far upper tail accurate.
	m := c.reducedExp(c.fma(half, a, c.mul(n, c.constant(-ln2High))), n)
	bell := c.scale(c.keep(c.compare(exponent, notLess, c.constant(tailFloor)), m), n)

	upper := c.compare(x(), notLess, c.constant(0))
	minusWeight := c.choose(upper, bell, c.constant(-1))
	minusP, q := c.polynomial(a, negated(tailNumerator)), c.polynomial(a, tailDenominator)
	base, delta := c.keep(upper, q), c.mul(minusWeight, minusP)
	density := c.mul(c.and(minusWeight, c.bits(signBit-1)), q)
	logarithm, reciprocal := c.logRatio(base, delta, q)
	slope := c.mul(c.mul(density, reciprocal), c.constant(1/(math.Sqrt2*math.SqrtPi)))

	lower := c.atMost(x(), c.constant(0))
	value := c.fma(c.mul(lower, c.constant(-0.5)), lower, logarithm)
	return []vec{c.atLeast(slope, c.xor(lower, c.bits(signBit))), value}
}

func negated(coefficients []float64) []float64 {
	result := make([]float64, len(coefficients))
	for i, coefficient := range coefficients {
		result[i] = -coefficient
	}
	return result
}

package main

import "math"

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

// arithmetic is what an instruction set offers on a quantity V, lane by lane. A truth value is a V too.
type arithmetic[V any] interface {
	constant(x float64) V
	bits(x uint64) V
	add(a, b V) V
	sub(a, b V) V
	mul(a, b V) V
	div(a, b V) V
	// fma returns a·b + addend, rounded once.
	fma(a, b, addend V) V
	// polynomial evaluates Σ coefficients[i]·xⁱ by Horner's rule.
	polynomial(x V, coefficients []float64) V
	// atMost and atLeast return NaN if x is.
	atMost(x, limit V) V
	atLeast(x, limit V) V

	// These see 64 bits, and not a number.
	and(a, b V) V
	or(a, b V) V
	xor(a, b V) V
	addBits(a, b V) V
	subBits(a, b V) V
	shiftLeft(a V, bits uint8) V
	shiftRight(a V, bits uint8) V

	compare(a V, is predicate, b V) V
	// choose returns yes where the condition holds and no elsewhere. keep has 0 for no.
	choose(where, yes, no V) V
	keep(where, x V) V
}

// A predicate is numbered as for VCMPPD. Only notLess holds for NaN.
type predicate uint8

const (
	equal   predicate = 0x00
	less    predicate = 0x11
	notLess predicate = 0x15
)

// functions describes the vector functions, once for every instruction set.
type functions[V any] struct {
	arithmetic[V]
	// scaleAtOnce returns x·2ⁿ for any n. It is nil where no instruction does that.
	scaleAtOnce func(x, n V) V
}

// A vectorKernel stores f(x) in its outputs, in their order. x loads the argument: loading it again spares a register.
type vectorKernel[V any] struct {
	name, signature string
	outputs         []string
	f               func(c functions[V], x func() V) []V
}

func vectorKernels[V any]() []vectorKernel[V] {
	const single, paired = "func(dst, x []float64)", "func(value, slope, x []float64)"
	// The slope is stored first, because a caller that wants none passes value twice.
	dst, both := []string{"dst"}, []string{"slope", "value"}
	return []vectorKernel[V]{
		{"exp", single, dst, functions[V].exp},
		{"log", single, dst, functions[V].log},
		{"softplus", single, dst, functions[V].softplus},
		{"logSigmoid", paired, both, functions[V].logSigmoid},
		{"logPhi", paired, both, functions[V].logPhi},
	}
}

// nearestPower returns the whole number n nearest to x/log 2.
func (c functions[V]) nearestPower(x V) V {
	shifted := c.fma(x, c.constant(math.Log2E), c.constant(rounder))
	return c.sub(shifted, c.constant(rounder))
}

// reducedExp returns exp(x)/2ⁿ, given x - n·ln2High.
func (c functions[V]) reducedExp(reduced, n V) V {
	return c.polynomial(c.fma(n, c.constant(-ln2Low), reduced), expCoefficients)
}

// scale returns x·2ⁿ for a whole n ≤ 1023. Below n = -1022, x must be 0.
func (c functions[V]) scale(x, n V) V {
	if c.scaleAtOnce != nil {
		return c.scaleAtOnce(x, n)
	}
	biased := c.add(c.atLeast(n, c.constant(-1022)), c.constant(rounder+1023))
	return c.mul(x, c.shiftLeft(biased, mantissaBits))
}

// splitExp returns m and n with exp(x) = m·2ⁿ, where m is 0 for x below floor.
func (c functions[V]) splitExp(x V, floor float64) (m, n V) {
	n = c.nearestPower(x)
	m = c.reducedExp(c.fma(n, c.constant(-ln2High), x), n)
	return c.keep(c.compare(x, notLess, c.constant(floor)), m), n
}

func (c functions[V]) exp(x func() V) []V {
	m, n := c.splitExp(c.atMost(x(), c.constant(710)), -746)
	if c.scaleAtOnce != nil {
		return []V{c.scale(m, n)}
	}
	// Two steps reach the subnormal numbers and infinity.
	first := c.atLeast(c.atMost(n, c.constant(1000)), c.constant(-1000))
	return []V{c.scale(c.scale(m, first), c.sub(n, first))}
}

// decay returns exp(-|x|).
func (c functions[V]) decay(x V) V {
	return c.scale(c.splitExp(c.or(x, c.bits(signBit)), tailFloor))
}

// exponentGap returns k·2⁵² as an integer, for a k within 0.59 of log₂(u/v).
// Adding it to the bits of a number multiplies that by 2ᵏ.
func (c functions[V]) exponentGap(u, v V) V {
	rounded := c.addBits(c.subBits(u, v), c.bits(1<<(mantissaBits-1)))
	return c.and(rounded, c.bits(0xfff<<mantissaBits))
}

// gapAsNumber returns the k of an exponentGap.
func (c functions[V]) gapAsNumber(gap V) V {
	const offset = 0x1p52 + 2048 // flips the sign bit of the 12-bit k
	biased := c.xor(c.shiftRight(gap, mantissaBits), c.constant(offset))
	return c.sub(biased, c.constant(offset))
}

// logFromParts returns k·log 2 + 2·atanh(s).
func (c functions[V]) logFromParts(k, s V) V {
	// The small addend changes no result, but keeps the square from underflowing.
	square := c.fma(s, s, c.constant(1e-100))
	return c.fma(k, c.constant(math.Ln2), c.mul(s, c.polynomial(square, atanhCoefficients)))
}

func (c functions[V]) log(x func() V) []V {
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
	return []V{c.choose(c.compare(raw, notLess, c.constant(math.Inf(1))), raw, result)}
}

// logRatio returns log(u/v) and 1/u, where u = base + delta. If base is v, the
// logarithm keeps its relative accuracy however small delta is.
func (c functions[V]) logRatio(base, delta, v V) (logarithm, reciprocal V) {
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

func (c functions[V]) softplus(x func() V) []V {
	decay, one := c.decay(x()), c.constant(1)
	logarithm, _ := c.logRatio(one, decay, one)
	return []V{c.add(c.atLeast(x(), c.constant(0)), logarithm)}
}

func (c functions[V]) logSigmoid(x func() V) []V {
	decay, one := c.decay(x()), c.constant(1)
	logarithm, reciprocal := c.logRatio(one, decay, one)
	raw, zero := x(), c.constant(0)
	value := c.sub(c.atMost(raw, zero), logarithm)
	return []V{c.mul(c.choose(c.compare(raw, less, zero), c.constant(1), decay), reciprocal), value}
}

// logPhi uses Φ(-a) = bell·p/q, where a = |x| and bell = exp(-a²/2). For x < 0,
// log Φ(x) is log(p/q) - a²/2, and otherwise it is log((q - bell·p)/q).
func (c functions[V]) logPhi(x func() V) []V {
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
	return []V{c.atLeast(slope, c.xor(lower, c.bits(signBit))), value}
}

func negated(coefficients []float64) []float64 {
	result := make([]float64, len(coefficients))
	for i, coefficient := range coefficients {
		result[i] = -coefficient
	}
	return result
}

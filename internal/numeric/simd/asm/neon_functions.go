package main

import (
	"fmt"
	"math"
	"slices"
)

// A node is a quantity of a vector function. As with a vec, several vectors of the input go through each step together.
type node struct {
	kind nodeKind
	op   opcode
	// args of an accumulation start with the one that it overwrites.
	args []*node
	// bits are a constant's value, or the length of a shift.
	bits uint64
	// negated marks a truth value that holds where its register is 0.
	negated bool
}

type nodeKind int

const (
	constantNode nodeKind = iota
	inputNode
	binaryNode
	accumulateNode
	shiftNode
)

// A graph records arithmetic in order, so that each register can be freed after its last use.
type graph struct{ steps []*node }

func (g *graph) step(kind nodeKind, op opcode, args ...*node) *node {
	g.steps = append(g.steps, &node{kind: kind, op: op, args: args})
	return g.steps[len(g.steps)-1]
}

// A constant is no step: it is loaded at each use, which costs less than a register.
func (*graph) bits(x uint64) *node        { return &node{kind: constantNode, bits: x} }
func (g *graph) constant(x float64) *node { return g.bits(math.Float64bits(x)) }

func (g *graph) add(a, b *node) *node         { return g.step(binaryNode, fadd, a, b) }
func (g *graph) sub(a, b *node) *node         { return g.step(binaryNode, fsub, a, b) }
func (g *graph) mul(a, b *node) *node         { return g.step(binaryNode, fmul, a, b) }
func (g *graph) div(a, b *node) *node         { return g.step(binaryNode, fdiv, a, b) }
func (g *graph) atMost(x, limit *node) *node  { return g.step(binaryNode, fmin, x, limit) }
func (g *graph) atLeast(x, limit *node) *node { return g.step(binaryNode, fmax, x, limit) }
func (g *graph) and(a, b *node) *node         { return g.step(binaryNode, vand, a, b) }
func (g *graph) or(a, b *node) *node          { return g.step(binaryNode, vorr, a, b) }
func (g *graph) xor(a, b *node) *node         { return g.step(binaryNode, veor, a, b) }
func (g *graph) addBits(a, b *node) *node     { return g.step(binaryNode, vadd, a, b) }
func (g *graph) subBits(a, b *node) *node     { return g.step(binaryNode, vsub, a, b) }
func (g *graph) fma(a, b, addend *node) *node { return g.step(accumulateNode, fmla, addend, a, b) }

func (g *graph) shiftLeft(a *node, bits uint8) *node  { return g.shift("VSHL", a, bits) }
func (g *graph) shiftRight(a *node, bits uint8) *node { return g.shift("VUSHR", a, bits) }

func (g *graph) shift(name string, a *node, bits uint8) *node {
	shifted := g.step(shiftNode, opcode{name: name}, a)
	shifted.bits = uint64(bits)
	return shifted
}

func (g *graph) polynomial(x *node, coefficients []float64) *node {
	last := len(coefficients) - 1
	sum := g.constant(coefficients[last])
	for _, coefficient := range slices.Backward(coefficients[:last]) {
		sum = g.fma(sum, x, g.constant(coefficient))
	}
	return sum
}

func (g *graph) compare(a *node, is predicate, b *node) *node {
	if is == equal {
		return g.step(binaryNode, fcmeq, a, b)
	}
	truth := g.step(binaryNode, fcmgt, b, a)
	truth.negated = is == notLess
	return truth
}

func (g *graph) choose(where, yes, no *node) *node {
	if where.negated {
		yes, no = no, yes
	}
	return g.step(accumulateNode, vbsl, where, yes, no)
}

func (g *graph) keep(where, x *node) *node {
	if where.negated {
		return g.step(binaryNode, vbic, x, where)
	}
	return g.and(x, where)
}

const (
	// neonInterleave vectors keep four pipelines busy, and fit logPhi in the registers.
	neonInterleave = 4
	// A constant fills two vectors, so that one instruction loads it into two registers.
	constantBytes = 2 * 8 * neonLanes
	// pairReach is the furthest offset of that instruction.
	pairReach = 1008
)

// The pointers and count of a vector function. The outputs follow firstOutput.
const (
	inputPointer, remaining = "R0", "R1"
	firstOutput             = 2
	firstTable, tables      = 4, 3
)

func (n *neon) elementwise(kernel vectorKernel[*node]) {
	const sliceWords = 3
	inputAt := 8 * sliceWords * len(kernel.outputs)
	defer n.function(kernel.name, kernel.signature, sliceWords*(len(kernel.outputs)+1))()
	n.emit("MOVD x_base+%d(FP), %s", inputAt, inputPointer)
	n.emit("MOVD x_len+%d(FP), %s", inputAt+8, remaining)
	var pointers []string
	for i, output := range kernel.outputs {
		// They are stored in the opposite order to the arguments'.
		pointers = append(pointers, fmt.Sprintf("R%d", firstOutput+i))
		n.emit("MOVD %s_base+%d(FP), %s", output, inputAt-8*sliceWords*(i+1), pointers[i])
	}
	n.emit("MOVD $constants<>(SB), R%d", firstTable)
	for i := 1; i < tables; i++ {
		n.emit("ADD $%d, R%d, R%d", i*tableBytes, firstTable, firstTable+i)
	}
	var g graph
	results := kernel.f(functions[*node]{arithmetic: &g}, func() *node { return g.step(inputNode, opcode{}) })
	n.sweep(remaining, neonInterleave*neonLanes, append(pointers, inputPointer), func(width int) {
		a := allocator{neon: n, width: width, held: map[*node][]int{}}
		a.run(g.steps, results)
		for i, result := range results {
			n.storeRow(a.held[result], pointers[i], width)
		}
	})
}

// tableBytes is the part of the constants that one pointer reaches.
const tableBytes = (pairReach/constantBytes + 1) * constantBytes

// An allocator emits a graph for so many float64s, and gives out the vector registers.
type allocator struct {
	*neon
	width int
	held  map[*node][]int
	busy  [neonRegisters]bool
}

func (a *allocator) run(steps, results []*node) {
	lastUse := map[*node]int{}
	for i, step := range steps {
		for _, arg := range step.args {
			lastUse[arg] = i
		}
	}
	for _, result := range results {
		lastUse[result] = len(steps)
	}
	for i, step := range steps {
		// A step that nothing uses, such as softplus's reciprocal, is left out.
		if _, used := lastUse[step]; used {
			a.held[step] = a.emitStep(step, func(arg *node) bool { return arg.kind == constantNode || lastUse[arg] == i })
		}
	}
}

// emitStep writes over an argument that is spent, if there is one, and frees the others that are.
func (a *allocator) emitStep(step *node, spent func(*node) bool) (result []int) {
	vectors, args := vectorsFor(a.width), make([][]int, len(step.args))
	for i, arg := range step.args {
		overwritten := step.kind == accumulateNode && i == 0
		switch args[i] = a.held[arg]; {
		case arg.kind == constantNode && overwritten:
			args[i] = a.loadConstant(arg.bits, vectors)
		case arg.kind == constantNode:
			args[i] = a.loadConstant(arg.bits, 1)
		}
		if result == nil && spent(arg) && len(args[i]) == vectors && (overwritten || step.kind != accumulateNode) {
			result = args[i]
		}
	}
	if result == nil {
		result = a.take(vectors)
	}
	for v, to := range result {
		arg := func(i int) int { return args[i][v%len(args[i])] }
		switch step.kind {
		case binaryNode:
			a.op(step.op, to, arg(0), arg(1))
		case shiftNode:
			a.emit("%s $%d, V%d.D2, V%d.D2", step.op.name, step.bits, arg(0), to)
		case accumulateNode:
			if to != arg(0) {
				a.op(vorr, to, arg(0), arg(0))
			}
			a.op(step.op, to, arg(1), arg(2))
		}
	}
	if step.kind == inputNode {
		a.loadRow(result, inputPointer, a.width)
	}
	for i, arg := range step.args {
		for _, register := range args[i] {
			a.busy[register] = a.busy[register] && (!spent(arg) || slices.Contains(result, register))
		}
	}
	return result
}

func (a *allocator) take(count int) (taken []int) {
	for range count {
		free := slices.Index(a.busy[:], false)
		if free < 0 {
			panic("out of registers: lower neonInterleave")
		}
		a.busy[free], taken = true, append(taken, free)
	}
	return taken
}

func (a *allocator) loadConstant(bits uint64, copies int) []int {
	if !slices.Contains(a.constants, bits) {
		a.constants = append(a.constants, bits)
	}
	offset := slices.Index(a.constants, bits) * constantBytes
	if offset >= tables*tableBytes {
		panic("out of reach: raise tables")
	}
	row := a.take(copies)
	from := fmt.Sprintf("%d(R%d)", offset%tableBytes, firstTable+offset/tableBytes)
	for pair := range slices.Chunk(row, 2) {
		if len(pair) == 2 {
			a.emit("FLDPQ %s, (F%d, F%d)", from, pair[0], pair[1])
		} else {
			a.emit("FMOVQ %s, F%d", from, pair[0])
		}
	}
	return row
}

func (n *neon) axpby() {
	defer n.function("axpby", "func(dst []float64, a float64, x []float64, b float64, y []float64)", 11)()
	const dst, x, y, count, a, b = "R0", "R1", "R2", "R3", 30, 31
	n.emit("MOVD dst_base+0(FP), %s", dst)
	n.emit("FMOVD a+24(FP), F%d", a)
	n.emit("MOVD x_base+32(FP), %s", x)
	n.emit("MOVD x_len+40(FP), %s", count)
	n.emit("FMOVD b+56(FP), F%d", b)
	n.emit("MOVD y_base+64(FP), %s", y)
	n.sweep(count, streamWidth, []string{dst, x, y}, func(width int) {
		xs, ys := registers(0, width), registers(vectorsFor(streamWidth), width)
		n.loadRow(xs, x, width)
		n.loadRow(ys, y, width)
		for i := range xs {
			n.op(fmulByFirst, ys[i], ys[i], b)
			n.op(fmlaByFirst, ys[i], xs[i], a)
		}
		n.storeRow(ys, dst, width)
	})
}

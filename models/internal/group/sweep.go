package group

import (
	"math"
	"math/rand/v2"

	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/models/internal/family"
)

// manyRows in a level repay the call to a vector kernel.
const manyRows = 6

// sweep is one pass over the levels of a lattice. Its slices hold runs of one number for each node.
type sweep struct {
	*integrated
	random *rand.Rand
	// effects are the lattices' centres, base what the rest of z adds to each row's η, and slopes takes each row's mean slope.
	effects, base, slopes []float64
}

// levels returns the sum of the log integrals of the levels from first up to last.
func (s *sweep) levels(first, last int) (total float64) {
	l := s.lattice
	size, nodes, count, firstRow := l.size, l.nodes, last-first, l.firstRow[first:last+1]
	top, rows := firstRow[0], firstRow[count]-firstRow[0]
	memory := scratch.Borrow((count*(size+2)+2*rows)*nodes + count)
	defer memory.Return()
	eta, value := memory.Matrix(rows, nodes), memory.Matrix(rows, nodes)
	effects, stretch, weights := memory.Matrix(count*size, nodes).Data, memory.Matrix(count, nodes).Data, memory.Matrix(count, nodes).Data
	if s.random != nil {
		l.unitNodes(effects, stretch, s.random.Float64)
	}
	for g := range count {
		own, unit := effects[g*size*nodes:][:size*nodes], l.fixedNodes
		if s.random != nil {
			unit = own
		}
		s.placeNodes(own, weights[g*nodes:][:nodes], unit, first+g)
		s.predict(eta.Data[(firstRow[g]-top)*nodes:], own, firstRow[g], firstRow[g+1])
	}
	s.atNodes.Terms(value, top, eta, family.Wanted{Slopes: s.slopes != nil})
	for g := range count {
		total += addAndLower(weights[g*nodes:][:nodes], value.Data[(firstRow[g]-top)*nodes:(firstRow[g+1]-top)*nodes])
	}
	simd.Exp(weights, weights)
	sums := memory.Matrix(count, 1).Data
	for g := range sums {
		own, stretched, sum := weights[g*nodes:][:nodes], l.fixedStretch, 0.0
		if s.random != nil {
			stretched = stretch[g*nodes:]
		}
		for m, by := range stretched[:len(own)] {
			own[m] *= by
			sum += own[m]
		}
		for i := firstRow[g]; s.slopes != nil && i < firstRow[g+1]; i++ {
			s.slopes[i] = weightedSum(own, eta.Data[(i-top)*nodes:]) / sum
		}
		if sums[g] = sum; s.random != nil {
			node := pick(own, s.random.Float64()*sum)
			for k := range size {
				s.effects[(first+g)*size+k] = effects[(g*size+k)*nodes+node]
			}
		}
	}
	simd.Log(sums, sums)
	for _, logSum := range sums {
		total += logSum
	}
	return total
}

// unitNodes writes the logits of the nodes of some levels, with each coordinate shifted
// on its own, and for each node the product of the logits' slopes.
func (l *lattice) unitNodes(logits, stretch []float64, shift func() float64) {
	// A node this near to a face has no weight, and one on it no logit.
	const margin = 1e-16
	for k := range stretch {
		stretch[k] = 1
	}
	for run := range len(logits) / l.nodes {
		odds, slopes := logits[run*l.nodes:][:l.nodes], stretch[run/l.size*l.nodes:][:l.nodes]
		at, stride := shift(), float64(l.generator[run%l.size])/float64(l.nodes)
		for m := range odds {
			share := at + float64(m)*stride
			share -= float64(int(share))
			below := share + margin
			slope := 1 / (below * (1 - share))
			odds[m], slopes[m] = below*below*slope, slopes[m]*slope
		}
	}
	simd.Log(logits, logits)
}

// placeNodes turns unit nodes into a level's effects, which may overwrite them, and writes the exponent of their prior.
func (s *sweep) placeNodes(effects, logPrior, unit []float64, level int) {
	l := s.lattice
	size, nodes := l.size, len(logPrior)
	roots, centre, factor := l.roots[level*size*(size+1)/2:], s.effects[level*size:][:size], s.factor.Values
	clear(logPrior)
	// The level's block of the Cholesky factor is solved from its last effect back.
	for k := size - 1; k >= 0; k-- {
		own, inverse := effects[k*nodes:][:nodes], 1/factor[roots[k*(k+3)/2]]
		scale, middle := l.reach*inverse, centre[k]
		for m, logit := range unit[k*nodes:][:nodes] {
			own[m] = middle + scale*logit
		}
		for later := k + 1; later < size; later++ {
			lean, middle := factor[roots[later*(later+1)/2+k]]*inverse, centre[later]
			for m, other := range effects[later*nodes:][:nodes] {
				own[m] -= lean * (other - middle)
			}
		}
		for j := k; j < size; j++ {
			precision := s.precision.Data[j*size+k]
			if j == k {
				precision /= 2
			}
			for m, other := range effects[j*nodes:][:nodes] {
				logPrior[m] -= precision * own[m] * other
			}
		}
	}
}

// predict writes η at a level's nodes, for its rows from first up to last.
func (s *sweep) predict(eta, effects []float64, first, last int) {
	l := s.lattice
	nodes, size, width, values := l.nodes, l.size, l.width, l.value
	for i := first; i < last; i++ {
		row, base, loading := eta[(i-first)*nodes:][:nodes], s.base[i], values[i*width]
		for m, effect := range effects[:len(row)] {
			row[m] = base + loading*effect
		}
		for k := 1; k < size; k++ {
			simd.Axpby(row, 1, row, values[i*width+k], effects[k*nodes:])
		}
	}
}

// addAndLower adds runs of values to the log weights, and then takes off the largest, which it returns.
func addAndLower(logWeights, values []float64) float64 {
	nodes := len(logWeights)
	if len(values) >= manyRows*nodes {
		simd.AddRows(logWeights, matrix{Rows: len(values) / nodes, Cols: nodes, Stride: nodes, Data: values})
		values = nil
	}
	for ; len(values) > 0; values = values[nodes:] {
		for m, value := range values[:nodes] {
			logWeights[m] += value
		}
	}
	largest := math.Inf(-1)
	for _, logWeight := range logWeights {
		largest = max(largest, logWeight)
	}
	for m := range logWeights {
		logWeights[m] -= largest
	}
	return largest
}

// pick returns the first node at which the running sum of the weights passes a threshold.
func pick(weights []float64, threshold float64) (node int) {
	for threshold -= weights[0]; threshold > 0 && node < len(weights)-1; threshold -= weights[node] {
		node++
	}
	return node
}

// weightedSum leaves out the nodes of no weight, whose slopes may have overflowed.
func weightedSum(weights, values []float64) float64 {
	sum := dot(values, weights)
	if !math.IsNaN(sum) {
		return sum
	}
	sum = 0
	for m, weight := range weights {
		if weight > 0 {
			sum += weight * values[m]
		}
	}
	return sum
}

package group

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
	"sandwich/internal/numeric/sparse"
)

// block is the coefficients that one covariance governs: Size of them for each level, stride apart in z.
type block struct {
	Covariance
	first, stride, levels int
	// theta is where its parameters begin in θ.
	theta int
	// precision is a Zellner block's when its sd is 1, and logRoot half its log determinant.
	precision matrix
	logRoot   float64
	// slots are the places in the precision of each level's diagonal, or of its lower triangle.
	slots []int32
}

func (b *block) findSlots(l *loadings) {
	for level := range b.levels {
		first := b.first + level*b.stride
		for i := range b.Size {
			for j := range i + 1 {
				if j == i || !b.diagonal() {
					b.slots = append(b.slots, int32(l.slot(first+i, first+j)))
				}
			}
		}
	}
}

// priorAt is the prior of z at one θ.
type priorAt struct {
	*Model
	// params are the values of the family's parameters.
	params []float64
	// precisions has one for each block. A diagonal block's is 1 × 1.
	precisions []matrix
	// logPeak is the log density of θ and of z at its mean, with the likelihood's constant.
	logPeak float64
}

func (m *Model) priorAt(theta []float64) priorAt {
	own := len(theta) - m.spreads
	numbers := make([]float64, own+len(m.blocks))
	p := priorAt{Model: m, params: numbers[:own:own], precisions: make([]matrix, len(m.blocks))}
	p.logPeak = m.constant + m.parameters.Constrain(p.params, theta[:own])
	p.logPeak -= (float64(m.spreads+m.Inner)*logTwoPi + floats.Dot(theta[own:], theta[own:])) / 2
	for k, b := range m.blocks {
		if b.Correlated {
			root, logPrior := m.root(b.Covariance, theta[b.theta:], p.params)
			p.logPeak += logPrior - float64(b.levels)*logDiagonal(root)
			linalg.InvertLower(root)
			p.precisions[k] = linalg.New(b.Size, b.Size)
			simd.Gemm(true, false, 1, root, root, 0, p.precisions[k])
			continue
		}
		sd := m.sd(b.Covariance, theta[b.theta], p.params)
		p.logPeak -= float64(b.levels*b.Size) * math.Log(sd)
		if b.diagonal() {
			numbers[own+k], p.precisions[k] = 1/(sd*sd), column(numbers[own+k:][:1])
			continue
		}
		p.precisions[k] = linalg.Clone(b.precision)
		p.logPeak += float64(b.levels) * b.logRoot
		floats.Scale(1/(sd*sd), p.precisions[k].Data)
	}
	return p
}

func logDiagonal(a matrix) (total float64) {
	for i := range a.Rows {
		total += math.Log(a.Data[i*a.Stride+i])
	}
	return total
}

// addPrecision adds the prior's precision to h.
func (p priorAt) addPrecision(h *sparse.Matrix) {
	for j, sd := range p.fixed.SD {
		h.Corner.Data[j*h.Corner.Stride+j] += 1 / (sd * sd)
	}
	for k, b := range p.blocks {
		precision := p.precisions[k]
		if b.diagonal() {
			for _, slot := range b.slots {
				h.Data[slot] += precision.Data[0]
			}
			continue
		}
		for slots := b.slots; len(slots) > 0; {
			for i := range precision.Rows {
				for j, value := range precision.Data[i*precision.Stride:][:i+1] {
					h.Data[slots[j]] += value
				}
				slots = slots[i+1:]
			}
		}
	}
}

// evaluate sets logp to the log prior of each column of z, with logPeak, and grad to its gradient.
func (p priorAt) evaluate(logp []float64, grad, z matrix) {
	draws, fixed := z.Cols, len(p.fixed.Mean)
	clear(grad.Data)
	for k, b := range p.blocks {
		precision, span := p.precisions[k], b.Size*draws
		if b.diagonal() && b.stride == b.Size {
			simd.AddScaled(grad.Data[b.first*draws:], -precision.Data[0], z.Data[b.first*draws:][:b.levels*span])
			continue
		}
		for level := range b.levels {
			at := (b.first + level*b.stride) * draws
			if b.diagonal() {
				simd.AddScaled(grad.Data[at:], -precision.Data[0], z.Data[at:][:span])
				continue
			}
			for entry, value := range precision.Data {
				simd.AddScaled(grad.Data[at+entry/b.Size*draws:], -value, z.Data[at+entry%b.Size*draws:][:draws])
			}
		}
	}
	memory := scratch.Borrow(draws)
	defer memory.Return()
	squares := memory.Matrix(1, draws).Data
	clear(squares)
	if draws == 1 {
		squares[0] = floats.Dot(z.Data[fixed:], grad.Data[fixed:])
	} else {
		simd.AddProducts(squares, rowsOf(z, fixed, z.Rows-fixed), rowsOf(grad, fixed, z.Rows-fixed))
	}
	for j, mean := range p.fixed.Mean {
		precision := 1 / (p.fixed.SD[j] * p.fixed.SD[j])
		for s, value := range linalg.Row(z, j) {
			grad.Data[j*draws+s] = (mean - value) * precision
			squares[s] -= (mean - value) * (mean - value) * precision
		}
	}
	for s, square := range squares {
		logp[s] = p.logPeak + square/2
	}
}

// mean is the prior's mean of z.
func (m *Model) mean() []float64 {
	return slices.Concat(m.fixed.Mean, make([]float64, m.Inner-len(m.fixed.Mean)))
}

package inference

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/scratch"
	"sandwich/internal/numeric/simd"
)

// mixture is a mixture of Student densities: a proposal for posteriors that no Gaussian covers.
// A draw picks a component and a scale, which make its frame, and is Gaussian within that.
type mixture struct {
	components []component
	// freedom is the degrees of freedom of every component.
	freedom float64
}

type component struct {
	// q has the component's centre and scale matrix.
	q     *Gaussian
	share float64
	// inverse is that of q's root, and logVolume is −log of the Student density at its centre.
	inverse   Matrix
	logVolume float64
}

// frame is the Gaussian in whose whitened space a draw from a mixture lies.
type frame struct {
	component int
	scale     float64
}

// newMixture returns an empty mixture. A Student's draws spread over radii that a posterior
// in many dimensions does not share, so the degrees of freedom grow with the dimensions.
func newMixture(dim int) *mixture { return &mixture{freedom: 3 + float64(dim)/2} }

func (m *mixture) dim() int { return m.components[0].q.dim() }

func (m *mixture) component(q *Gaussian, share float64) component {
	inverse, half := linalg.Clone(q.Root()), float64(q.dim())/2
	linalg.InvertLower(inverse)
	above, _ := math.Lgamma(m.freedom/2 + half)
	below, _ := math.Lgamma(m.freedom / 2)
	return component{q, share, inverse, q.logVolume() + half*math.Log(m.freedom/2) + below - above}
}

// add gives a new component this share, and the others what is left.
func (m *mixture) add(q *Gaussian, share float64) {
	for k := range m.components {
		m.components[k].share *= 1 - share
	}
	m.components = append(m.components, m.component(q, share))
}

func (m *mixture) shares() []float64 {
	shares := make([]float64, len(m.components))
	for k, c := range m.components {
		shares[k] = c.share
	}
	return shares
}

func (m *mixture) normalise() {
	total := floats.Sum(m.shares())
	for k := range m.components {
		m.components[k].share /= total
	}
}

// whiten sets dst to the draws z in the component's whitened space. It overwrites spare.
func (c component) whiten(dst, spare, z Matrix) {
	for i, mean := range c.q.mean {
		row := linalg.Row(spare, i)
		for s, value := range linalg.Row(z, i) {
			row[s] = value - mean
		}
	}
	linalg.MulLower(dst, true, c.inverse, spare)
}

// membership is where a batch of points stands in a mixture. Each matrix has a row for each component.
type membership struct {
	logDensity []float64
	// responsibility is the chance that the component drew the point.
	responsibility Matrix
	// radius is 1 + (the squared whitened distance from the centre) / freedom.
	radius   Matrix
	whitened []float64
	memory   *scratch.Buffer
}

func (p membership) whitenedBy(k, dim int) Matrix {
	return Matrix{Rows: dim, Cols: lanes, Stride: lanes, Data: p.whitened[k*dim*lanes:][:dim*lanes]}
}

// locate evaluates the mixture at a batch of points. The caller returns the result's memory.
func (m *mixture) locate(z Matrix) membership {
	dim, count := z.Rows, len(m.components)
	memory := scratch.Borrow((count*(dim+2) + dim + 2) * lanes)
	p := membership{
		logDensity: memory.Matrix(1, lanes).Data, responsibility: memory.Matrix(count, lanes),
		radius: memory.Matrix(count, lanes), whitened: memory.Matrix(count*dim, lanes).Data, memory: memory,
	}
	spare, total := memory.Matrix(dim, lanes), memory.Matrix(1, lanes).Data
	clear(p.radius.Data)
	for k, c := range m.components {
		whitened := p.whitenedBy(k, dim)
		c.whiten(whitened, spare, z)
		simd.AddProducts(linalg.Row(p.radius, k), whitened, whitened)
	}
	for i, square := range p.radius.Data {
		p.radius.Data[i] = 1 + square/m.freedom
	}
	terms, largest, power := p.responsibility, p.logDensity, (m.freedom+float64(dim))/2
	simd.Log(terms.Data, p.radius.Data)
	for k, c := range m.components {
		row, peak := linalg.Row(terms, k), math.Log(c.share)-c.logVolume
		for s := range row {
			if row[s] = peak - power*row[s]; k == 0 || row[s] > largest[s] {
				largest[s] = row[s]
			}
		}
	}
	for k := range count {
		floats.Sub(linalg.Row(terms, k), largest)
	}
	simd.Exp(terms.Data, terms.Data)
	clear(total)
	simd.AddRows(total, terms)
	for k := range count {
		floats.Div(linalg.Row(terms, k), total)
	}
	simd.Log(total, total)
	floats.Add(p.logDensity, total)
	return p
}

// mixtureWeigher computes log w = log p(x, z) − log q(z) for a mixture q.
type mixtureWeigher struct {
	*mixture
	density Density
}

func (m *mixture) weigher(density Density) weigher { return mixtureWeigher{m, density} }

// inFrames fills each column of dst from what transform gives for that draw's component.
func inFrames(dst Matrix, b *batch, transform func(dst Matrix, component int)) {
	memory := scratch.Borrow(dst.Rows * lanes)
	defer memory.Return()
	all := memory.Matrix(dst.Rows, lanes)
	var done [lanes]bool
	for first, f := range b.frames {
		if done[first] {
			continue
		}
		transform(all, f.component)
		for s := first; s < lanes; s++ {
			if b.frames[s].component != f.component {
				continue
			}
			done[s] = true
			for i := range dst.Rows {
				dst.Data[i*dst.Stride+s] = b.frames[s].scale * all.Data[i*lanes+s]
			}
		}
	}
}

func (w mixtureWeigher) place(z Matrix, b *batch) {
	inFrames(z, b, func(dst Matrix, k int) { w.components[k].q.multiply(dst, true, b.position) })
	for s, f := range b.frames {
		for i, mean := range w.components[f.component].q.mean {
			z.Data[i*z.Stride+s] += mean
		}
	}
}

func (w mixtureWeigher) weigh(b *batch, withSlope bool) {
	dim := b.position.Rows
	memory := scratch.Borrow(2 * dim * lanes)
	defer memory.Return()
	z, grad := memory.Matrix(dim, lanes), memory.Matrix(dim, lanes)
	w.place(z, b)
	p := w.locate(z)
	defer p.memory.Return()
	if withSlope {
		w.density.LogDensity(b.logWeight, &grad, z)
		w.subtractGradient(grad, z, p)
		inFrames(b.slope, b, func(dst Matrix, k int) { w.components[k].q.multiply(dst, false, grad) })
	} else {
		w.density.LogDensity(b.logWeight, nil, z)
	}
	for s, logDensity := range p.logDensity {
		if b.logWeight[s] -= logDensity; !isFinite(b.logWeight[s]) {
			b.logWeight[s] = math.Inf(-1)
		}
	}
}

// subtractGradient takes the gradient of log q from grad. It overwrites spare, and spoils p.
func (m *mixture) subtractGradient(grad, spare Matrix, p membership) {
	floats.Div(p.responsibility.Data, p.radius.Data)
	for k, c := range m.components {
		whitened := p.whitenedBy(k, grad.Rows)
		for i := range grad.Rows {
			floats.Mul(linalg.Row(whitened, i), linalg.Row(p.responsibility, k))
		}
		linalg.MulLower(spare, false, c.inverse, whitened)
		simd.Axpby(grad.Data, 1, grad.Data, 1+float64(grad.Rows)/m.freedom, spare.Data)
	}
}

// drawScale draws the scale of a Student's Gaussian, given a point in dim dimensions at this radius.
func (m *mixture) drawScale(dim int, radius float64, random *rand.Rand) float64 {
	return 1 / math.Sqrt(distuv.Gamma{Alpha: (m.freedom + float64(dim)) / 2, Beta: m.freedom * radius / 2, Src: random}.Rand())
}

// pick returns an index, with the chances given.
func pick(count int, chance func(index int) float64, random *rand.Rand) int {
	index := 0
	for left := random.Float64() - chance(0); left > 0 && index < count-1; left -= chance(index) {
		index++
	}
	return index
}

func (w mixtureWeigher) draw(b *batch, random *rand.Rand) {
	for s := range b.frames {
		k := pick(len(w.components), func(k int) float64 { return w.components[k].share }, random)
		b.frames[s] = frame{k, w.drawScale(0, 1, random)}
	}
	fillNormal(b.position.Data, random)
	w.weigh(b, false)
}

// drawComponent fills b with draws from one component, and does not weigh them.
func (m *mixture) drawComponent(b *batch, k int, random *rand.Rand) {
	for s := range b.frames {
		b.frames[s] = frame{k, m.drawScale(0, 1, random)}
	}
	fillNormal(b.position.Data, random)
}

// reframe is a Gibbs step on each draw's frame, given its z. The weight depends on z
// alone, so the step is the same at every β. It lets a chain take the local shape.
func (w mixtureWeigher) reframe(b *batch, random *rand.Rand) {
	dim := b.position.Rows
	memory := scratch.Borrow(dim * lanes)
	defer memory.Return()
	z := memory.Matrix(dim, lanes)
	w.place(z, b)
	p := w.locate(z)
	defer p.memory.Return()
	for s := range b.frames {
		k := pick(len(w.components), func(k int) float64 { return p.responsibility.Data[k*lanes+s] }, random)
		b.frames[s] = frame{k, w.drawScale(dim, p.radius.Data[k*lanes+s], random)}
		for i, whitened := s, p.whitenedBy(k, dim); i < len(z.Data); i += lanes {
			b.position.Data[i] = whitened.Data[i] / b.frames[s].scale
		}
	}
	w.weigh(b, true)
}

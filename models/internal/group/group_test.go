package group

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"sandwich/inference"
	"sandwich/internal/numeric/linalg"
	"sandwich/models/internal/family"
	"sandwich/models/internal/prior"
)

func familyNamed(name string) *family.Family {
	return family.All[slices.IndexFunc(family.All, func(f *family.Family) bool { return f.Name == name })]
}

func square(x float64) float64 { return x * x }

func randomColumns(random *rand.Rand, rows, cols int) matrix {
	x := linalg.New(rows, cols)
	for k := range x.Data {
		if x.Data[k] = random.NormFloat64(); k%cols == 0 {
			x.Data[k] = 1
		}
	}
	return x
}

func termOf(columns matrix, levels int, correlated bool, level func(row int) int) Term {
	term := Term{Covariance: Covariance{Size: columns.Cols, Correlated: correlated, Scale: 1}, Levels: levels, Columns: columns}
	for i := range columns.Rows {
		term.Level = append(term.Level, level(i)%levels)
	}
	return term
}

func build(t *testing.T, p Problem) *Model {
	t.Helper()
	m, err := New(p)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// mixed has a smooth, correlated slopes, a second term on the same factor, and a crossed factor.
func mixed(name string) Problem {
	const rows = 60
	random := rand.New(rand.NewPCG(1, 1))
	o := family.Observations{Y: make([]float64, rows), Offset: make([]float64, rows)}
	for i := range rows {
		o.Y[i], o.Offset[i] = float64(random.IntN(6)), random.Float64()
	}
	return Problem{
		Likelihood: familyNamed(name).Bind(o), X: randomColumns(random, rows, 5),
		Fixed: prior.Gaussian{Mean: []float64{1, 0}, SD: []float64{2.5, 0.7}}, Blocks: []Covariance{{Size: 3, Scale: 0.5}},
		Terms: []Term{
			termOf(randomColumns(random, rows, 1), 4, false, func(i int) int { return i / 15 }),
			termOf(randomColumns(random, rows, 3), 7, true, func(i int) int { return i }),
			termOf(randomColumns(random, rows, 2), 7, false, func(i int) int { return i }),
		},
	}
}

func covarianceOf(d Draw, k, size int) *mat.SymDense {
	root, covariance := d.Root(k), mat.NewSymDense(size, nil)
	if root.Rows == size {
		covariance.SymOuterK(1, mat.NewDense(size, size, root.Data))
		return covariance
	}
	for i := range size {
		covariance.SetSym(i, i, root.Data[0]*root.Data[0])
	}
	return covariance
}

func randomTheta(m *Model) (theta []float64, logPrior float64) {
	random := rand.New(rand.NewPCG(2, 2))
	for range m.Dim() {
		theta = append(theta, random.NormFloat64()/2)
	}
	_, logPrior = m.root(Covariance{Size: 3, Correlated: true}, theta[m.blocks[2].theta:], nil)
	return theta, logPrior - (floats.Dot(theta, theta)+float64(len(theta))*logTwoPi)/2
}

func TestGaussianRowsAreJointlyNormal(t *testing.T) {
	p := mixed("gaussian")
	m := build(t, p)
	theta, want := randomTheta(m)
	d, rows := m.Read(theta), p.X.Rows
	sds := slices.Concat(p.Fixed.SD, slices.Repeat(d.Root(0).Data, 3))
	mean, covariance := make([]float64, rows), mat.NewSymDense(rows, nil)
	for i := range rows {
		mean[i] = 1 + p.Likelihood.Offset[i]
		for j := range i + 1 {
			total := 0.0
			for k, sd := range sds {
				total += sd * sd * linalg.Row(p.X, i)[k] * linalg.Row(p.X, j)[k]
			}
			for k, term := range p.Terms {
				if term.Level[i] == term.Level[j] {
					total += mat.Inner(mat.NewVecDense(term.Size, linalg.Row(term.Columns, i)), covarianceOf(d, k+1, term.Size), mat.NewVecDense(term.Size, linalg.Row(term.Columns, j)))
				}
			}
			covariance.SetSym(i, j, total)
		}
		covariance.SetSym(i, i, covariance.At(i, i)+d.Params[0]*d.Params[0])
	}
	normal, _ := distmv.NewNormal(mean, covariance, nil)
	want += normal.LogProb(p.Likelihood.Y)
	if got := m.Given(theta, nil).LogMarginal(); math.Abs(got-want) > 1e-8 {
		t.Errorf("%v, not %v", got, want)
	}
}

func TestWhitenedDensityIsTheJointOne(t *testing.T) {
	p := mixed("poisson")
	m := build(t, p)
	theta, logPrior := randomTheta(m)
	c := m.Given(theta, nil)
	joint := func(epsilon []float64) float64 {
		z := make([]float64, m.Inner)
		c.Place(column(z), column(epsilon))
		d, total := m.Read(slices.Concat(theta, z)), logPrior
		normalAt := func(x []float64, covariance *mat.SymDense) float64 {
			normal, _ := distmv.NewNormal(make([]float64, len(x)), covariance, nil)
			return normal.LogProb(x)
		}
		total += normalAt([]float64{z[0] - 1, z[1]}, mat.NewSymDense(2, []float64{6.25, 0, 0, 0.49})) + normalAt(d.Effects(0).Data, covarianceOf(d, 0, 3))
		for k, term := range p.Terms {
			for level := range term.Levels {
				total += normalAt(linalg.Row(d.Effects(k+1), level), covarianceOf(d, k+1, term.Size))
			}
		}
		for i, y := range p.Likelihood.Y {
			eta := p.Likelihood.Offset[i] + floats.Dot(linalg.Row(p.X, i), d.Coefficients)
			for k, term := range p.Terms {
				eta += floats.Dot(linalg.Row(term.Columns, i), linalg.Row(d.Effects(k+1), term.Level[i]))
			}
			logFactorial, _ := math.Lgamma(y + 1)
			total += y*eta - math.Exp(eta) - logFactorial
		}
		return total
	}
	placed, origin := linalg.New(m.Inner, m.Inner), make([]float64, m.Inner)
	c.Place(placed, linalg.Identity(m.Inner))
	c.Place(column(origin), linalg.New(m.Inner, 1))
	for i, value := range origin {
		floats.AddConst(-value, linalg.Row(placed, i))
	}
	logDeterminant, _ := mat.LogDet(mat.NewDense(m.Inner, m.Inner, placed.Data))

	const draws = 32
	epsilon, logp, grad := randomColumns(rand.New(rand.NewPCG(3, 3)), m.Inner, draws), make([]float64, draws), linalg.New(m.Inner, draws)
	c.Whitened().LogDensity(logp, &grad, epsilon)
	point := linalg.Row(linalg.Transpose(epsilon), 5)
	if want := joint(point) + logDeterminant; math.Abs(logp[5]-want) > 1e-8 {
		t.Errorf("%v, not %v", logp[5], want)
	}
	for i := range point {
		around := func(point []float64, step float64) (above, below float64) {
			point = slices.Clone(point)
			point[i] += step
			above = joint(point)
			point[i] -= 2 * step
			return above, joint(point)
		}
		if above, below := around(point, 1e-5); math.Abs((above-below)/2e-5-grad.Data[i*draws+5]) > 1e-5 {
			t.Errorf("slope %d is %v, not %v", i, grad.Data[i*draws+5], (above-below)/2e-5)
		}
		// Laplace's whitened space has the mode at 0, and unit curvature.
		zero := make([]float64, m.Inner)
		if above, below := around(zero, 0.01); math.Abs(above-below) > 1e-5 || math.Abs((2*joint(zero)-above-below)/1e-4-1) > 1e-3 {
			t.Errorf("axis %d is not whitened at the mode", i)
		}
	}
}

func TestSpreadsFollowTheirPriors(t *testing.T) {
	const draws = 40000
	random, c := rand.New(rand.NewPCG(4, 4)), Covariance{Size: 4, Correlated: true, Scale: 2}
	var weights, sds, gs []float64
	correlations := map[[2]int][]float64{}
	for range draws {
		raw := make([]float64, c.parameters())
		for k := range raw {
			raw[k] = random.NormFloat64()
		}
		root, logWeight := new(Model).root(c, raw, nil)
		weights, sds = append(weights, math.Exp(logWeight)), append(sds, floats.Norm(linalg.Row(root, 3), 2))
		gs = append(gs, square((&Model{jzs: true}).sd(c, raw[0], []float64{1})))
		for _, pair := range [][2]int{{1, 0}, {2, 1}, {3, 2}} {
			a, b := linalg.Row(root, pair[0]), linalg.Row(root, pair[1])
			correlations[pair] = append(correlations[pair], floats.Dot(a, b)/floats.Norm(a, 2)/floats.Norm(b, 2))
		}
	}
	if mass, mean := stat.Mean(weights, nil), stat.Mean(sds, weights); math.Abs(mass-1) > 0.02 || math.Abs(mean-2) > 0.06 {
		t.Errorf("the prior's mass is %v, and an sd's mean %v", mass, mean)
	}
	// Under LKJ(1) every correlation of a k × k matrix has variance 1/(k + 1).
	for pair, values := range correlations {
		if variance := stat.PopVariance(values, weights); math.Abs(variance-0.2) > 0.006 {
			t.Errorf("correlation %v has variance %v", pair, variance)
		}
	}
	// r²/g is χ² with one degree of freedom, whose median is 0.4549.
	slices.Sort(gs)
	if median := 4 / gs[draws/2]; math.Abs(median-0.4549) > 0.02 {
		t.Error("the median of r²/g is", median)
	}
}

// pairs is a logit model with two rows for each level: where Laplace's approximation is at its worst.
// Of every five levels, two have no success, one has one, and two have two.
func pairs(levels int) Problem {
	o := family.Observations{Y: slices.Repeat([]float64{0, 0, 0, 0, 0, 1, 1, 1, 1, 1}, levels/5)}
	ones := column(slices.Repeat([]float64{1}, 2*levels))
	return Problem{
		Likelihood: familyNamed("logit").Bind(o), X: ones, Fixed: prior.Gaussian{Mean: []float64{0.5}, SD: []float64{2.5}},
		Terms: []Term{termOf(ones, levels, false, func(i int) int { return i / 2 })},
	}
}

func pairsEvidence(levels int) float64 {
	var terms []float64
	step := 0.5 / math.Sqrt(float64(levels))
	for sd := step; sd < 1+200*step+3; sd += 2 * step {
		for intercept := -30 * step; intercept < 30*step; intercept += 2 * step {
			var none, one, both float64
			for x := -7.0; x < 7; x += 0.1 {
				p, mass := 1/(1+math.Exp(-intercept-sd*x)), 0.1*math.Exp(-(x*x+logTwoPi)/2)
				none, one, both = none+mass*(1-p)*(1-p), one+mass*p*(1-p), both+mass*p*p
			}
			logPrior := -sd - math.Log(2.5) - (logTwoPi+square((intercept-0.5)/2.5))/2
			terms = append(terms, logPrior+float64(levels)/5*math.Log(none*none*one*both*both))
		}
	}
	return floats.LogSumExp(terms) + 2*math.Log(2*step)
}

func TestBinaryPairsAgainstQuadrature(t *testing.T) {
	for _, levels := range []int{30, 1000} {
		m, truth := build(t, pairs(levels)), pairsEvidence(levels)
		result, err := inference.Sandwich(t.Context(), m, inference.Settings{Seed: 1, MaxTime: 10 * time.Minute, Keep: 256})
		if err != nil {
			t.Fatal(err)
		}

		if result.Status != inference.Tight || result.Lower > truth || result.Upper < truth {
			t.Errorf("%d levels: %+v, for a truth of %v", levels, result.Interval, truth)
		}
		// The effects' draws must be as wide as their sd says, which Laplace's are not.
		var ratios []float64
		for draws, s := linalg.Transpose(result.Sample.Z), 0; s < draws.Rows; s++ {
			d := m.Read(linalg.Row(draws, s))
			ratios = append(ratios, floats.Norm(d.z[1:], 2)/math.Sqrt(float64(levels))/d.Root(0).Data[0])
		}
		if ratio := stat.Mean(ratios, result.Sample.Shares()); levels > 100 && math.Abs(ratio-1) > 0.02 {
			t.Errorf("%d levels: the effects spread %v times their sd", levels, ratio)
		}
	}
}

// Each lattice must give what annealing gives, from a Gaussian that knows nothing of it.
func TestLatticesAgreeWithAnnealing(t *testing.T) {
	for _, c := range []struct {
		family  string
		size    int
		crossed bool
	}{{"poisson", 1, false}, {"poisson", 2, false}, {"poisson", 3, false}, {"negbin", 1, true}, {"logit", 2, true}, {"zip", 1, true}} {
		const levels, rows = 8, 40
		random, o := rand.New(rand.NewPCG(5, 5)), family.Observations{}
		for i := range rows {
			if o.Y = append(o.Y, float64(random.IntN(2+i%levels))); c.family == "logit" {
				o.Y[i] = min(o.Y[i], 1)
			}
		}
		x := randomColumns(random, rows, c.size)
		p := Problem{
			Likelihood: familyNamed(c.family).Bind(o), X: x, Fixed: prior.Gaussian{Mean: make([]float64, c.size), SD: slices.Repeat([]float64{1}, c.size)},
			Terms: []Term{termOf(x, levels, c.size > 1, func(i int) int { return i })},
		}
		if c.crossed {
			p.Terms = slices.Insert(p.Terms, 0, termOf(randomColumns(random, rows, 2), 3, true, func(i int) int { return i }))
		}
		m := build(t, p)
		theta, l := slices.Repeat([]float64{0.3}, m.Dim()), m.newLattice()
		searched := m.search(l, fine)(theta, nil)
		annealed, err := inference.Sandwich(t.Context(), searched.Whitened(), inference.Settings{Tolerance: 0.05, MaxTime: 10 * time.Minute})
		if err != nil {
			t.Fatal(err)
		}
		// A rough search from another θ must cost only variance.
		for _, given := range []inference.Conditional{searched, m.search(l, rough)(theta, m.search(l, fine)(make([]float64, m.Dim()), nil))} {
			weights := make(inference.Weights, 1000)
			for s := range weights {
				weights[s] = given.(inference.Estimator).Estimate(make([]float64, m.Inner), random)
			}
			// The marginal is Laplace's for all but the first factor.
			estimate, _ := weights.CUBO(1)
			slack := map[bool]float64{false: 0.2, true: 0.5}[c.crossed]
			if math.Abs(estimate-annealed.Estimate) > 0.05 || math.Abs(searched.LogMarginal()-estimate) > slack {
				t.Errorf("%+v: estimate %v and marginal %v, against %v", c, estimate, searched.LogMarginal(), annealed.Estimate)
			}
		}
	}
}

func TestAnExactFitIsRefused(t *testing.T) {
	p := pairs(10)
	y := make([]float64, 20)
	for i := range y {
		y[i] = math.Sqrt(float64(i / 2))
	}
	p.Likelihood = familyNamed("gaussian").Bind(family.Observations{Y: y})
	if _, err := New(p); err == nil || !strings.Contains(err.Error(), "exactly") {
		t.Error("a response that is constant in each group gives", err)
	}
}

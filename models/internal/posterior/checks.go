package posterior

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/parallel"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/latent"
)

// Check is a test of one thing that tends to go wrong. It fails only for a fault that is both beyond chance and large enough to matter.
type Check struct {
	// Name is spread, zeros, outliers, curvature, grouping or slopes.
	Name     string `json:"name"`
	Title    string `json:"title"`
	Passed   bool   `json:"passed"`
	Sentence string `json:"sentence"`
	Plot     *Plot  `json:"plot,omitempty"`
	// Models and Term are what would mend a failure: other families, or an addition to the formula.
	Models []string  `json:"-"`
	Term   *Addition `json:"-"`
}

// Addition is a term for a formula: as it is written, in words, and the term that it takes the place of, if any.
type Addition struct{ Text, Words, Replaces string }

const (
	// leastChecked observations are too few for any check to fail.
	leastChecked = 8
	// notableRatio is the least by which a spread or a number of zeros must be off.
	notableRatio = 1.2
)

func (m *Model) check(draws []latent.Draw, random *rand.Rand) (*Plot, []Check) {
	r, checks := m.replicate(draws, random), []Check{}
	if len(r.rows) < leastChecked {
		return r.plot(), checks
	}
	// A wrong mean upsets the spread and the shape too, so its checks come first.
	residuals := r.residuals()
	checks = append(append(checks, r.checkCurvature(residuals)...), r.checkGrouping(residuals)...)
	if !r.unordered() {
		checks = append(checks, r.checkSlopes(residuals[0])...)
	}
	switch {
	case r.data.Censored != nil:
		// Censoring narrows the residuals at one end of the fit, so their spread cannot be followed along it.
		checks = append(checks, r.checkOutliers(random))
	case m.Likelihood.Outcome == family.Continuous:
		checks = append(checks, r.checkEvenSpread(residuals[0]), r.checkOutliers(random))
	case m.Likelihood.Outcome == family.Count:
		checks = append(checks, r.checkDispersion(), r.checkZeros())
	case !r.onlyClasses():
		checks = append(checks, r.checkDispersion())
	}
	return r.plot(), checks
}

// beyondAll reports whether every replicate's statistic is below the data's, or every one above it.
func beyondAll(observed, simulated []float64) (above, below bool) {
	differences := floats.SubTo(make([]float64, len(observed)), observed, simulated)
	return floats.Min(differences) > 0, floats.Max(differences) < 0
}

// checkDispersion sets Pearson's χ² of the data against the replicates'.
func (r *replicates) checkDispersion() Check {
	observed, simulated, byRow := 0.0, make([]float64, len(r.draws)), linalg.Transpose(r.simulated)
	for i, y := range r.data.Y {
		mean, variance := stat.MeanVariance(linalg.Row(byRow, i), nil)
		// A row whose replicates hardly vary would otherwise decide all.
		variance += 10.0 / manyReplicates
		observed += (y - mean) * (y - mean) / variance
		for s, value := range linalg.Row(byRow, i) {
			simulated[s] += (value - mean) * (value - mean) / variance
		}
	}
	ratio := observed / max(stat.Mean(simulated, nil), 1e-9)
	c := Check{Name: "spread", Title: "Spread", Passed: true, Sentence: "The counts vary about as much as the model allows."}
	// A fit always lies closer to its own data than to a replicate, and the more so the more it has to fit with.
	flexible := len(r.Design.Groups)+len(r.Design.Smooths) > 0 || 10*r.Design.Columns() > len(r.rows)
	switch {
	case observed > floats.Max(simulated) && ratio > notableRatio:
		c.Passed, c.Models = false, r.Likelihood.IfOverdispersed
		c.Sentence = fmt.Sprintf("The counts vary %s times as much as the %s model allows (overdispersion), so its intervals are too narrow, and comparisons will favour needless predictors.", words.Short(ratio), r.Frame.Model)
	case observed < floats.Min(simulated) && ratio < 0.5 && !flexible && r.Likelihood.HasSites() && floats.Max(r.data.Y) > 0:
		c.Passed, c.Sentence = false, fmt.Sprintf("The counts vary only %s times as much as the %s model expects, so its intervals are too wide. They may be ratings or measurements.", words.Short(ratio), r.Frame.Model)
	}
	return c
}

func (r *replicates) checkZeros() Check {
	zeros := func(values []float64) float64 {
		return float64(floats.Count(func(y float64) bool { return y == 0 }, values))
	}
	observed, simulated := zeros(r.data.Y), make([]float64, len(r.draws))
	for s := range simulated {
		simulated[s] = zeros(linalg.Row(r.simulated, s))
	}
	middle, lower, upper := band(simulated)
	c := Check{Name: "zeros", Title: "Zeros", Passed: true}
	c.Sentence = fmt.Sprintf("%s of %s counts are 0, where the model expects %s to %s.", words.Grouped(int(observed)), words.Grouped(len(r.rows)), words.Grouped(int(lower)), words.Grouped(int(upper)))
	switch {
	case observed > floats.Max(simulated) && observed > notableRatio*middle:
		c.Passed, c.Models, c.Sentence = false, r.Likelihood.IfExtraZeros, "There are too many zeros: "+c.Sentence
	case observed < floats.Min(simulated) && middle > notableRatio*observed:
		c.Passed, c.Sentence = false, "There are too few zeros, as when they go unrecorded: "+c.Sentence
	}
	return c
}

// checkOutliers sets the largest residual and the residuals' skew against the replicates', draw by draw.
func (r *replicates) checkOutliers(random *rand.Rand) Check {
	// Milder shapes than these leave the estimates and their intervals sound.
	const notableSkew, notableResidual = 0.5, 1.15
	count, seed := len(r.draws), random.Uint64()
	largest, skew, worst := [2][]float64{make([]float64, count), make([]float64, count)}, [2][]float64{make([]float64, count), make([]float64, count)}, make([]int, count)
	parallel.For(count, func(s int) {
		residuals := make([]float64, len(r.rows))
		for k, values := range [2][]float64{linalg.Row(r.simulated, s), r.completed(s, rand.New(rand.NewPCG(seed, uint64(s))))} {
			for i, y := range values {
				residuals[i] = r.Likelihood.Linked(y) - linalg.Row(r.eta, i)[s] - r.data.OffsetAt(i)
			}
			mean, sd := stat.MeanStdDev(residuals, nil)
			floats.AddConst(-mean, residuals)
			// Outliers swell the sd itself, and hide in it. They sway the mean distance far less.
			robustSD := math.Sqrt(math.Pi/2) * floats.Norm(residuals, 1) / float64(len(residuals))
			for i, residual := range residuals {
				skew[k][s] += residual * residual * residual / (sd * sd * sd * float64(len(residuals)))
				if size := math.Abs(residual) / robustSD; size > largest[k][s] {
					largest[k][s], worst[s] = size, i
				}
			}
		}
	})
	c := Check{Name: "outliers", Title: "Outliers and shape", Passed: true, Sentence: "No row lies further from the fit, and the rest are no more lopsided, than the model allows."}
	outlying, _ := beyondAll(largest[1], largest[0])
	right, left := beyondAll(skew[1], skew[0])
	switch size := stat.Mean(largest[1], nil); {
	case outlying && size > notableResidual*stat.Mean(largest[0], nil):
		row := r.rows[worst[0]]
		c.Sentence = fmt.Sprintf("%s is %s in %s, which is %s sds from the fit: further than the %s model allows. Such rows can pull the estimates.", words.Quoted(r.Response.Source.Name), r.Response.Source.Text(row), r.Frame.Place(row), words.Short(size), r.Frame.Model)
	case (right || left) && math.Abs(stat.Mean(skew[1], nil)-stat.Mean(skew[0], nil)) > notableSkew:
		c.Sentence = fmt.Sprintf("The data lean further to the %s of the fit than the %s model allows.", map[bool]string{true: "high side", false: "low side"}[right], r.Frame.Model)
	default:
		return c
	}
	c.Passed, c.Models = false, r.Likelihood.IfMisshapen
	return c
}

// completed returns the responses, with each censored one drawn from the model beyond its bound.
func (r *replicates) completed(s int, random *rand.Rand) []float64 {
	// A bound that so many tries do not pass is itself close to the time that it hides.
	const mostTries = 50
	values := slices.Clone(r.data.Y)
	for i, bound := range r.data.Y {
		for try := 0; r.data.IsCensored(i) && try < mostTries && values[i] <= bound; try++ {
			values[i] = max(bound, r.Likelihood.Simulate(random, []float64{linalg.Row(r.eta, i)[s] + r.data.OffsetAt(i)}, r.draws[s].Params))
		}
	}
	return values
}

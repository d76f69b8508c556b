// Package family holds the ways in which a response can depend on its linear predictor η.
// A family is one file, and one line in All.
package family

import (
	"math/rand/v2"

	"sandwich/internal/numeric/linalg"
)

// All lists the families, in the order that a form shows them.
var All = []*Family{
	Probit,
	logit,
	Poisson,
	negbin,
	zip,
	zinb,
	Gaussian,
	student,
	lognormal,
	gamma,
	weibull,
	beta,
	ordinal,
	multinomial,
}

// Outcome is the kind of data that a model explains.
type Outcome string

// The evidence of a continuous response is a density, and that of the others a probability.
const (
	Binary     Outcome = "binary"
	Count      Outcome = "count"
	Continuous Outcome = "continuous"
	Classes    Outcome = "classes"
)

// Family is a distribution for one row's response.
type Family struct {
	Name, Title, About string
	Outcome            Outcome
	// Support is the numbers that a count or a continuous response may be.
	Support Support
	// Ordered says that the classes have an order.
	Ordered bool
	// TakesTrials and TakesCensoring say what else a row may bring.
	TakesTrials, TakesCensoring bool
	// Scale names the units of η, and Ratio what exp(effect) is called. Either may be empty.
	Scale, Ratio string
	// Meanings explain its parameters by name. The entry for "" explains any other.
	Meanings map[string]string
	// These name the families to try when data vary too much, have too many zeros, or have another shape.
	IfOverdispersed, IfExtraZeros, IfMisshapen []string
	// Linked maps a continuous response to the scale of η.
	Linked func(y float64) float64
	// LogConcave says that the log likelihood is concave in η.
	LogConcave bool
	// Typical is the response to expect at η: its mean, or a lopsided time's or size's median. For classes it is nil.
	Typical func(eta float64, params []float64) float64
	// Chances writes the probability of each class, for the families of classes.
	Chances func(chances, eta, params []float64)
	// Survival is the chance of lasting past a time, for the families that take censoring.
	Survival func(time, eta float64, params []float64) float64
	// Simulate draws a response, or one trial's.
	Simulate func(random *rand.Rand, eta, params []float64) float64

	// location returns the centre and the unit of the effects prior. Nil means 0 and 1.
	location func(*Observations) (centre, unit float64)
	// width is the number of linear predictors in a row. Nil means one.
	width      func(*Observations) int
	parameters func(o *Observations, unit float64) Parameters
	// kernel does what depends on the rows alone, and the function that it returns what depends on the parameters.
	kernel func(*Observations) func(params linalg.Matrix) kernel
	// constant is the part of row i's log likelihood that the kernel leaves out. It may be nil.
	constant func(o *Observations, i int) float64
	// site is the kernel at one point. EP needs it, so only a log-concave family with no parameters has one.
	site func(y, trials, eta float64) (value, slope, curvature float64)
	// closedTilt, if set, replaces quadrature for a single trial.
	closedTilt func(y, mean, variance float64) (logMass, tiltedMean, tiltedVariance float64)
	// normal says that the Linked response is N(η, σ²).
	normal bool
}

// Support is a set of numbers.
type Support struct {
	// Needs describes it, as in "a count must be …".
	Needs    string
	Contains func(y float64) bool
}

// kernel fills a block's outputs. It knows nothing of offsets and weights.
type kernel func(block)

// block is some rows, each a run of one number a draw. They are plain slices, because a row may be a single number, and
// taking it from a matrix would cost more than its arithmetic.
type block struct {
	first, rows, draws int
	// eta is overwritten, with the slopes if they are wanted.
	eta, value []float64
	// curvature is minus the second derivative. It is nil unless it is wanted.
	curvature []float64
	// own has a block's worth of room for each of the family's parameters. It takes the slopes along them if ownSlopes asks.
	own               []float64
	slopes, ownSlopes bool
}

// row returns row i of eta and of the values.
func (b *block) row(i int) (eta, value []float64) { return b.in(b.eta, i), b.in(b.value, i) }

// in returns row i of anything that is laid out like the values.
func (b *block) in(numbers []float64, i int) []float64 { return numbers[i*b.draws:][:b.draws] }

// curvatureAt returns row i of the curvature, or nil.
func (b *block) curvatureAt(i int) []float64 {
	if b.curvature == nil {
		return nil
	}
	return b.in(b.curvature, i)
}

// along returns the room for parameter k.
func (b *block) along(k int) []float64 { return b.own[k*len(b.value):][:len(b.value)] }

// fixedKernel is for a family with no parameters.
func fixedKernel(k kernel) func(linalg.Matrix) kernel { return func(linalg.Matrix) kernel { return k } }

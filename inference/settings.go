package inference

import (
	"cmp"
	"math"
	"time"

	"sandwich/internal/text/fault"
)

// Gradient is the estimator that CHIVI follows.
type Gradient string

// The estimators.
const (
	// Path is the doubly reparameterised gradient, whose noise vanishes as q nears the posterior.
	Path Gradient = "path"
	// Score is the paper's score-function gradient.
	Score Gradient = "score"
	// Reparam is the paper's reparameterisation gradient, which tends to diverge.
	Reparam Gradient = "reparam"
)

// Settings configures a sandwich. The zero value is the recommended method.
type Settings struct {
	// Order is the χ order n, above 1. The default is 2.
	Order float64
	// Tolerance is the width to aim for, in nats. The default is 0.2.
	Tolerance float64
	// MaxTime ends the run with the best interval so far. The default is a minute.
	MaxTime time.Duration
	// Seed fixes every number, on any count of cores, unless MaxTime cuts in.
	Seed uint64

	// MeanField keeps q's coordinates independent.
	MeanField bool
	// Cold starts from the prior instead of the Laplace approximation.
	Cold bool
	// Initial, if set, is the q that both methods start from.
	Initial *Gaussian
	// Gradient is CHIVI's estimator. The default is Path.
	Gradient Gradient
	// RobbinsMonro takes the paper's decaying steps instead of natural-gradient ones.
	RobbinsMonro bool
	// BatchSize, if positive, fits on minibatches of a Subsampled density.
	BatchSize int
	// Iterations fixes the number of steps. By default the fit stops when it stops gaining.
	Iterations int

	// Draws is the number of fresh draws that measure each fitted q. The default is 4,096.
	Draws int
	// Keep is how many of the final weighted draws to return in Result.Sample, memory allowing. It changes no number.
	Keep int
	// NoTightening reports the plain bounds however wide they are.
	NoTightening bool
	// AnnealAsFitted tightens from BBVI's or CHIVI's q just as it is, to show what annealing
	// alone can do. It gives up the guards against a q that is too narrow.
	AnnealAsFitted bool

	// Observe, if set, sees the run's progress, from one goroutine at a time. It changes no number.
	Observe func(Update)
}

// Stage is a part of a run.
type Stage string

// The stages, in order.
const (
	Starting   Stage = "start"
	Fitting    Stage = "fit"
	Measuring  Stage = "measure"
	Tightening Stage = "tighten"
)

// Update is the sandwich at one moment, without margins.
type Update struct {
	Stage Stage
	// Step counts the updates of the whole run, from 0.
	Step int
	// CUBO is NaN after CHIVI has diverged.
	ELBO, CUBO float64
	// Stages is the number of annealing stages, while tightening.
	Stages int
	// Averaged is the number of draws in each weight, while averaging tightens the interval.
	Averaged int
	// BBVI and CHIVI are the two q's while they move. They are valid during the call only.
	BBVI, CHIVI *Gaussian
}

// Validate reports the first setting that is out of range.
func (s Settings) Validate() error {
	switch {
	case s.Order != 0 && (!(s.Order > 1) || math.IsInf(s.Order, 1)):
		return fault.Setting("order", "The χ order n must be a number above 1, not %v: at 1 there is nothing to minimise, and below 1 the bound is not an upper one.", s.Order)
	case !(s.Tolerance >= 0):
		return fault.Setting("tolerance", "The tolerance must be above 0 nats, not %v.", s.Tolerance)
	case s.MaxTime < 0:
		return fault.Setting("max_time", "The time limit must be above 0, not %v.", s.MaxTime)
	case s.BatchSize < 0:
		return fault.Setting("batch_size", "The batch size must be at least 1, not %d.", s.BatchSize)
	case s.Iterations < 0:
		return fault.Setting("iterations", "The number of iterations must be at least 1, not %d.", s.Iterations)
	case s.Draws < 0:
		return fault.Setting("draws", "The number of draws must be at least 1, not %d.", s.Draws)
	case s.Keep < 0:
		return fault.Setting("keep", "The number of draws to keep cannot be negative, as %d is.", s.Keep)
	case s.Gradient != "" && s.Gradient != Path && s.Gradient != Score && s.Gradient != Reparam:
		return fault.Setting("gradient", "The gradient must be path, score or reparam, not %q.", s.Gradient)
	}
	return nil
}

func (s Settings) withDefaults() Settings {
	s.Order = cmp.Or(s.Order, 2)
	s.Tolerance = cmp.Or(s.Tolerance, 0.2)
	s.MaxTime = cmp.Or(s.MaxTime, time.Minute)
	s.Gradient = cmp.Or(s.Gradient, Path)
	s.Draws = cmp.Or(s.Draws, 4096)
	return s
}

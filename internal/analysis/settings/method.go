package settings

import (
	"time"

	"sandwich/inference"
)

type method struct {
	Order      *float64  `json:"order,omitempty" value:"N" label:"χ order n" default:"2" above:"1" trait:"n = {}" help:"The order of the χ bound, above 1. Larger is more cautious, and noisier."`
	Baselines  List      `json:"baselines,omitempty" value:"NAMES" label:"Baselines" choices:"laplace=Laplace,ep=EP,hmc=HMC" help:"Other methods to show beside BBVI and CHIVI. HMC is slow, and near exact."`
	Tolerance  *float64  `json:"tolerance,omitempty" value:"NATS" label:"Tolerance" default:"0.2" trait:"tolerance {}" above:"0" help:"An interval this many nats wide counts as tight."`
	MaxTime    *Duration `json:"max_time,omitempty" value:"TIME" label:"Time limit" default:"60s" above:"0" help:"After this long the run ends with the best that it has."`
	Preset     string    `json:"preset,omitempty" value:"NAME" label:"Preset" choices:"best=Best,paper=As in the paper" default:"best" trait:"{} preset" help:"The paper’s plain method can fail, and the verdict says so."`
	Family     string    `json:"family,omitempty" value:"NAME" label:"Variational family" choices:"full=Full covariance,meanfield=Mean field" default:"full" trait:"{} q" paper:"meanfield" help:"The shape of q. A mean field ignores correlations."`
	Start      string    `json:"start,omitempty" value:"NAME" label:"Start" choices:"laplace=Laplace (warm),prior=The prior (cold)" default:"laplace" paper:"prior" trait:"{} start" help:"Where the fit begins."`
	Gradient   string    `json:"gradient,omitempty" value:"NAME" label:"Gradient" choices:"path=Path,score=Score,reparam=Reparameterised" default:"path" paper:"score" trait:"{} gradient" help:"CHIVI’s gradient. The reparameterised one tends to diverge."`
	Tighten    *bool     `json:"tighten,omitempty" label:"Tightening" default:"true" paper:"false" help:"Anneal until the interval is tight."`
	Iterations *int      `json:"iterations,omitempty" value:"N" label:"Number of iterations" auto:"until it settles" trait:"{} steps" above:"0" help:"Steps of the fit."`
	BatchSize  *int      `json:"batch_size,omitempty" value:"M" label:"Minibatch size" auto:"all rows" trait:"batches of {}" above:"0" help:"Rows in each step. The curves are then not bounds."`
	NullModel  *bool     `json:"null_model,omitempty" label:"Null model" default:"true" help:"Fit the model with no predictors too, for the Bayes factor against it."`
	Seed       *int64    `json:"seed,omitempty" value:"N" label:"Seed" default:"1" trait:"seed {}" help:"The same seed gives the same numbers."`
}

const paperPreset = "paper"

// Engine returns the settings for package inference.
func (s Settings) Engine() inference.Settings {
	s = s.WithDefaults()
	return inference.Settings{
		Order: *s.Order, Tolerance: *s.Tolerance, MaxTime: time.Duration(*s.MaxTime), Seed: uint64(*s.Seed),
		MeanField: s.Family == "meanfield", Cold: s.Start == "prior", Gradient: inference.Gradient(s.Gradient),
		RobbinsMonro: s.Preset == paperPreset, BatchSize: Or(s.BatchSize, 0), Iterations: Or(s.Iterations, 0), NoTightening: !*s.Tighten,
	}
}

// ByBestMethod puts back the defaults of all that chooses the algorithm.
func (s Settings) ByBestMethod() Settings {
	s.Preset, s.Family, s.Start, s.Gradient, s.BatchSize, s.Iterations, s.Tighten = "", "", "", "", nil, nil, nil
	return s
}

// UnderEffects changes to the prior that every family and term has.
func (s Settings) UnderEffects() Settings {
	s.Prior, s.PriorMean, s.NoStandardize = Effects, nil, false
	return s
}

package settings

type comparison struct {
	Candidates  List   `json:"candidate,omitempty" value:"MODEL" label:"Candidates" help:"A model to compare: predictors such as a,b or none, or a formula, then any settings of its own, as in 'a,b; model=logit'."`
	AllSubsets  bool   `json:"all_subsets,omitempty" label:"All subsets" help:"Compare every subset of the predictors, of which there may be 12."`
	AllTerms    bool   `json:"all_terms,omitempty" label:"Which terms matter?" help:"Compare every subset of the terms in which each interaction has its lower terms. Group terms and offsets stay in all."`
	Keep        List   `json:"keep,omitempty" value:"TERMS" label:"Keep in every model" help:"Terms that every subset has, with commas between."`
	ModelPrior  string `json:"model_prior,omitempty" value:"NAME" label:"Prior over the subsets" choices:"equal=Equal,beta-binomial=Beta-binomial" default:"equal" trait:"{} model prior" help:"Equal gives each subset the same prior probability, and beta-binomial each number of terms."`
	AllModels   bool   `json:"all_models,omitempty" label:"Which kind of model fits?" help:"Compare every family that suits the response, and whose evidence is of the same kind."`
	Sensitivity *bool  `json:"sensitivity,omitempty" label:"Prior sensitivity" auto:"when that is quick" help:"Vary the prior sd too."`
}

// BetaBinomial is the model prior that is not the equal one.
const BetaBinomial = "beta-binomial"

// OfKind drops the settings that belong to other kinds of analysis.
func (s Settings) OfKind(kind Kind) Settings {
	return s.Without(func(d *Setting) bool { return d.Kind != "" && d.Kind != kind })
}

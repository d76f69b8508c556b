package settings

type comparison struct {
	Candidates  List  `json:"candidate,omitempty" value:"MODEL" label:"Candidates" help:"A model to compare: predictors such as a,b or none, then any settings of its own, as in 'a,b; model=logit'."`
	AllSubsets  bool  `json:"all_subsets,omitempty" label:"All subsets" help:"Compare every subset of the predictors, of which there may be 12."`
	Sensitivity *bool `json:"sensitivity,omitempty" label:"Prior sensitivity" auto:"when that is quick" help:"Vary the prior sd too."`
}

package settings

type crossval struct {
	Folds  *int `json:"folds,omitempty" value:"K" label:"Folds" auto:"10" help:"Each row is tested once, in one of this many parts."`
	Splits *int `json:"splits,omitempty" value:"N" label:"Random splits" help:"Use this many random 90/10 splits instead of folds."`
}

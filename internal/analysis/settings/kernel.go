package settings

type kernel struct {
	Kernel      string   `json:"kernel,omitempty" value:"NAME" label:"Kernel" choices:"se=Squared exponential,matern52=Matérn 5/2,matern32=Matérn 3/2,exponential=Exponential" auto:"se" for:"kernel" own:"{} kernel|se kernel" help:"How smooth the surface is, smoothest first."`
	LengthScale *float64 `json:"length_scale,omitempty" value:"LENGTH" label:"Length scale" auto:"integrated out, or without a formula searched for" for:"kernel" own:"length {}|best length" help:"The distance over which the surface changes."`
	SignalSD    *float64 `json:"signal_sd,omitempty" value:"SD" label:"Signal sd" auto:"integrated out, or without a formula searched for" for:"kernel" own:"signal sd {}|best signal sd" help:"How far the surface rises and falls."`
}

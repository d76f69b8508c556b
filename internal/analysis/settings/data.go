package settings

type data struct {
	Response   Text `json:"response,omitempty" value:"COL" label:"Response" auto:"the file’s label, else the last column" for:"response" shared:"different responses" help:"The column to explain."`
	Predictors List `json:"predictors,omitempty" value:"COLS" label:"Predictors" auto:"all usable" for:"response" help:"The columns that explain the response, or none for the intercept alone."`
	Exposure   Text `json:"exposure,omitempty" value:"COL" label:"Exposure" for:"counts" own:"per {}|no exposure" help:"The time or population behind each count."`
	Positive   Text `json:"positive,omitempty" value:"VALUE" label:"Counts as positive" auto:"the larger of two" for:"classes" own:"predicts {}|" help:"The response’s value that is set against the rest."`
	Levels     List `json:"levels,omitempty" value:"WORDS" label:"Order of the answers" for:"ordered" own:"in the order {}|" help:"An ordinal response’s values, from the lowest, with commas between."`
	Baseline   List `json:"baseline,omitempty" value:"COL=LEVEL" label:"Baseline" auto:"the first level" for:"effects" help:"The level that a category’s effects are stated against. It changes no evidence."`
	Where      List `json:"where,omitempty" value:"COL=VALUE" label:"Keep only rows where" shared:"different rows" trait:"{}" help:"A condition that the rows must meet, with =, !=, <, <=, > or >=."`
	Map        List `json:"map,omitempty" value:"COLS" label:"Map" flag:"-" help:"The two predictors that a classifier’s heatmap spans."`
}

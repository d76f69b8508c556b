package datasets

import (
	"math"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/doubt"
	"sandwich/datasets/internal/table"
)

// Suggestion is the analysis that a form starts with.
type Suggestion struct {
	// Model is probit, poisson, linear or cox.
	Model string `json:"model"`
	// Response is set even for cox if the file has one, for a change of model.
	Response string `json:"response"`
	Exposure string `json:"exposure"`
	// X and Y are set whenever the file has coordinates. With LonLat, X is the longitude.
	X         string `json:"x"`
	Y         string `json:"y"`
	ShotChart bool   `json:"shot_chart"`
	LonLat    bool   `json:"lon_lat"`
}

var (
	// responseNames is in order of how surely a name marks the response.
	responseNames = []cell.Vocabulary{
		cell.NewVocabulary("y target response outcome label"),
		cell.NewVocabulary("survived survival died churn churned attrition diagnosis shotmadeflag"),
		cell.NewVocabulary("class classes admit admitted success default fraud spam"),
	}
	classWords    = cell.NewVocabulary("class classes label type category group species")
	tallyWords    = cell.NewVocabulary("count counts n num number claims cases events deaths visits accidents")
	exposureWords = cell.NewVocabulary("exposure holders policyholders population pyears personyears")
)

// Suggest picks a model and its columns from the names and values in a table.
func Suggest(t *Table) Suggestion {
	s := Suggestion{Model: "probit"}
	x, y := doubt.Coordinates(t)
	if x != nil {
		if lon, lat, ok := Geographic(x, y); ok {
			x, y, s.LonLat = lon, lat, true
		}
		s.X, s.Y = x.Name, y.Name
		s.ShotChart = strings.EqualFold(x.Name, "LOC_X") && strings.EqualFold(y.Name, "LOC_Y")
	}
	usable := slices.DeleteFunc(slices.Clone(t.Columns), func(c *Column) bool { return c.LeftOut != "" })
	others := slices.DeleteFunc(slices.Clone(usable), func(c *Column) bool { return c == x || c == y })
	response, sure := chooseResponse(t, others)
	points := x != nil && (s.ShotChart || t.Reading.Format == "geojson" || !sure && (s.LonLat || len(others) <= 3))
	if response == nil || !points && !sure && y == t.Columns[len(t.Columns)-1] && !s.LonLat {
		response, _ = chooseResponse(t, usable)
	}
	if response != nil {
		s.Response = response.Name
		exposure := findExposure(usable, response)
		if s.Model = chooseModel(response, exposure != nil); s.Model == "poisson" && exposure != nil {
			s.Exposure = exposure.Name
		}
	}
	if points {
		s.Model = "cox"
	}
	return s
}

// chooseResponse also reports whether the file gives a good reason for the choice.
func chooseResponse(t *Table, usable []*Column) (response *Column, sure bool) {
	if t.Label != "" {
		return table.LookUp(t, t.Label), true
	}
	if len(usable) == 0 {
		return nil, false
	}
	for _, names := range responseNames {
		for _, column := range slices.Backward(usable) {
			if names.IsName(column.Name) && (column.Kind == Number || len(column.Levels) == 2 || column == usable[len(usable)-1]) {
				return column, true
			}
		}
	}
	for _, column := range []*Column{usable[len(usable)-1], usable[0]} {
		if table.Summarize(column).Distinct == 2 {
			return column, column.Kind == Number
		}
	}
	for _, column := range slices.Backward(usable) {
		if column.Kind == Number && !exposureWords.InName(column.Name) {
			return column, false
		}
	}
	return usable[len(usable)-1], false
}

func findExposure(usable []*Column, response *Column) *Column {
	for _, column := range usable {
		if column != response && column.Kind == Number && exposureWords.InName(column.Name) && table.Summarize(column).Min > 0 {
			return column
		}
	}
	return nil
}

func chooseModel(response *Column, hasExposure bool) string {
	s := table.Summarize(response)
	switch {
	case response.Kind != Number || s.Distinct <= 2:
		return "probit"
	case s.Whole && s.Max-s.Min < 20 && classWords.InName(response.Name):
		return "probit"
	case s.Whole && s.Min >= 0 && (hasExposure || tallyWords.InName(response.Name) || looksCounted(response, s)):
		return "poisson"
	default:
		return "linear"
	}
}

// looksCounted tells counts from ratings and rounded measurements: counts
// start low, lean to the right, and vary about as much as their mean or more.
func looksCounted(c *Column, s table.Summary) bool {
	var second, third float64
	for _, value := range c.Values {
		if d := value - s.Mean; !math.IsNaN(d) {
			second += d * d
			third += d * d * d
		}
	}
	const low, aboutTheMean = 10, 0.7
	return s.Min <= low && third > 0 && second/float64(s.Present) > aboutTheMean*s.Mean
}

package response

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/models/internal/family"
	"sandwich/models/internal/frame"
)

const (
	// mostRatings is the longest run 1, 2, 3… that looks like a rating rather than a count or a measurement.
	mostRatings = 7
	// mostNumberedClasses is the most distinct numbers that are offered as classes.
	mostNumberedClasses = 12
	// overdispersed is a ratio of variance to mean at which counts start as negbin. The predictors
	// may explain it, but negbin then costs only a nat or two, where a wrong Poisson misleads.
	overdispersed = 1.25
)

// Match is a family, and why it does not suit a response. Why is empty if it does.
type Match struct {
	Family *family.Family
	Why    string
}

// Rank lists every family, with those that suit a frame's response first, the likeliest at the top.
func Rank(f frame.Frame, request Request) ([]Match, error) {
	column, err := f.Evaluate(request.Formula.Response)
	if err != nil {
		return nil, err
	}
	values := len(frame.Distinct(column, f.Rows, mostNumberedClasses+1))
	var matches []Match
	for _, of := range family.All {
		trial, match := f, Match{Family: of}
		trial.Model, trial.Notes, trial.Warnings = of.Name, nil, nil
		switch _, err := Observe(&trial, of, request); {
		case err != nil:
			match.Why = err.Error()
		case values == 2 && of.Outcome != family.Binary && request.Formula.Status == nil && (of.Outcome != family.Count || len(request.Formula.Offsets) == 0):
			match.Why = "The response has only two values, which logit and probit are for."
		case values > mostNumberedClasses && of.Outcome == family.Classes && column.Kind == datasets.Number:
			match.Why = "The response has too many different numbers to be classes."
		}
		matches = append(matches, match)
	}
	likeliest := likeliestNames(&f, column, request)
	rank := func(m Match) int {
		if k := slices.Index(likeliest, m.Family.Name); m.Why == "" && k >= 0 {
			return k
		}
		return len(likeliest) + min(len(m.Why), 1)
	}
	slices.SortStableFunc(matches, func(a, b Match) int { return cmp.Compare(rank(a), rank(b)) })
	return matches, nil
}

// likeliestNames goes by the look of the values. A family that cannot take them drops out anyway.
func likeliestNames(f *frame.Frame, column *datasets.Column, request Request) []string {
	values := subset.Pick(column.Values, f.Rows)
	alone := &datasets.Column{Name: column.Name, Kind: column.Kind, Values: values, Levels: column.Levels}
	looksLike := datasets.Suggest(&datasets.Table{Columns: []*datasets.Column{alone}, Rows: len(values), Label: column.Name}).Model
	distinct := len(frame.Distinct(column, f.Rows, mostRatings+1))
	counts := []string{"poisson", "negbin"}
	if mean, variance := stat.MeanVariance(values, nil); variance > overdispersed*mean {
		slices.Reverse(counts)
	}
	switch {
	case request.Formula.Status != nil:
		return []string{"weibull"}
	case column.Kind != datasets.Number:
		return []string{"logit", "probit", "ordinal"}
	case len(request.Levels) > 0:
		return []string{"ordinal"}
	case len(request.Formula.Offsets) > 0 && request.Formula.Trials == nil && request.Formula.Failures == nil && distinct > 2, looksLike == family.Poisson.Name:
		return slices.Concat([]string{"logit", "probit"}, counts, []string{"zinb", "zip", "gaussian"})
	case looksLike == family.Probit.Name:
		return []string{"logit", "probit", "multinomial", "ordinal"}
	case distinct <= mostRatings && floats.Min(values) == 1 && floats.Max(values) == float64(distinct) && !slices.ContainsFunc(values, func(y float64) bool { return !family.Counts.Contains(y) }):
		return []string{"logit", "probit", "ordinal", "gaussian"}
	}
	return []string{"logit", "probit", "gaussian", "beta", "student", "lognormal", "gamma", "weibull"}
}

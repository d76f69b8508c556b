package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// MaxSubsetPredictors is the most predictors whose subsets can all be compared.
const MaxSubsetPredictors = 12

const maxCandidates = 1 << MaxSubsetPredictors

// candidateSet is the candidates of a comparison, checked against a table and put on the same rows.
type candidateSet struct {
	table *datasets.Table
	// shared has what every candidate inherits.
	shared     settings.Settings
	candidates []*candidate
	// columns are all that any candidate uses. A row must be complete in them.
	columns []string
	// subsetsOf lists the predictors of an all-subsets comparison.
	subsetsOf []string
	Entries
	// bytes is the memory of the largest fit.
	bytes int64
}

func newCandidateSet(table *datasets.Table, s settings.Settings) (*candidateSet, error) {
	set := &candidateSet{table: table, shared: s, Entries: Entries{Remarks: advice.Remarks{}.Clone()}}
	set.shared.Candidates, set.shared.AllSubsets, set.shared.Sensitivity, set.shared.Baselines = nil, false, nil, nil
	var err error
	switch count := len(s.Candidates); {
	case s.AllSubsets && count > 0:
		err = fault.Setting("all_subsets", "Give either candidates (--candidate) or all subsets (--all-subsets), not both. To choose whose subsets, use --predictors.")
	case s.AllSubsets:
		err = set.enterSubsets()
	case count < 2:
		err = fault.Setting("candidate", "A comparison needs at least two candidates, such as --candidate a,b --candidate none, or else --all-subsets.")
	case count > maxCandidates:
		err = fault.Setting("candidate", "%s are past the limit of %s.", words.Count(count, "candidate"), words.Grouped(maxCandidates))
	default:
		err = set.enterListed(s.Candidates)
	}
	if err != nil {
		return nil, err
	}
	set.Total = len(set.candidates)
	labelCandidates(set.candidates)
	unit := "row"
	if set.Outcome.Kind == string(models.Points) {
		unit = "point"
	}
	set.Notes = slices.Insert(set.Notes, 0, fmt.Sprintf("Every model is fitted to the same %s: those that are complete in every column that any of the models uses.", words.Count(set.Rows, unit)))
	set.warnOfLostRows()
	if len(s.Baselines) > 0 {
		set.Note("A comparison does not run baselines.")
	}
	return set, nil
}

func (set *candidateSet) enterSubsets() error {
	full, err := fit.NewPlan(set.table, set.shared)
	if err != nil {
		return err
	}
	design := full.Data.Design
	if design == nil {
		return fault.Setting("all_subsets", "A point pattern has no predictors to take subsets of. Compare kernels instead, such as --candidate kernel=se --candidate kernel=matern32 --candidate none.")
	}
	// A constant column is not in the design. With it every model would have an exact duplicate.
	for j := range design.Width() {
		set.subsetsOf = appendNew(set.subsetsOf, design.Source(j))
	}
	switch count := len(set.subsetsOf); {
	case count == 0:
		return fault.Setting("predictors", "There are no predictors to take subsets of.")
	case count > MaxSubsetPredictors:
		return fault.Setting("predictors", "All subsets of %s would be 2^%d models, and the limit is %d predictors (%s models). Choose at most %[3]d (--predictors), or name the sets to compare (--candidate).",
			words.Count(count, "predictor"), count, MaxSubsetPredictors, words.Grouped(maxCandidates))
	}
	set.columns = full.Data.Spec.Predictors
	if err := cmp.Or(checkNameable(set.columns), set.admit(full)); err != nil {
		return err
	}
	s := modelSettings(full)
	for mask := range 1 << len(set.subsetsOf) {
		var predictors []string
		for j, name := range set.subsetsOf {
			if mask>>j&1 == 1 {
				predictors = append(predictors, name)
			}
		}
		set.candidates = append(set.candidates, newCandidate(set.table, full.Data.Info, s, predictors))
	}
	slices.SortFunc(set.candidates, simplerFirst)
	return nil
}

func simplerFirst(a, b *candidate) int {
	return cmp.Or(cmp.Compare(len(a.predictors), len(b.predictors)), strings.Compare(a.key, b.key), slices.Compare(a.predictors, b.predictors))
}

// modelSettings fills in the choices that the data made, but not a kernel's values, which may still be searched for.
func modelSettings(p *fit.Plan) settings.Settings { return trimmedFor(p.Data.Info, p.Resolved()) }

func (set *candidateSet) enterListed(texts []string) error {
	for _, text := range texts {
		c, err := set.read(text)
		if err != nil {
			return err
		}
		set.candidates = append(set.candidates, c)
	}
	slices.SortFunc(set.candidates, simplerFirst)
	for _, c := range set.candidates {
		if err := unlikeKinds(set.candidates[0].info, c.info); err != nil {
			return fault.Setting("candidate", "%v", err)
		}
	}
	// Each is tried alone first, so that one that cannot be fitted takes no rows from the rest.
	for _, c := range set.candidates {
		p, err := fit.NewPlan(set.table, c.settings)
		if c.failure = err; err != nil {
			continue
		}
		if spec := p.Data.Spec; p.Data.Design != nil && (p.Data.Design.Width() > 0 || !interceptOnly(modelSettings(p))) {
			set.columns = appendNew(set.columns, spec.Predictors...)
		}
		if exposure := p.Data.Spec.Exposure; exposure != "" {
			set.columns = appendNew(set.columns, exposure)
		}
	}
	err := cmp.Or(checkNameable(set.columns), set.shareRows())
	slices.SortFunc(set.candidates, simplerFirst)
	return err
}

// read parses a candidate, and settles which model it is.
func (set *candidateSet) read(text string) (*candidate, error) {
	s, err := parseCandidate(set.table, set.shared, text)
	if err != nil {
		return nil, candidateFault(text, err)
	}
	if s.Model == "" {
		probe := set.shared
		probe.Predictors = settings.List{models.NoPredictors}
		p, err := fit.NewPlan(set.table, probe)
		if err != nil {
			return nil, err
		}
		set.shared.Model, s.Model = p.Data.Info.Name, p.Data.Info.Name
		set.Note(fmt.Sprintf("No model was given, so the candidates that name none use the %s model, which suits the data.", s.Model))
	}
	info, _ := modelInfo(s.Model)
	if info.Outcome == models.Points && !interceptOnly(s) && !slices.Equal(s.Predictors, set.shared.Predictors) {
		return nil, candidateFault(text, fmt.Errorf("The %s model has no predictors. Its candidates are such as kernel=matern32, length-scale=2, or none for a constant intensity.", info.Name))
	}
	c := &candidate{info: info, settings: trimmedFor(info, s), predictors: []string{}}
	c.key = candidateText(c.settings)
	columns, _ := set.table.FindAll(c.settings.Predictors...)
	for _, column := range columns {
		c.predictors = append(c.predictors, column.Name)
	}
	return c, nil
}

// shareRows plans every candidate on the rows that suit them all. It fails only if none can be fitted.
func (set *candidateSet) shareRows() error {
	var sharing, alone error
	for i, c := range set.candidates {
		if c.failure != nil {
			alone = cmp.Or(alone, c.failure)
			continue
		}
		p, err := fit.NewPlan(set.table, c.settings, set.columns...)
		if c.failure = err; err != nil {
			sharing = cmp.Or(sharing, err)
			continue
		}
		if err := set.admit(p); err != nil {
			return err
		}
		set.candidates[i] = newCandidate(set.table, c.info, modelSettings(p), p.Data.Spec.Predictors)
	}
	if set.Rows == 0 {
		return cmp.Or(sharing, alone)
	}
	return nil
}

// admit takes in what a plan says of the data, which must be those of the plans before it.
func (set *candidateSet) admit(p *fit.Plan) error {
	outcome, rows := fit.OutcomeOf(p.Data), len(p.Data.Rows)
	if set.Rows == 0 {
		set.Outcome, set.Rows = outcome, rows
	}
	if err := unlikeData(set.Outcome, outcome, set.Rows, rows); err != nil {
		return fault.Setting("candidate", "%v", err)
	}
	set.Add(advice.OnData(p.Settings, p.Data))
	set.bytes = max(set.bytes, p.Bytes())
	return nil
}

// warnOfLostRows speaks up when the predictors' gaps cost every model a real part of the data.
func (set *candidateSet) warnOfLostRows() {
	const share = 0.05
	bare := set.candidates[0].settings
	bare.Predictors = settings.List{models.NoPredictors}
	p, err := fit.NewPlan(set.table, bare)
	if err != nil || float64(set.Rows) >= (1-share)*float64(len(p.Data.Rows)) {
		return
	}
	var costliest string
	most := 0
	for _, column := range set.table.Columns {
		if !slices.Contains(set.columns, column.Name) {
			continue
		}
		if missing := len(slices.DeleteFunc(slices.Clone(p.Data.Rows), func(row int) bool { return !math.IsNaN(column.Values[row]) })); missing > most {
			costliest, most = column.Name, missing
		}
	}
	set.Warn(advice.Warning{Topic: advice.Model, Text: fmt.Sprintf("To compare like with like, every model lost %s of %s. %s is missing in %s of them: without it, more rows would count.",
		words.Grouped(len(p.Data.Rows)-set.Rows), words.Count(len(p.Data.Rows), "row"), words.Quoted(costliest), words.Grouped(most))})
}

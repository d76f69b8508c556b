package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// MaxSubsetPredictors is the most predictors whose subsets can all be compared.
const MaxSubsetPredictors = 12

const maxCandidates = 1 << MaxSubsetPredictors

// lineup is the candidates of a comparison, checked against a table and put on the same rows.
type lineup struct {
	table *datasets.Table
	// shared has what every candidate inherits.
	shared     Settings
	candidates []*candidate
	// columns are all that any candidate uses. A row must be complete in them.
	columns []string
	// subsetsOf lists the predictors of an all-subsets comparison.
	subsetsOf []string
	Entries
	// bytes is the memory of the largest fit.
	bytes int64
}

func newLineup(table *datasets.Table, s Settings) (*lineup, error) {
	l := &lineup{table: table, shared: s, Entries: Entries{Notes: []string{}, Warnings: []string{}}}
	l.shared.Candidates, l.shared.AllSubsets, l.shared.Sensitivity, l.shared.Baselines = nil, false, nil, nil
	var err error
	switch count := len(s.Candidates); {
	case s.AllSubsets && count > 0:
		err = fault.Setting("all_subsets", "Give either candidates (--candidate) or all subsets (--all-subsets), not both. To choose whose subsets, use --predictors.")
	case s.AllSubsets:
		err = l.enterSubsets()
	case count < 2:
		err = fault.Setting("candidate", "A comparison needs at least two candidates, such as --candidate a,b --candidate none, or else --all-subsets.")
	case count > maxCandidates:
		err = fault.Setting("candidate", "%s are past the limit of %s.", words.Count(count, "candidate"), words.Grouped(maxCandidates))
	default:
		err = l.enterListed(s.Candidates)
	}
	if err != nil {
		return nil, err
	}
	l.Total = len(l.candidates)
	labelCandidates(l.candidates)
	unit := "row"
	if l.Outcome.Kind == string(models.Points) {
		unit = "point"
	}
	l.Notes = slices.Insert(l.Notes, 0, fmt.Sprintf("Every model is fitted to the same %s: those that are complete in every column that any of the models uses.", words.Count(l.Rows, unit)))
	l.warnOfLostRows()
	if len(s.Baselines) > 0 {
		l.Notes = append(l.Notes, "A comparison does not run baselines.")
	}
	return l, nil
}

func (l *lineup) enterSubsets() error {
	full, err := newPlan(l.table, l.shared)
	if err != nil {
		return err
	}
	design := full.data.Design
	if design == nil {
		return fault.Setting("all_subsets", "A point pattern has no predictors to take subsets of. Compare kernels instead, such as --candidate kernel=se --candidate kernel=matern32 --candidate none.")
	}
	// A constant column is not in the design. With it every model would have an exact twin.
	for j := range design.Width() {
		l.subsetsOf = appendNew(l.subsetsOf, design.Source(j))
	}
	switch count := len(l.subsetsOf); {
	case count == 0:
		return fault.Setting("predictors", "There are no predictors to take subsets of.")
	case count > MaxSubsetPredictors:
		return fault.Setting("predictors", "All subsets of %s would be 2^%d models, and the limit is %d predictors (%s models). Choose at most %[3]d (--predictors), or name the sets to compare (--candidate).",
			words.Count(count, "predictor"), count, MaxSubsetPredictors, words.Grouped(maxCandidates))
	}
	l.columns = full.data.Spec.Predictors
	if err := cmp.Or(checkNameable(l.columns), l.admit(full)); err != nil {
		return err
	}
	settings := full.modelSettings()
	for mask := range 1 << len(l.subsetsOf) {
		var predictors []string
		for j, name := range l.subsetsOf {
			if mask>>j&1 == 1 {
				predictors = append(predictors, name)
			}
		}
		l.candidates = append(l.candidates, newCandidate(l.table, full.data.Info, settings, predictors))
	}
	slices.SortFunc(l.candidates, simplerFirst)
	return nil
}

func simplerFirst(a, b *candidate) int {
	return cmp.Or(cmp.Compare(len(a.predictors), len(b.predictors)), strings.Compare(a.key, b.key), slices.Compare(a.predictors, b.predictors))
}

// modelSettings fills in the choices that the data made, but not a kernel's values, which may still be searched for.
func (p *plan) modelSettings() Settings {
	s := p.resolved(models.KernelValues{})
	s.LengthScale, s.SignalSD = p.settings.LengthScale, p.settings.SignalSD
	return s.trimmedFor(p.data.Info)
}

func (l *lineup) enterListed(texts []string) error {
	for _, text := range texts {
		c, err := l.read(text)
		if err != nil {
			return err
		}
		l.candidates = append(l.candidates, c)
	}
	slices.SortFunc(l.candidates, simplerFirst)
	for _, c := range l.candidates {
		if err := unlikeKinds(l.candidates[0].info, c.info); err != nil {
			return fault.Setting("candidate", "%v", err)
		}
	}
	// Each is tried alone first, so that one that cannot be fitted takes no rows from the rest.
	for _, c := range l.candidates {
		p, err := newPlan(l.table, c.settings)
		if c.failure = err; err != nil {
			continue
		}
		if spec := p.data.Spec; p.data.Design != nil && (p.data.Design.Width() > 0 || !p.modelSettings().interceptOnly()) {
			l.columns = appendNew(l.columns, spec.Predictors...)
		}
		if exposure := p.data.Spec.Exposure; exposure != "" {
			l.columns = appendNew(l.columns, exposure)
		}
	}
	err := cmp.Or(checkNameable(l.columns), l.shareRows())
	slices.SortFunc(l.candidates, simplerFirst)
	return err
}

// read parses a candidate, and settles which model it is.
func (l *lineup) read(text string) (*candidate, error) {
	s, err := parseCandidate(l.table, l.shared, text)
	if err != nil {
		return nil, candidateFault(text, err)
	}
	if s.Model == "" {
		probe := l.shared
		probe.Predictors = List{models.NoPredictors}
		p, err := newPlan(l.table, probe)
		if err != nil {
			return nil, err
		}
		l.shared.Model, s.Model = p.data.Info.Name, p.data.Info.Name
		l.Notes = append(l.Notes, fmt.Sprintf("No model was given, so the candidates that name none use the %s model, which suits the data.", s.Model))
	}
	info, _ := modelInfo(s.Model)
	if info.Outcome == models.Points && !s.interceptOnly() && !slices.Equal(s.Predictors, l.shared.Predictors) {
		return nil, candidateFault(text, fmt.Errorf("The %s model has no predictors. Its candidates are such as kernel=matern32, length-scale=2, or none for a constant intensity.", info.Name))
	}
	c := &candidate{info: info, settings: s.trimmedFor(info), predictors: []string{}}
	c.key = c.settings.candidateText()
	columns, _ := l.table.FindAll(c.settings.Predictors...)
	for _, column := range columns {
		c.predictors = append(c.predictors, column.Name)
	}
	return c, nil
}

// shareRows plans every candidate on the rows that suit them all. It fails only if none can be fitted.
func (l *lineup) shareRows() error {
	var sharing, alone error
	for i, c := range l.candidates {
		if c.failure != nil {
			alone = cmp.Or(alone, c.failure)
			continue
		}
		p, err := newPlan(l.table, c.settings, l.columns...)
		if c.failure = err; err != nil {
			sharing = cmp.Or(sharing, err)
			continue
		}
		if err := l.admit(p); err != nil {
			return err
		}
		l.candidates[i] = newCandidate(l.table, c.info, p.modelSettings(), p.data.Spec.Predictors)
	}
	if l.Rows == 0 {
		return cmp.Or(sharing, alone)
	}
	return nil
}

// admit takes in what a plan says of the data, which must be those of the plans before it.
func (l *lineup) admit(p *plan) error {
	outcome, rows := outcomeOf(p.data), len(p.data.Rows)
	if l.Rows == 0 {
		l.Outcome, l.Rows = outcome, rows
	}
	if err := unlikeData(l.Outcome, outcome, l.Rows, rows); err != nil {
		return fault.Setting("candidate", "%v", err)
	}
	l.Notes, l.Warnings = appendNew(l.Notes, p.data.Notes...), appendNew(l.Warnings, p.data.Warnings...)
	l.bytes = max(l.bytes, p.cost().Bytes)
	return nil
}

// warnOfLostRows speaks up when the predictors' gaps cost every model a real part of the data.
func (l *lineup) warnOfLostRows() {
	const share = 0.05
	bare := l.candidates[0].settings
	bare.Predictors = List{models.NoPredictors}
	p, err := newPlan(l.table, bare)
	if err != nil || float64(l.Rows) >= (1-share)*float64(len(p.data.Rows)) {
		return
	}
	var costliest string
	most := 0
	for _, column := range l.table.Columns {
		if !slices.Contains(l.columns, column.Name) {
			continue
		}
		if missing := len(slices.DeleteFunc(slices.Clone(p.data.Rows), func(row int) bool { return !math.IsNaN(column.Values[row]) })); missing > most {
			costliest, most = column.Name, missing
		}
	}
	l.Warnings = append(l.Warnings, fmt.Sprintf("To compare like with like, every model lost %s of %s. %s is missing in %s of them: without it, more rows would count.",
		words.Grouped(len(p.data.Rows)-l.Rows), words.Count(len(p.data.Rows), "row"), words.Quoted(costliest), words.Grouped(most)))
}

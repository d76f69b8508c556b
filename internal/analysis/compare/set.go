package compare

import (
	"cmp"
	"fmt"
	"reflect"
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

// candidateSet is the candidates of a comparison, checked against a table and put on the same rows.
type candidateSet struct {
	table *datasets.Table
	// asked is the comparison's own settings, and shared what every candidate inherits of them.
	asked, shared settings.Settings
	candidates    []*candidate
	// columns are all that any candidate uses. A row must be complete in them.
	columns []string
	// optional are the terms whose subsets are compared, if that is the comparison.
	optional []models.Term
	// whole is the model that the subsets or the families come from.
	whole *fit.Plan
	Entries
	// bytes is the memory of the largest fit.
	bytes int64
}

func newCandidateSet(table *datasets.Table, s settings.Settings) (*candidateSet, error) {
	set := &candidateSet{table: table, asked: s, shared: s.OfKind(settings.Fit), Entries: Entries{Remarks: advice.Remarks{}.Clone()}}
	set.shared.Baselines = nil
	_, err := s.Spec()
	switch count, subsets := len(s.Candidates), s.AllSubsets || s.AllTerms; {
	case err != nil:
	case subsets && count > 0:
		err = fault.Setting(subsetsSetting(s), "Give either candidates (--candidate) or all subsets (--all-terms or --all-subsets), not both. To choose whose subsets, use --formula or --predictors.")
	case s.AllModels && (subsets || count > 0):
		err = fault.Setting("all_models", "Ask one question at a time: --all-models compares the families of one formula, so it takes no candidates or subsets.")
	case !subsets && len(s.Keep) > 0:
		err = fault.Setting("keep", "Terms are kept (--keep) only among all subsets (--all-terms).")
	case !subsets && s.ModelPrior == settings.BetaBinomial:
		err = fault.Setting("model_prior", "The beta-binomial prior (--model-prior) weighs subsets by their size, so it needs all of them (--all-terms).")
	case subsets:
		err = set.enterSubsets()
	case s.AllModels:
		err = set.enterFamilies()
	case count < 2:
		err = fault.Setting("candidate", "A comparison needs at least two candidates, such as --candidate a,b --candidate none, or else --all-terms or --all-models.")
	case count > advice.MaxCandidates:
		err = fault.Setting("candidate", "%s are past the limit of %s.", words.Count(count, "candidate"), words.Grouped(advice.MaxCandidates))
	default:
		err = set.enterListed(s.Candidates)
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(set.candidates, simplerFirst)
	set.Total = len(set.candidates)
	labelCandidates(set.candidates)
	rows := fit.DescribeRows(set.Rows, set.candidates[0].info, settings.Settings{})
	set.Notes = slices.Insert(set.Notes, 0, fmt.Sprintf("Every model is fitted to the same %s: those that are complete in every column that any of the models uses.", rows))
	if len(s.Baselines) > 0 {
		set.Note("A comparison does not run baselines.")
	}
	return set, nil
}

func simplerFirst(a, b *candidate) int {
	return cmp.Or(cmp.Compare(a.countPredictors(), b.countPredictors()), strings.Compare(a.key, b.key), slices.Compare(a.predictors(), b.predictors()))
}

// modelSettings fills in the choices that the data made, but not a kernel's values, which may still be searched for.
func modelSettings(p *fit.Plan) settings.Settings {
	s := trimmedFor(p.Data.Info, p.Resolved()).OfKind(settings.Fit)
	s.Baselines = nil
	return s
}

// planWhole checks the one model from which all the candidates are made.
func (set *candidateSet) planWhole(s settings.Settings) (err error) {
	if set.whole, err = fit.NewPlan(set.table, s); err != nil {
		return err
	}
	if set.whole.Data.Formula != nil {
		set.columns = set.whole.Data.Formula.Columns
	}
	set.Add(set.whole.Preview(settings.Compare).Remarks)
	return set.admit(set.whole)
}

// enterFamilies gives them all the effects prior, the only one that they share.
func (set *candidateSet) enterFamilies() error {
	s := set.asked
	s.Prior = cmp.Or(s.Prior, settings.Effects)
	if s.Prior != settings.Effects {
		return fault.Setting("prior", "Families are compared under the effects prior, which they all take, and not under %s. Leave the prior out, or name the models to compare (--candidate).", s.Prior)
	}
	if err := set.planWhole(s); err != nil {
		return err
	}
	// Which family would have been the default does not matter here.
	set.Notes = slices.DeleteFunc(set.Notes, func(note string) bool { return strings.HasPrefix(note, "No model was given") })
	s = modelSettings(set.whole)
	s.Prior, s.Levels = settings.Effects, set.asked.Levels
	for _, family := range advice.Families(set.table, set.whole.Data) {
		set.candidates = append(set.candidates, newCandidate(set.table, family, s.For(family), set.whole.Data.Formula))
	}
	if len(set.candidates) < 2 {
		return fault.Setting("all_models", "No other family suits this response with an evidence of the same kind as the %s model’s, so there is nothing to compare.", set.whole.Data.Info.Name)
	}
	return set.shareRows()
}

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
		if c.failure = err; err != nil || p.Data.Formula == nil {
			continue
		}
		if err := checkNameable(p); err != nil {
			return err
		}
		set.columns = appendNew(set.columns, p.Data.Formula.Columns...)
	}
	return set.shareRows()
}

// read parses a candidate, and settles which model it is.
func (set *candidateSet) read(text string) (*candidate, error) {
	s, err := parseCandidate(set.table, set.shared, text)
	if err != nil {
		return nil, candidateFault(text, err)
	}
	if s.Model == "" {
		// The default must not depend on a candidate's predictors.
		bare := set.shared
		if bare.Predictors = (settings.List{models.NoPredictors}); s.Formula != "" {
			bare = s
		}
		p, err := fit.NewPlan(set.table, bare)
		if err != nil {
			return nil, err
		}
		if p.Settings.Formula != bare.Formula {
			// The table has no default response, so it got a suggested formula, which the candidates share.
			set.shared = p.Settings
			set.Note(p.Data.Notes[0])
			return set.read(text)
		}
		s.Model = p.Data.Info.Name
		set.Note(fmt.Sprintf("No model was given, so the candidates that name none use the %s model, which suits the data.", s.Model))
	}
	info, _ := modelInfo(s.Model)
	if info.Outcome == models.Points && !interceptOnly(s) && !slices.Equal(s.Predictors, set.shared.Predictors) {
		return nil, candidateFault(text, fmt.Errorf("Without covariates the %s model has no predictors. Its candidates are such as kernel=matern32, length-scale=2, or none for a constant intensity.", info.Name))
	}
	c := &candidate{info: info, settings: trimmedFor(info, s)}
	if c.key = candidateText(c.settings); info.Outcome != models.Points {
		// This labels a candidate that cannot be fitted, as far as it can be read.
		spec, _ := c.settings.Spec()
		c.formula, _ = models.ReadFormula(set.table, spec)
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
		set.remarkOn(p)
		set.candidates[i] = newCandidate(set.table, p.Data.Info, modelSettings(p), p.Data.Formula)
	}
	if set.Rows == 0 {
		return cmp.Or(sharing, alone)
	}
	return nil
}

// admit takes in a plan, whose data must be those of the plans before it.
func (set *candidateSet) admit(p *fit.Plan) error {
	outcome, rows := fit.OutcomeOf(p.Data), len(p.Data.Rows)
	if set.Rows == 0 {
		set.Outcome, set.Rows = outcome, rows
	}
	if err := unlikeData(set.Outcome, outcome, set.Rows, rows); err != nil {
		return fault.Setting("candidate", "%v", err)
	}
	set.bytes = max(set.bytes, p.Bytes())
	return nil
}

// remarkOn passes on what is said of one candidate's data.
func (set *candidateSet) remarkOn(p *fit.Plan) {
	remarks := p.Preview(settings.Compare).Remarks
	set.Note(remarks.Notes...)
	for _, warning := range remarks.Advice {
		if warning.Remedy != nil {
			warning = warning.WithRemedy(set.forAll(warning.Remedy, p))
		}
		set.Warn(warning)
	}
}

// forAll turns one candidate's remedy into the whole comparison's, if it changes what they all share: the reading of the file, a map's frame, or the prior.
func (set *candidateSet) forAll(remedy *advice.Remedy, p *fit.Plan) *advice.Remedy {
	var change func(*settings.Settings)
	switch mended := remedy.Settings; {
	case !reflect.DeepEqual(mended.Options(), set.asked.Options()):
		change = func(s *settings.Settings) { s.ReadAs(mended) }
	case mended.Region != set.asked.Region || !slices.Equal(mended.Window, set.asked.Window):
		change = func(s *settings.Settings) { s.Region, s.Window = mended.Region, mended.Window }
	case mended.Prior == settings.Effects && p.Data.Spec.Prior == settings.Indicators:
		change = func(s *settings.Settings) { *s = s.UnderEffects() }
	default:
		return nil
	}
	return advice.NewRemedy(remedy.Label, settings.Compare, set.asked, change)
}

package crossval

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"sandwich/datasets"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models"
)

const (
	defaultFolds = 10
	mostSplits   = 1000
	// fewestUnits leaves a few to train on, whichever is held out.
	fewestUnits = 4
)

// scheme is a way to split rows into those to train on and those to test.
type scheme struct {
	// A unit is held out whole: it is a row, or a group of them. unitOf numbers each row's.
	units  int
	unitOf []int
	// grouping names the groups, if they are the units.
	grouping string
	count    int
	// random says that each split is drawn afresh, where folds share one shuffle.
	random bool
	seed   uint64
}

func newScheme(table *datasets.Table, asked settings.Settings) (*fit.Plan, scheme, error) {
	p, err := fit.NewPlan(table, asked)
	if err != nil {
		return nil, scheme{}, err
	}
	s, unit := scheme{seed: p.Engine.Seed}, "group"
	if s.grouping, s.unitOf = p.Data.Clusters(); s.unitOf == nil {
		s.unitOf, unit = make([]int, len(p.Data.Rows)), "row"
		for i := range s.unitOf {
			s.unitOf[i] = i
		}
	}
	s.units = slices.Max(s.unitOf) + 1
	if s.count = settings.Or(asked.Folds, min(defaultFolds, s.units)); asked.Splits != nil {
		s.count, s.random = *asked.Splits, true
	}
	switch most := min(s.units, mostSplits); {
	case p.Data.Pattern != nil:
		err = fault.Setting("model", "Cross-validation predicts held-out rows, and a point pattern has none. Compare Cox models by their evidence.")
	case asked.Folds != nil && asked.Splits != nil:
		err = fault.Setting("splits", "Give folds or splits, not both.")
	case s.units < fewestUnits:
		err = fault.Setting("folds", "Cross-validation holds out whole %ss, and needs at least %d of them. These data have %d.", unit, fewestUnits, s.units)
	case s.random && (s.count < 1 || s.count > mostSplits):
		err = fault.Setting("splits", "The number of splits must be from 1 to %s, not %d.", words.Grouped(mostSplits), s.count)
	case !s.random && (s.count < 2 || s.count > most):
		err = fault.Setting("folds", "The number of folds must be from 2 to %s, not %d: there are %s to hold out.", words.Grouped(most), s.count, words.Count(s.units, unit))
	}
	return p, s, err
}

func (s scheme) String() string {
	if s.random {
		return words.Count(s.count, "random 90/10 split")
	}
	return words.Count(s.count, "fold")
}

func (s scheme) split(index int) (train, test []int) {
	// The golden ratio's bits spread neighbouring shuffles over the generator's seeds.
	const spread = 0x9e3779b97f4a7c15
	shuffle, from, to := 0, index*s.units/s.count, (index+1)*s.units/s.count
	if s.random {
		shuffle, from, to = index, 0, max(1, (s.units+5)/10)
	}
	held := make([]bool, s.units)
	for _, unit := range rand.New(rand.NewPCG(s.seed, uint64(shuffle)*spread)).Perm(s.units)[from:to] {
		held[unit] = true
	}
	for row, unit := range s.unitOf {
		if held[unit] {
			test = append(test, row)
		} else {
			train = append(train, row)
		}
	}
	return train, test
}

// notes say what the scores are of, where that is not single new rows.
func (s scheme) notes(formula *models.Formula) (notes []string) {
	if s.grouping != "" {
		notes = append(notes, fmt.Sprintf("The %s groups of %s were held out whole, so the scores are of predicting a new group.", words.Grouped(s.units), words.Quoted(s.grouping)))
	}
	if formula.Weights != nil || formula.Trials != nil || formula.Failures != nil {
		notes = append(notes, "A row was held out with all the cases or trials that it stands for.")
	}
	if formula.Status != nil {
		notes = append(notes, "A censored time adds to the error only as far as it is already later than predicted, so the log loss is the fairer score.")
	}
	return notes
}

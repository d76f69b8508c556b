package analysis

import (
	"sandwich/datasets"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/compare"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
	"sandwich/models"
)

// Draft is what a form needs to know of settings that are still being edited.
type Draft struct {
	fit.Preview
	// Formula is there whenever it can be read, even if no model can fit it.
	Formula *models.Formula `json:"formula,omitempty"`
	// Prior is the one that would be used, even if it is a default that Settings leaves out.
	Prior string `json:"prior,omitempty"`
	// Map shows a point pattern in its window and region.
	Map *fit.MapLayout `json:"map,omitempty"`
	// Models are the families, with those that suit the response first.
	Models []Family `json:"models"`
	// Candidates counts the models that each question would compare. It is 0 for one that does not apply.
	Candidates struct {
		AllTerms  int `json:"all_terms"`
		AllModels int `json:"all_models"`
	} `json:"candidates"`
}

// Family is a model, and whether it suits the response.
type Family struct {
	Name  string `json:"name"`
	Suits bool   `json:"suits"`
	Why   string `json:"why,omitempty"`
}

// Review describes settings as far as they go, and returns what is wrong with them beside that.
// With suggest, what they leave open is first filled in by the advice for new work.
func Review(kind settings.Kind, table *datasets.Table, s settings.Settings, suggest bool) (Draft, error) {
	suggestion := advice.Suggestion{Settings: s}
	if suggest {
		suggestion = advice.Suggest(table, s)
	}
	s = suggestion.Settings
	preview, err := Check(kind, table, s)
	if err != nil {
		preview.Settings, preview.Remarks = s, preview.Clone()
	}
	draft := Draft{Preview: preview, Models: []Family{}}
	draft.Notes = append(suggestion.Notes, draft.Notes...)
	draft.Remarks = draft.Clone()
	spec, _ := s.Spec()
	if p, unfit := fit.NewPlan(table, s); unfit == nil {
		if spec = p.Data.Spec; !p.Data.Info.Kernel {
			draft.Prior = spec.Prior
		}
		if draft.Formula = p.Data.Formula; draft.Formula != nil {
			draft.Candidates.AllTerms, draft.Candidates.AllModels = compare.CountSubsets(table, p), len(advice.Families(table, p.Data))
		}
		if p.Data.Pattern != nil {
			draft.Map = fit.PatternLayout(p.Data)
			return draft, err
		}
	} else {
		draft.Formula, _ = models.ReadFormula(table, spec)
	}
	suitable, _ := models.Suitable(table, spec)
	for _, family := range suitable {
		draft.Models = append(draft.Models, Family{Name: family.Name, Suits: family.Why == "", Why: family.Why})
	}
	for _, count := range []*int{&draft.Candidates.AllTerms, &draft.Candidates.AllModels} {
		if *count == 1 {
			*count = 0
		}
	}
	return draft, err
}

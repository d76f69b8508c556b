package fit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// What a map is set against, by the question that it asks.
const (
	constantIntensity = "a constant intensity"
	offsetAlone       = "the offset alone"
	clusteringAlone   = "clustering alone"
	sharedField       = "one shared pattern"
	separateFields    = "separate patterns"
)

// mapNull asks whether the groups differ, or else whether the covariates matter, or else whether there is any pattern.
func (p *Plan) mapNull(s settings.Settings) (_ settings.Settings, label string) {
	formula, hasField := p.Data.Formula, settings.Or(s.SignalSD, 1) != 0
	switch {
	case s.Fields == models.SeparateFields && hasField:
		s.Fields = models.SharedField
		return s, sharedField
	case s.Fields == models.SharedField && hasField:
		s.Fields = models.SeparateFields
		return s, separateFields
	}
	label = constantIntensity
	if formula != nil {
		offsets := slices.DeleteFunc(slices.Clone(formula.Terms), advice.IsPredictor)
		if s = s.WithTerms(formula, offsets); len(offsets) > 0 {
			label = offsetAlone
		}
		if len(offsets) < len(formula.Terms) {
			if hasField {
				label = clusteringAlone
			}
			return s, label
		}
	}
	if !hasField {
		return s, ""
	}
	s.SignalSD = new(0.0)
	return s, label
}

// mapFinding answers a map's question, given the log Bayes factor against its null. It is empty if the bounds allow no answer.
func mapFinding(data *models.Data, label string, factor ranking.Interval) string {
	grade, favoured := factor.Grade(), factor.Least() > 0
	if label == separateFields {
		favoured = !favoured
	}
	var yes, no, whether string
	var terms []string
	for _, term := range cmp.Or(data.Formula, &models.Formula{}).Terms {
		if advice.IsPredictor(term) {
			terms = append(terms, words.Quoted(term.Text))
		}
	}
	switch covariates := words.List(terms); {
	case label == sharedField || label == separateFields:
		groups, differ := nameGroups(data)
		yes, no, whether = groups+" "+differ, "one shared pattern describes "+groups+" better than separate ones", groups+" "+differ
	case len(terms) > 0:
		beyond, helps := ", unless they cluster by themselves", "helps"
		if label == clusteringAlone {
			beyond = ", beyond their clustering"
		}
		if len(terms) > 1 {
			helps = "help"
		}
		yes = fmt.Sprintf("%s %s to explain where the points are%s", covariates, helps, beyond)
		no, whether = fmt.Sprintf("the points are better explained without %s", covariates), yes
	case label == offsetAlone:
		yes, no = "the points cluster more than the offset explains", "the offset alone explains where the points are"
		whether = yes
	default:
		yes, no = "the points are denser in some places than in others", "the points look evenly spread, as chance would leave them"
		whether = "the points are evenly spread"
	}
	switch {
	case grade == ranking.Open:
		return ""
	case grade == ranking.Inconclusive:
		return "The data do not settle whether " + whether + "."
	case !favoured:
		yes = no
	}
	first, size := utf8.DecodeRuneInString(yes)
	return string(unicode.ToUpper(first)) + yes[size:] + "."
}

// nameGroups names a map's levels, and says how they would differ.
func nameGroups(data *models.Data) (groups, differ string) {
	const mostNamed = 3
	p := data.Pattern
	switch {
	case p.ByOutcome:
		return "made and missed shots", "come from different places"
	case !p.ByPlayer && len(p.Levels) > mostNamed:
		return fmt.Sprintf("the %d groups of %s", len(p.Levels), words.Quoted(data.Spec.By)), "fall in different places"
	case !p.ByPlayer:
		return "the points of " + words.QuotedList(p.Levels), "fall in different places"
	}
	var surnames []string
	for _, name := range p.Levels {
		_, surname, _ := strings.Cut(name, " ")
		// Brothers, and names such as "Player A", need the whole.
		if len(surname) < 2 || strings.IndexFunc(surname, unicode.IsLower) == 0 || slices.Contains(surnames, surname) {
			surnames = p.Levels
			break
		}
		surnames = append(surnames, surname)
	}
	return words.List(surnames), "shoot from different places"
}

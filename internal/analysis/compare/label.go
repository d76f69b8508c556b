package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sandwich/internal/analysis/advice"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// traits describe a candidate's settings in words. One that does not apply is empty.
func (c *candidate) traits() (traits []string) {
	for _, d := range ownSettings() {
		trait := c.settings.Trait(d)
		switch {
		case !d.AppliesTo(c.info), c.constantIntensity() && (d.Topic == "Kernel" || d.Name == "grid"):
			trait = ""
		case d.Name == "prior" && c.failure != nil:
			trait = ""
		case d.Name == "exposure" && c.settings.Formula != "":
			trait = cmp.Or(strings.Join(c.named(models.OffsetTerm), " + "), "no offset")
		case d.Name == "signal_sd" && c.lacksField():
			trait = "no clustering"
		case d.Topic == "Kernel" && c.lacksField():
			trait = ""
		case d.Topic == "Kernel" && d.Choices == nil && c.settings.Formula != "" && !c.settings.Given(d):
			trait = "any " + strings.TrimPrefix(trait, "best ")
		case d.Name == "formula" && c.info.Outcome == models.Points && c.failure == nil:
			trait = map[bool]string{true: "fixed mean", false: "with an intercept"}[c.formula == nil]
		case d.Name == "formula" && c.formula != nil:
			trait = "of " + c.formula.Left
		case d.Name == "formula":
			trait = c.settings.Formula
		case d.Name == "prior_sd" && c.settings.PriorSD == nil && wideIntercept(c.info, c.settings):
			trait = "default prior"
		}
		traits = append(traits, trait)
	}
	return traits
}

// labelCandidates names each by what sets it apart from the others.
func labelCandidates(candidates []*candidate) {
	traits := make([][]string, len(candidates))
	example, varies := map[int]string{}, map[int]bool{}
	var union []string
	shared := sharedGroups(candidates)
	parts := make([][]string, len(candidates))
	for i, c := range candidates {
		traits[i] = c.traits()
		parts[i] = slices.DeleteFunc(c.named(models.EffectTerm, models.SmoothTerm, models.GroupTerm), func(name string) bool { return slices.Contains(shared, name) })
		for j, trait := range traits[i] {
			example[j] = cmp.Or(example[j], trait)
			varies[j] = varies[j] || (trait != "" && trait != example[j])
		}
		if c.failure == nil {
			union = appendNew(union, parts[i]...)
		}
	}
	// A baseline beside them does not make the others' predictors worth listing.
	predictorsVary := slices.ContainsFunc(parts, func(own []string) bool {
		return len(own) > 0 && !slices.Equal(slices.Sorted(slices.Values(own)), slices.Sorted(slices.Values(union)))
	})
	used := map[string]int{}
	for i, c := range candidates {
		var own []string
		for j, trait := range traits[i] {
			if varies[j] && trait != "" {
				own = append(own, trait)
			}
		}
		details := strings.Join(own, ", ")
		switch {
		case details == "":
			c.label = c.subject(parts[i], union)
		case predictorsVary || c.constantIntensity() || len(parts[i]) < len(union):
			c.label = c.subject(parts[i], union) + " (" + details + ")"
		case details == c.info.Name:
			c.label = c.info.Title
		default:
			c.label = details
		}
		if used[c.label]++; used[c.label] > 1 {
			c.label += fmt.Sprintf(" #%d", used[c.label])
		}
	}
}

// subject names a candidate by its terms. A long list is told by what it lacks of them all.
func (c *candidate) subject(parts, all []string) string {
	const mostLacking, mostListed, longest = 4, 12, 64
	listed := strings.Join(parts, " + ")
	lacking := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return slices.Contains(parts, name) })
	switch count := len(parts); {
	case c.constantIntensity():
		return "constant intensity"
	case c.info.Outcome == models.Points && count == 0 && len(all) > 0:
		return "clustering alone"
	case c.info.Outcome == models.Points && count == 0:
		return "varying intensity"
	case count == 0 && len(c.named(models.GroupTerm)) > 0:
		return "group terms only"
	case count == 0:
		return "intercept only"
	case count <= mostLacking || (count <= mostListed && len(listed) <= longest):
		return listed
	case len(lacking) == 0:
		return fmt.Sprintf("all %s predictors", words.Grouped(count))
	case len(lacking) <= mostLacking:
		return "all but " + words.List(lacking)
	case count <= mostListed:
		return listed
	default:
		return fmt.Sprintf("%s + %s more", strings.Join(parts[:mostLacking], " + "), words.Grouped(count-mostLacking))
	}
}

// named lists the candidate's terms of some kinds.
func (c *candidate) named(kinds ...models.TermKind) (names []string) {
	for _, term := range c.terms() {
		if slices.Contains(kinds, term.Kind) {
			names = append(names, nameOf(term))
		}
	}
	return names
}

// sharedGroups are the group terms that every candidate has, which tell none from another.
func sharedGroups(candidates []*candidate) []string {
	return slices.DeleteFunc(candidates[0].named(models.GroupTerm), func(text string) bool {
		return slices.ContainsFunc(candidates, func(c *candidate) bool { return !advice.HasTerm(c.terms(), text) })
	})
}

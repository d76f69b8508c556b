package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
		case d.Name == "prior_sd" && c.wideIntercept():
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
	for i, c := range candidates {
		traits[i] = c.traits()
		for j, trait := range traits[i] {
			example[j] = cmp.Or(example[j], trait)
			varies[j] = varies[j] || (trait != "" && trait != example[j])
		}
		if c.failure == nil {
			union = appendNew(union, c.predictors...)
		}
	}
	// A baseline beside them does not make the others' predictors worth listing.
	predictorsVary := slices.ContainsFunc(candidates, func(c *candidate) bool {
		return len(c.predictors) > 0 && !slices.Equal(slices.Sorted(slices.Values(c.predictors)), slices.Sorted(slices.Values(union)))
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
			c.label = c.subject(union)
		case predictorsVary || c.constantIntensity() || len(c.predictors) < len(union):
			c.label = c.subject(union) + " (" + details + ")"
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

// subject names a candidate by its predictors. A long list is told by what it lacks of them all.
func (c *candidate) subject(all []string) string {
	const mostLacking, longest = 4, 64
	listed := strings.Join(c.predictors, " + ")
	lacking := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return slices.Contains(c.predictors, name) })
	switch count := len(c.predictors); {
	case c.constantIntensity():
		return "constant intensity"
	case c.info.Outcome == models.Points:
		return "varying intensity"
	case count == 0:
		return "intercept only"
	case count <= mostLacking || (count <= MaxSubsetPredictors && len(listed) <= longest):
		return listed
	case len(lacking) == 0:
		return fmt.Sprintf("all %s predictors", words.Grouped(count))
	case len(lacking) <= mostLacking:
		return "all but " + words.List(lacking)
	case count <= MaxSubsetPredictors:
		return listed
	default:
		return fmt.Sprintf("%s + %s more", strings.Join(c.predictors[:mostLacking], " + "), words.Grouped(count-mostLacking))
	}
}

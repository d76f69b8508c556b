package fit

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/version"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// addWords writes the result in a few words, and in a paragraph.
func (f *fitting) addWords() {
	r := f.result
	if f.Data.Formula != nil {
		r.Formula = f.Data.Formula.Text
	}
	r.Answer = "log evidence " + Range{r.Evidence.Lower, r.Evidence.Upper}.Text(2)
	sentences := []string{fmt.Sprintf("We fitted %s to %s.", DescribeModel(f.Data.Info, cmp.Or(r.Formula, r.Settings.Formula)), DescribeRows(r.Rows, f.Data.Info, r.Settings))}
	sentences = append(sentences, DescribePrior(f.Data.Info, r.Settings), r.Sentence)
	if r.Null != nil {
		r.Answer = fmt.Sprintf("Bayes factor %s against %s", r.Null.Factor, r.Null.Label)
		sentences = append(sentences, r.Null.Sentence)
	}
	if r.Findings != nil && len(r.Sentences) > 0 {
		sentences = append(sentences, r.Sentences[0])
	}
	r.Paragraph = strings.TrimSpace(strings.Join(append(sentences, DescribeMethod(f.Settings), DescribeWarnings(r.Warnings)), " "))
}

// DescribeModel names a model for a report.
func DescribeModel(model models.Info, formula string) string {
	if formula == "" {
		return fmt.Sprintf("a Bayesian model (%s)", model.Title)
	}
	return fmt.Sprintf("a Bayesian model (%s: %s)", model.Title, formula)
}

// DescribeRows says which data were used.
func DescribeRows(rows int, model models.Info, s settings.Settings) string {
	text := words.Count(rows, "row")
	if model.Outcome == models.Points {
		text = words.Count(rows, "point")
	}
	if len(s.Where) > 0 {
		text += " with " + words.List(s.Where)
	}
	if model.Outcome == models.Points && s.Region != nil {
		text += map[bool]string{true: ", within their convex hull", false: ", within a given region"}[s.Region.Name == settings.Outline]
	}
	if model.Outcome == models.Points && s.By != "" {
		text += ", grouped by " + string(s.By)
	}
	return text
}

// DescribePrior is a sentence on the prior of settings that are resolved.
func DescribePrior(model models.Info, s settings.Settings) string {
	sd := settings.Or(s.PriorSD, 1) * settings.Or(s.PriorScale, 1)
	switch {
	case model.Kernel && settings.Or(s.SignalSD, 1) == 0:
		return "The signal sd was 0, so the model had no Gaussian process."
	case model.Kernel && s.LengthScale != nil && s.SignalSD != nil:
		return fmt.Sprintf("The prior was a Gaussian process with the %s kernel, length scale %s and signal sd %s.", s.Kernel, words.Short(*s.LengthScale), words.Short(*s.SignalSD))
	case model.Kernel && s.Formula != "":
		return fmt.Sprintf("The prior was a Gaussian process with the %s kernel, whose unknown values were integrated out: the length scale under a log-normal prior, and the signal sd under an exponential one.", s.Kernel)
	case model.Kernel:
		return fmt.Sprintf("The prior was a Gaussian process with the %s kernel.", s.Kernel)
	case s.Prior == settings.JZS:
		return fmt.Sprintf("The priors were the JZS ones, with scale r = %s for categories, %s for numbers and 1 for groups.", words.Short(sd/2), words.Short(sd*math.Sqrt2/4))
	case s.Prior == settings.Effects:
		return fmt.Sprintf("Numbers were standardised, and categories coded by orthonormal contrasts. Under Sandwich’s effects prior each coefficient was normal with mean 0 and sd %s, an intercept had sd 2.5, and any spread was exponential with mean 1, all in the family’s own unit.", words.Short(sd))
	}
	coding := "standardised"
	if s.NoStandardize {
		coding = "in their own units"
	}
	return fmt.Sprintf("The predictors were %s, with categories as indicators. Under Sandwich’s indicators prior each one’s coefficient was normal with mean %s and sd %s.", coding, words.Short(settings.Or(s.PriorMean, 0)), words.Short(sd))
}

// DescribeMethod is a sentence on how the evidence was bounded, with the version that did it.
func DescribeMethod(s settings.Settings) string {
	engine := s.Engine()
	return fmt.Sprintf("Evidence was bounded by the ELBO and the χ upper bound of order %s, with margins for Monte Carlo error, using Sandwich %s and seed %d.", words.Short(engine.Order), version.String(), int64(engine.Seed))
}

// DescribeWarnings keeps a pasted paragraph from reading as a clean bill of health when it is not one.
func DescribeWarnings(warnings []string) string {
	if len(warnings) == 0 {
		return ""
	}
	first, _, _ := strings.Cut(warnings[0], ". ")
	if len(warnings) == 1 {
		return fmt.Sprintf("The run gave a warning: %s.", strings.TrimSuffix(first, "."))
	}
	return fmt.Sprintf("The run gave %d warnings, the first being: %s.", len(warnings), strings.TrimSuffix(first, "."))
}

package compare

import (
	"fmt"
	"strings"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/ranking"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
)

// title says what sets a comparison apart, for its name.
func (set *candidateSet) title() string {
	const mostNamed, longest = 3, 80
	switch {
	case len(set.optional) > 0:
		return "terms of " + set.whole.Title()
	case set.whole != nil:
		return "families for " + set.whole.Subject()
	}
	labels := strings.Join(labelsOf(set.candidates), " vs ")
	if set.Total > mostNamed || len(labels) > longest {
		labels = words.Count(set.Total, "model")
	}
	return strings.Join(append([]string{set.Outcome.Response + ", " + labels}, set.asked.Traits()...), ", ")
}

func (set *candidateSet) describeModelPrior() string {
	if set.asked.ModelPrior == settings.BetaBinomial {
		return "The subsets had a beta-binomial(1, 1) prior, which weighs them by their number of terms. It changes the probabilities, but not the order, which is by evidence."
	}
	return "Every subset had the same prior probability."
}

// addWords writes the result in a few words, and in a paragraph.
func (r *race) addWords(result *Result, best *candidate) {
	switch result.Grade {
	case ranking.Open:
		result.Answer = best.label + " leads, but that is not settled"
	case ranking.Inconclusive:
		result.Answer = fmt.Sprintf("inconclusive between %s and %s", best.label, result.BayesFactor.Against)
	default:
		result.Answer = fmt.Sprintf("%s, by a Bayes factor of %s", best.label, result.BayesFactor.Text)
	}
	first := result.Models[0]
	sentences := []string{
		fmt.Sprintf("We compared %s of %s by their evidence, on the same %s.", words.Count(r.Total, "model"), result.Outcome.Response, fit.DescribeRows(r.Rows, best.info, r.shared)),
		fmt.Sprintf("The highest log evidence, %s, was that of %s.", first.Bounds().Text(result.decimals()), fit.DescribeModel(best.info, first.Formula)),
		fit.DescribePrior(best.info, result.Best), result.Headline,
	}
	if len(result.Inclusion) > 0 {
		var factors []string
		for _, inclusion := range result.Inclusion {
			factors = append(factors, inclusion.Factor+" for "+inclusion.Predictor)
		}
		sentences = append(sentences, r.describeModelPrior(), "Inclusion Bayes factors across matched models were "+strings.Join(factors, ", ")+".")
	}
	if result.Sensitivity != nil {
		sentences = append(sentences, result.Sensitivity.Sentence)
	}
	result.Paragraph = strings.TrimSpace(strings.Join(append(sentences, fit.DescribeMethod(r.shared), fit.DescribeWarnings(result.Warnings)), " "))
}

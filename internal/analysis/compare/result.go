package compare

import (
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
)

// Result is the `compare` object.
type Result struct {
	Rows int `json:"rows"`
	// Models are all the candidates, best first. Those that have no bounds come last.
	Models []RankedModel `json:"models"`
	Standing
	// Sensitivity is absent when there is no prior sd to vary, or it was not worked out.
	Sensitivity *Sensitivity `json:"sensitivity,omitempty"`
	// SensitivityCut says that some or all of it was left out as slow, and would be done if asked for.
	SensitivityCut bool `json:"sensitivity_cut,omitempty"`
	advice.Remarks
	// Remedies are comparisons that could settle what this one leaves open.
	Remedies []advice.Remedy `json:"remedies,omitempty"`
	// Answer is the result in a few words, for a list. Paragraph is all of it, to paste into a report.
	Answer    string `json:"answer"`
	Paragraph string `json:"paragraph"`
	// Best is the settings that fit the first model on its own.
	Best    settings.Settings `json:"best"`
	Outcome fit.Outcome       `json:"outcome"`
	Seconds float64           `json:"seconds"`
	Version string            `json:"version"`
}

// The verdicts of a comparison.
const (
	// Decided means that the best model's interval clears every other's.
	Decided = "decided"
	// TooClose means that the leaders' intervals overlap.
	TooClose = "too close to call"
	// Open means that a rival has no upper bound, so it cannot be ruled out.
	Open = "open"
)

// Standing is what the intervals say as a whole.
type Standing struct {
	Decided bool   `json:"decided"`
	Verdict string `json:"verdict"`
	// Sentence is the answer, and Reason the figures behind it.
	Sentence string `json:"sentence"`
	Reason   string `json:"reason"`
	// Strength is Kass and Raftery's grade for a decided comparison, from the cautious end.
	Strength string `json:"strength,omitempty"`
	// Headline leads with the Bayes factor. Grade is inconclusive when that is under 3, and open when the verdict is.
	Headline string `json:"headline"`
	Grade    string `json:"grade"`
	// BayesFactor is the best model's against its nearest rival.
	BayesFactor *BayesFactor `json:"bayes_factor,omitempty"`
	// Inclusion has an entry for each term of a comparison of subsets.
	Inclusion []Inclusion `json:"inclusion,omitempty"`
}

// BayesFactor is that of one model against another: its log's range, and the factor as text.
type BayesFactor struct {
	fit.Range
	Text    string `json:"text"`
	Against string `json:"against"`
}

// RankedModel is one candidate's place in a comparison.
type RankedModel struct {
	// Label tells the model from the others, and no two are the same.
	Label string `json:"label"`
	Model string `json:"model"`
	// Predictors is empty for the intercept alone, and for points.
	Predictors []string `json:"predictors"`
	// Terms are the formula's, but for its offsets.
	Formula  string       `json:"formula"`
	Terms    []string     `json:"terms"`
	Evidence fit.Evidence `json:"evidence"`
	// LogBayesFactor is this model minus the best, whose own is [0, 0].
	LogBayesFactor fit.Range `json:"log_bayes_factor"`
	// AgainstBest is the best model's Bayes factor over this one, as text.
	AgainstBest string `json:"against_best,omitempty"`
	// AgainstNull is this model's over the smallest, among subsets.
	AgainstNull *BayesFactor `json:"against_null,omitempty"`
	// Probability is the posterior probability under the model prior, among the models that did not fail.
	Probability fit.Range `json:"probability"`
	// MaxEntropy is that probability for the evidences that make the distribution most even.
	MaxEntropy fit.Number `json:"max_entropy"`
	// RuledOut says that the best model's interval clears this one's.
	RuledOut bool `json:"ruled_out"`
	// Fitting marks an interval that is still moving, in an event.
	Fitting bool `json:"fitting,omitempty"`
	// Error says why the candidate could not be fitted.
	Error string `json:"error,omitempty"`
}

// Inclusion is the posterior probability that a term belongs in the model, and the evidence that it does.
type Inclusion struct {
	Predictor   string     `json:"predictor"`
	Probability fit.Range  `json:"probability"`
	MaxEntropy  fit.Number `json:"max_entropy"`
	// LogBayesFactor is across matched models. Factor is the same as text, and Grade its strength for whichever side it is on.
	LogBayesFactor fit.Range `json:"log_bayes_factor"`
	Factor         string    `json:"factor"`
	Grade          string    `json:"grade"`
}

// Sensitivity is the Bayes factors of the best model's rivals as the prior sd varies.
type Sensitivity struct {
	// Axis is "prior sd", or "multiple of each prior sd" when the candidates' differ, or under jzs, whose terms have scales of their own.
	Axis   string    `json:"axis"`
	Values []float64 `json:"values"`
	// Chosen is the value that the comparison used, and Plausible the range around it that counts.
	Chosen    float64   `json:"chosen"`
	Plausible fit.Range `json:"plausible"`
	Bands     []Band    `json:"bands"`
	// WinnerChanges says that a rival clears the best model somewhere in the plausible range.
	WinnerChanges bool   `json:"winner_changes"`
	Sentence      string `json:"sentence"`
}

// Band is one rival minus the best model, at each of Sensitivity.Values.
type Band struct {
	Label          string      `json:"label"`
	LogBayesFactor []fit.Range `json:"log_bayes_factor"`
}

// Entries is the "setup" event of a comparison.
type Entries struct {
	Rows    int         `json:"rows"`
	Total   int         `json:"total"`
	Outcome fit.Outcome `json:"outcome"`
	advice.Remarks
}

// Leaders is the "leaders" event: the top of the ranking so far.
type Leaders struct {
	Models []RankedModel `json:"models"`
	Standing
	// Settled says that the ranking is final, and only the sensitivity is still to come.
	Settled bool `json:"settled"`
}

// Range is an interval of a fit.
type Range = fit.Range

func bayesFactor(of, against *candidate) *BayesFactor {
	factor := of.bounds().Minus(against.bounds())
	return &BayesFactor{Range: fit.RangeOf(factor), Text: factor.FactorText(), Against: against.label}
}

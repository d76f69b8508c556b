package fit

import (
	"fmt"

	"sandwich/inference"
	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/settings"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// Result is the `fit` object: one sandwich, and everything that a page shows of it.
type Result struct {
	Rows     int      `json:"rows"`
	Evidence Evidence `json:"evidence"`
	// Methods has bbvi and chivi, and laplace, ep and hmc when they were asked for.
	Methods map[string]Method `json:"methods"`
	// Names labels each mean and sd of a regression. It is empty for gp and cox.
	Names []string `json:"names"`
	advice.Remarks

	Model string `json:"model"`
	// Sentence is the answer in words: "The log evidence is between … and …."
	Sentence string `json:"sentence"`
	// Title is the model in a few words, and Formula a regression's in full.
	Title   string `json:"title"`
	Formula string `json:"formula,omitempty"`
	// Answer is the result in a few words, for a list. Paragraph is all of it, to paste into a report.
	Answer    string `json:"answer"`
	Paragraph string `json:"paragraph"`
	// Null is absent when the model has no predictors, or the time ran out.
	Null *Null `json:"null,omitempty"`
	// Questions are the comparisons that could follow.
	Questions []advice.Remedy `json:"questions,omitempty"`
	// Remedies are runs that would improve on this one. A page offers each as a button.
	Remedies []advice.Remedy `json:"remedies,omitempty"`
	// Exact is the evidence in closed form, for a model that has one.
	Exact *Number `json:"exact,omitempty"`
	// Plain is the sandwich from BBVI and CHIVI alone, before any tightening.
	Plain       Evidence    `json:"plain"`
	Diagnostics Diagnostics `json:"diagnostics"`
	// Findings are a regression's effects in the file's units, their plots, and the checks of its fit.
	*models.Findings
	// Scale says what each method's mean and sd are of.
	Scale string `json:"scale,omitempty"`
	// Fitted sets observed against fitted values, for poisson and linear.
	Fitted *Fitted `json:"fitted,omitempty"`
	// Settings are those of the run with the choices that it made filled in,
	// such as the response and the kernel's values.
	Settings settings.Settings `json:"settings"`
	// Outcome says what this is the evidence of. Runs compare only when theirs agree.
	Outcome Outcome `json:"outcome"`
	Seconds float64 `json:"seconds"`
	Version string  `json:"version"`
}

// Evidence is an interval for the log evidence, in nats.
type Evidence struct {
	Lower Number `json:"lower"`
	// Upper is null when the status is unreliable.
	Upper    Number `json:"upper"`
	Estimate Number `json:"estimate"`
	// Status is tight, loose or unreliable.
	Status string `json:"status"`
	Reason string `json:"reason"`
}

// Method is one approximation to the posterior. What does not apply to it is null.
type Method struct {
	ELBO Number `json:"elbo"`
	CUBO Number `json:"cubo"`
	KHat Number `json:"khat"`
	// ESS is the weights' effective sample size, or for hmc the chains' smallest.
	ESS Number `json:"ess"`
	// Mean and SD are empty for a baseline that does not apply.
	Mean []Number `json:"mean"`
	SD   []Number `json:"sd"`
	// LogEvidence is the Laplace or EP approximation: one number, of unknown error.
	LogEvidence *Number `json:"log_evidence,omitempty"`
	// RHat is the largest split R̂ of hmc.
	RHat *Number `json:"rhat,omitempty"`
	// MeanError and SDError are mean absolute differences from hmc, when it ran.
	MeanError *Number `json:"mean_error,omitempty"`
	SDError   *Number `json:"sd_error,omitempty"`
	// Problem says so when the method diverged, did not converge or does not apply.
	Problem string `json:"problem,omitempty"`
}

// Diagnostics describes the weights behind the upper end of the interval.
type Diagnostics struct {
	Draws int `json:"draws"`
	// Stages is the number of annealing stages; 0 without tightening.
	Stages int `json:"stages"`
	// Averaged is how many weights each of the draws is the mean of, when tightening did that.
	Averaged int `json:"averaged,omitempty"`
	// Checks are the three tests that the verdict rests on.
	Checks []WeightCheck `json:"checks"`
	// Histogram counts the log weights.
	Histogram Histogram `json:"histogram"`
	// Spectrum is CUBO against n from 0 (the ELBO) to 4, on the same weights.
	// PlainSpectrum is the same for CHIVI's own weights, when the run was tightened.
	Spectrum      []SpectrumPoint `json:"spectrum"`
	PlainSpectrum []SpectrumPoint `json:"plain_spectrum,omitempty"`
}

// WeightCheck is one test of the weights.
type WeightCheck struct {
	// Name is ess (passes at the limit or above), khat or gap (pass below it).
	Name   string  `json:"name"`
	Value  Number  `json:"value"`
	Limit  float64 `json:"limit"`
	Passed bool    `json:"passed"`
	// Note explains a pass that the value alone does not.
	Note string `json:"note,omitempty"`
}

// Histogram has equal bins from Min to Max. Below counts the values left of Min.
type Histogram struct {
	Min    Number `json:"min"`
	Max    Number `json:"max"`
	Counts []int  `json:"counts"`
	Below  int    `json:"below"`
}

// SpectrumPoint is the sampled CUBO at one order. Where ESS, the effective
// sample size of wⁿ, is under 50 it falls short of its true value.
type SpectrumPoint struct {
	Order float64 `json:"order"`
	CUBO  Number  `json:"cubo"`
	ESS   Number  `json:"ess"`
}

// Fitted pairs observed values with fitted ones, for at most 2,000 evenly spaced rows.
type Fitted struct {
	Observed []Number `json:"observed"`
	Expected []Number `json:"expected"`
}

// Outcome identifies the data whose probability a run measured.
type Outcome struct {
	// Kind is binary, classes or count (probabilities), or continuous or points (densities).
	Kind string `json:"kind"`
	// Response is the column's name, or for points the two coordinates' names.
	Response string `json:"response"`
	Positive string `json:"positive,omitempty"`
	// Window is the window of a point pattern, in the file's units.
	Window []float64 `json:"window,omitempty"`
	// Region is a hash of its region, if it has one, and By is the column that groups its points.
	Region string `json:"region,omitempty"`
	By     string `json:"by,omitempty"`
	// Digest is a hash of the rows used and their response values.
	Digest string `json:"digest"`
	// Measure is all that two regressions must share. Results of the first release lack it.
	Measure models.Measure `json:"measure,omitzero"`
}

// EvidenceOf is an interval with the reason for its status.
func EvidenceOf(interval inference.Interval, reason string) Evidence {
	return Evidence{
		Lower: Number(interval.Lower), Upper: Number(interval.Upper), Estimate: Number(interval.Estimate),
		Status: string(interval.Status), Reason: reason,
	}
}

func sentence(evidence Evidence) string {
	from, to := words.Range(float64(evidence.Lower), float64(evidence.Upper))
	switch {
	case !evidence.Lower.Finite():
		return "No bound on the log evidence was found."
	case !evidence.Upper.Finite():
		return fmt.Sprintf("The log evidence is at least %s. No upper bound can be trusted.", from)
	}
	return fmt.Sprintf("The log evidence is between %s and %s.", from, to)
}

package models

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	"sandwich/internal/numeric/subset"
	"sandwich/models/internal/prior"
)

// Measure says what a regression's evidence is of. Two evidences compare only if their Measures are equal.
type Measure struct {
	// Response names what was observed. A transformed response goes by its column's name.
	Response string `json:"response"`
	// Density says that the evidence is a density, not a probability, and Improper that its prior is.
	Density  bool `json:"density,omitempty"`
	Improper bool `json:"improper,omitempty"`
	// These are digests of the rows and of what each brings, and empty for what they do not.
	Rows      string `json:"rows"`
	Values    string `json:"values"`
	Trials    string `json:"trials,omitempty"`
	Weights   string `json:"weights,omitempty"`
	Censoring string `json:"censoring,omitempty"`
}

// Measure is the zero value for points.
func (d *Data) Measure() Measure {
	if d.response == nil {
		return Measure{}
	}
	rows, censored := make([]float64, len(d.Rows)), make([]float64, len(d.Rows))
	for i, row := range d.Rows {
		if rows[i] = float64(row); d.likelihood.IsCensored(i) {
			censored[i] = 1
		}
	}
	values := subset.Pick(d.response.Source.Values, d.Rows)
	if d.Info.Outcome != Continuous && d.likelihood.Trials == nil {
		// What classes are called does not change what was observed, but merging some does.
		first := map[float64]float64{}
		for i, y := range d.Y {
			if _, seen := first[y]; !seen {
				first[y] = float64(i)
			}
			values[i] = first[y]
		}
	}
	return Measure{
		Response: d.response.Source.Name, Density: d.Info.Outcome == Continuous, Improper: d.Spec.Prior == prior.JZS,
		Rows: digest(rows, -1), Values: digest(values, math.NaN()),
		Trials: digest(d.likelihood.Trials, 1), Weights: digest(d.likelihood.Weights, 1), Censoring: digest(censored, 0),
	}
}

// digest is empty if every value is the usual one.
func digest(values []float64, usual float64) string {
	hash, unusual := sha256.New(), false
	var word [8]byte
	for _, value := range values {
		unusual = unusual || value != usual
		hash.Write(binary.LittleEndian.AppendUint64(word[:0], math.Float64bits(value)))
	}
	if !unusual {
		return ""
	}
	return hex.EncodeToString(hash.Sum(nil)[:12])
}

// Mismatch says why two evidences cannot be compared, as a clause, or returns "" if they can.
func (m Measure) Mismatch(other Measure) string {
	switch {
	case m.Response != other.Response:
		return "they explain different responses"
	case m.Weights != other.Weights:
		return "their rows have different frequencies, so they are of different observations"
	case m.Rows != other.Rows:
		return "they use different rows"
	case m.Density != other.Density:
		return "one gives a probability, of counts or classes, and the other a density, which depends on the unit of measurement"
	case m.Trials != other.Trials:
		return "they differ in their trials: successes among trials are not the same observations as single rows, or as plain counts"
	case m.Censoring != other.Censoring:
		return "they censor different rows, and a censored time has a probability where an event has a density"
	case m.Improper != other.Improper:
		return "the jzs prior is improper, so its evidences compare only with each other"
	case m.Values != other.Values:
		return "they tell different values of the response apart"
	}
	return ""
}

// Package analysis turns a table and settings into events and a result. The
// command line and the background jobs both call it, so they agree to the digit.
package analysis

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
)

// Settings serves the flags, the form and the API. A field's JSON name is its
// flag with underscores for hyphens. An empty field means the default.
type Settings struct {
	datasets.Options

	Response   Text `json:"response,omitempty"`
	Positive   Text `json:"positive,omitempty"`
	Predictors List `json:"predictors,omitempty"`
	Exposure   Text `json:"exposure,omitempty"`
	Where      List `json:"where,omitempty"`

	Model         string   `json:"model,omitempty"`
	PriorSD       *float64 `json:"prior_sd,omitempty"`
	PriorMean     *float64 `json:"prior_mean,omitempty"`
	NoStandardize bool     `json:"no_standardize,omitempty"`

	Kernel      string   `json:"kernel,omitempty"`
	LengthScale *float64 `json:"length_scale,omitempty"`
	SignalSD    *float64 `json:"signal_sd,omitempty"`

	X      Text     `json:"x,omitempty"`
	Y      Text     `json:"y,omitempty"`
	Window Numbers  `json:"window,omitempty"`
	Grid   Numbers  `json:"grid,omitempty"`
	Mean   *float64 `json:"mean,omitempty"`

	Order      *float64  `json:"order,omitempty"`
	Preset     string    `json:"preset,omitempty"`
	Family     string    `json:"family,omitempty"`
	Start      string    `json:"start,omitempty"`
	Gradient   string    `json:"gradient,omitempty"`
	BatchSize  *int      `json:"batch_size,omitempty"`
	Iterations *int      `json:"iterations,omitempty"`
	Tighten    *bool     `json:"tighten,omitempty"`
	Baselines  List      `json:"baselines,omitempty"`
	Tolerance  *float64  `json:"tolerance,omitempty"`
	MaxTime    *Duration `json:"max_time,omitempty"`
	Seed       *int64    `json:"seed,omitempty"`

	// Map names the two predictors that a classifier's heatmap spans.
	Map List `json:"map,omitempty"`

	Folds  *int `json:"folds,omitempty"`
	Splits *int `json:"splits,omitempty"`

	// Candidates are the models to compare, each such as "a,b" or "a,b; model=logit; prior-sd=5".
	Candidates  List  `json:"candidate,omitempty"`
	AllSubsets  bool  `json:"all_subsets,omitempty"`
	Sensitivity *bool `json:"sensitivity,omitempty"`
}

// ParseSettings reads settings from a JSON object. A key that is unknown or of
// the wrong type is an error that names it, because a setting that was silently
// ignored would give the right answer to the wrong question.
func ParseSettings(object []byte) (Settings, error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(object, &fields); err != nil {
		return Settings{}, fault.New(fault.Invalid, "The settings must be one JSON object: %v.", err)
	}
	var settings Settings
	for name, value := range fields {
		if err := settings.setJSON(name, value); err != nil {
			return Settings{}, err
		}
	}
	return settings, nil
}

func (s *Settings) setJSON(name string, value json.RawMessage) error {
	if string(value) == `""` {
		value = json.RawMessage("null")
	}
	single, err := json.Marshal(map[string]json.RawMessage{name: value})
	if err != nil {
		return fault.Setting(name, "%s is not valid JSON.", name)
	}
	decoder := json.NewDecoder(bytes.NewReader(single))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(s)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fault.Setting(name, "%s must be %s, not %s.", name, describeKind(mismatch.Type), value)
	}
	switch {
	case err == nil:
		return nil
	case strings.HasPrefix(err.Error(), "json: unknown field"):
		return fault.Setting(name, "There is no setting called %s.", strings.TrimPrefix(err.Error(), "json: unknown field "))
	}
	return fault.Setting(name, "%s %v.", name, err)
}

// valueOr returns what p points to, or the default when it is nil.
func valueOr[T any](p *T, otherwise T) T {
	if p == nil {
		return otherwise
	}
	return *p
}

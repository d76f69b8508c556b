// Package settings declares what a user can ask of an analysis. A setting is one tagged
// field of a topic's struct, from which its flag, JSON field, checks, control in the form
// and row in the manual follow. [Setting] lists the tags.
package settings

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"

	"sandwich/internal/text/fault"
)

// Settings serves the flags, the form and the API. An empty field means the default.
// The order of the fields is that of the help, and seeds the candidates of a comparison.
type Settings struct {
	model      `topic:"Model"`
	data       `topic:"Data"`
	kernel     `topic:"Kernel"`
	points     `topic:"Points"`
	method     `topic:"Method"`
	crossval   `topic:"Cross-validation" kind:"crossval"`
	comparison `topic:"Comparison" kind:"compare"`
	reading    `topic:"Reading"`
}

// Kind is a sort of analysis, named as its command is. The empty Kind is a fit.
type Kind string

// The kinds.
const (
	Fit      Kind = "fit"
	Crossval Kind = "crossval"
	Compare  Kind = "compare"
)

// Parse reads settings from a JSON object. A key that is unknown or of the wrong
// type is an error that names it, because a setting that was silently ignored
// would give the right answer to the wrong question.
func Parse(object []byte) (Settings, error) {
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
		return fault.Setting(name, "%s must be %s, not %s.", name, typeOf(mismatch.Type).words, value)
	}
	switch {
	case err == nil:
		return nil
	case strings.HasPrefix(err.Error(), "json: unknown field"):
		return fault.Setting(name, "There is no setting called %s.", strings.TrimPrefix(err.Error(), "json: unknown field "))
	}
	return fault.Setting(name, "%s %v.", name, err)
}

// Or returns what p points to, or the default when it is nil.
func Or[T any](p *T, otherwise T) T {
	if p == nil {
		return otherwise
	}
	return *p
}

package settings

import (
	"reflect"
	"slices"
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// validate holds each setting to its declared range and choices.
func (s *Settings) validate() error {
	for _, d := range All() {
		if !s.Given(d) {
			continue
		}
		value, subject := reflect.Indirect(s.field(d)), "The "+strings.ToLower(d.Label)
		if d.Above != nil && !(value.Convert(reflect.TypeFor[float64]()).Float() > *d.Above) {
			return fault.Setting(d.Name, "%s must be %s above %v, not %v.", subject, typeOf(value.Type()).words, *d.Above, value)
		}
		// Package models checks the names that are its own, and only those that it uses.
		if d.Choices == nil || d.Own {
			continue
		}
		given := s.Texts(d)
		if d.Type == "choices" {
			given = List(given).Words()
		}
		for _, text := range given {
			if !slices.Contains(d.Values(), text) {
				return fault.Setting(d.Name, "%s must be %s, not %s.", subject, words.Alternatives(d.Values()), words.Quoted(text))
			}
		}
	}
	return nil
}

// Values lists the choices as they are typed.
func (d *Setting) Values() []string {
	values := make([]string, len(d.Choices))
	for i, choice := range d.Choices {
		values[i] = choice.Value
	}
	return values
}

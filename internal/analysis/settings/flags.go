package settings

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// Flags returns the settings that a kind of analysis has flags for.
func Flags(kind Kind) []*Setting {
	return slices.DeleteFunc(slices.Clone(All()), func(d *Setting) bool {
		return d.tag.Get("flag") == "-" || (d.Kind != "" && d.Kind != cmp.Or(kind, Fit))
	})
}

// Flag is the setting's name on the command line, without the leading hyphens.
func (d *Setting) Flag() string { return strings.ReplaceAll(d.Name, "_", "-") }

// Usage is the help, with all that the command line adds to it.
func (d *Setting) Usage() string {
	usage := d.Help
	switch {
	case d.Type == "choice":
		usage += " One of " + words.Alternatives(d.Values()) + "."
	case d.Type == "choices":
		usage += " Any of " + words.List(d.Values()) + "."
	case d.Type == "list":
		usage += " Repeatable."
	case d.Type == "switch" && d.Default != "":
		usage += " --" + d.Flag() + "=false turns it off."
	}
	if d.Default != "" {
		usage += " Default: " + d.Default + "."
	}
	return usage
}

// Set gives a setting the text that followed its flag. A list grows each time.
func (s *Settings) Set(d *Setting, text string) error {
	field := s.field(d)
	var value any = text
	var err error
	switch typeOf(field.Type()).control {
	case "list":
		// A copy of the settings may share the list's array.
		field.Set(reflect.Append(field.Slice3(0, field.Len(), field.Len()), reflect.ValueOf(text)))
		return nil
	case "switch":
		value, err = strconv.ParseBool(text)
	case "integer":
		value, err = strconv.ParseInt(text, 10, 64)
	case "number":
		var number float64
		if number, err = strconv.ParseFloat(strings.Replace(text, "−", "-", 1), 64); math.IsNaN(number) || math.IsInf(number, 0) {
			err = strconv.ErrRange
		}
		value = number
	}
	if err != nil {
		return fault.Setting(d.Name, "it must be %s", typeOf(field.Type()).words)
	}
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	field.SetZero() // Decoding would write through a pointer that a copy holds too.
	return s.setJSON(d.Name, encoded)
}

// Texts returns the text for each time that a setting's flag must be given.
func (s *Settings) Texts(d *Setting) []string {
	if !s.Given(d) {
		return nil
	}
	switch value := reflect.Indirect(s.field(d)).Interface().(type) {
	case Numbers:
		texts := make([]string, len(value))
		for i, number := range value {
			texts[i] = strconv.FormatFloat(number, 'f', -1, 64)
		}
		if strings.Contains(d.Value, "x") {
			return []string{strings.Join(texts, "x")}
		}
		return []string{strings.Join(texts, ",")}
	case List, []string:
		texts := s.field(d).Convert(reflect.TypeFor[[]string]()).Interface().([]string)
		if d.Type != "list" && !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, ",") }) {
			return []string{strings.Join(texts, ",")}
		}
		return texts
	default:
		return []string{fmt.Sprint(value)}
	}
}

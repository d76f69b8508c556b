package settings

import (
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"sandwich/models"
)

// Setting is a declaration, as read from a field's tags. Its JSON is what the form draws.
type Setting struct {
	// Name is from the json tag. The flag has hyphens for its underscores.
	Name string `json:"name"`
	// Type names the control. It follows from the field's type, value and choices.
	Type  string `json:"type"`
	Label string `json:"label"`
	Help  string `json:"help"`
	// Value names what follows the flag, such as COL. A switch has none.
	Value string `json:"-"`
	// Default is in words. The default and paper tags hold values, and auto says how a run chooses.
	Default string `json:"default,omitempty"`
	// Choices are tagged as value=Label pairs, or as @models.
	Choices []Choice `json:"choices,omitempty"`
	Above   *float64 `json:"above,omitempty"`
	// Topic and Kind are tagged on the topic. A Kind limits the setting to one sort of analysis.
	Topic string `json:"topic"`
	Kind  Kind   `json:"kind,omitempty"`
	// Models are those that the for tag selects, by a key of scopes. Nil means all.
	Models []string `json:"models,omitempty"`
	// Own says that candidates may differ in it. The tag has a label's words for it, as "given {}|not given".
	Own bool `json:"own,omitempty"`
	// Shared says what candidates would be of, if they differed in it.
	Shared string `json:"-"`

	tag   reflect.StructTag
	index []int
}

// Choice is one value that a setting may take.
type Choice struct {
	Value string `json:"value"`
	Label string `json:"label"`
}

// scopes are the sets of models that a setting can be for.
var scopes = map[string]func(models.Info) bool{
	"response":     func(m models.Info) bool { return m.Outcome != models.Points },
	"classes":      func(m models.Info) bool { return m.Outcome == models.Binary },
	"ordered":      func(m models.Info) bool { return m.Ordered },
	"counts":       func(m models.Info) bool { return m.Outcome == models.Count },
	"points":       func(m models.Info) bool { return m.Outcome == models.Points },
	"coefficients": func(m models.Info) bool { return !m.Kernel },
	"effects":      func(m models.Info) bool { return !m.Kernel || m.Outcome == models.Points },
	"kernel":       func(m models.Info) bool { return m.Kernel },
}

// All returns every declaration, in order. Callers must not change them.
var All = sync.OnceValue(func() (all []*Setting) {
	for topic := range reflect.TypeFor[Settings]().Fields() {
		for field := range topic.Type.Fields() {
			all = append(all, declare(topic, field))
		}
	}
	return all
})

func declare(topic, field reflect.StructField) *Setting {
	tag := field.Tag.Get
	d := &Setting{
		Name: strings.TrimSuffix(tag("json"), ",omitempty"), Label: tag("label"), Help: tag("help"), Value: tag("value"),
		Default: cmp.Or(tag("default"), tag("auto")), Own: tag("own") != "", Shared: tag("shared"),
		Topic: topic.Tag.Get("topic"), Kind: Kind(topic.Tag.Get("kind")), tag: field.Tag, index: slices.Concat(topic.Index, field.Index),
	}
	if tag("paper") != "" {
		d.Default += ", or " + tag("paper") + " in the paper’s preset"
	}
	if above, err := strconv.ParseFloat(tag("above"), 64); err == nil {
		d.Above = &above
	}
	for choice := range strings.SplitSeq(tag("choices"), ",") {
		if value, label, ok := strings.Cut(choice, "="); ok {
			d.Choices = append(d.Choices, Choice{value, label})
		}
	}
	for _, model := range models.List() {
		if tag("choices") == "@models" {
			d.Choices = append(d.Choices, Choice{model.Name, model.Title})
		}
		if tag("for") != "" && scopes[tag("for")](model) {
			d.Models = append(d.Models, model.Name)
		}
	}
	d.Type = d.control(field.Type)
	return d
}

func (d *Setting) control(of reflect.Type) string {
	control := typeOf(of).control
	switch {
	case d.Choices != nil && control == "list":
		return "choices"
	case d.Choices != nil:
		return "choice"
	}
	return cmp.Or(map[string]string{"COL": "column", "COLS": "columns"}[d.Value], control)
}

// Named returns the declaration of a JSON name or flag, or nil.
func Named(name string) *Setting {
	name = strings.ReplaceAll(name, "-", "_")
	if i := slices.IndexFunc(All(), func(d *Setting) bool { return d.Name == name }); i >= 0 {
		return All()[i]
	}
	return nil
}

// Reading reports whether the setting corrects how a file is read.
func (d *Setting) Reading() bool { return d.Topic == "Reading" }

// AppliesTo reports whether a model uses the setting.
func (d *Setting) AppliesTo(model models.Info) bool {
	return d.Models == nil || slices.Contains(d.Models, model.Name)
}

func (s *Settings) field(d *Setting) reflect.Value {
	return reflect.ValueOf(s).Elem().FieldByIndex(d.index)
}

// Given reports whether a setting has a value.
func (s *Settings) Given(d *Setting) bool {
	field := s.field(d)
	return !field.IsZero() && (field.Kind() != reflect.Slice || field.Len() > 0)
}

// Without returns the settings with some put back to their defaults.
func (s Settings) Without(dropped func(*Setting) bool) Settings {
	for _, d := range All() {
		if dropped(d) {
			s.field(d).SetZero()
		}
	}
	return s
}

// WithDefaults fills in the defaults that do not depend on the data.
func (s Settings) WithDefaults() Settings {
	for _, d := range All() {
		text := d.tag.Get("default")
		if s.Preset == paperPreset {
			text = cmp.Or(d.tag.Get("paper"), text)
		}
		if text != "" && !s.Given(d) {
			_ = s.Set(d, text) // A test holds every default to its declaration.
		}
	}
	return s
}

// Unused names the settings that were given but mean nothing to the model.
func (s Settings) Unused(model models.Info) (names []string) {
	for _, d := range All() {
		if s.Given(d) && !d.AppliesTo(model) {
			names = append(names, strings.ReplaceAll(d.Name, "_", " "))
		}
	}
	return names
}

// Trait puts a setting into a few words for a label or a run's name, such as "prior sd 2". Its own or trait tag has them.
func (s *Settings) Trait(d *Setting) string {
	given, otherwise, _ := strings.Cut(d.tag.Get("own")+d.tag.Get("trait"), "|")
	if !s.Given(d) {
		return otherwise
	}
	text := strings.Join(s.Texts(d), ", ")
	if value := reflect.Indirect(s.field(d)); value.CanFloat() {
		text = strconv.FormatFloat(value.Float(), 'g', 6, 64)
	}
	return strings.Replace(given, "{}", text, 1)
}

// Traits put into words the settings that differ from their defaults.
func (s Settings) Traits() (traits []string) {
	defaults := Settings{}
	defaults.Preset = s.Preset
	defaults = defaults.WithDefaults()
	defaults.Preset, defaults.Prior = Named("preset").Default, Effects
	for _, d := range All() {
		if trait := s.Trait(d); s.Given(d) && trait != "" && trait != defaults.Trait(d) {
			traits = append(traits, trait)
		}
	}
	return traits
}

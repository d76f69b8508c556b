// Package advice decides what to tell a user: where to start, what is doubtful, and
// what would mend it. The form, the API and the command line all take it from here.
package advice

import (
	"slices"
	"strings"

	"sandwich/internal/analysis/settings"
)

// Remedy is a next step: a label for a button, and the run that it starts.
type Remedy struct {
	Label    string            `json:"label"`
	Kind     settings.Kind     `json:"kind"`
	Settings settings.Settings `json:"settings"`
	// Flags are what the step adds to the command line.
	Flags string `json:"flags"`
}

// NewRemedy returns the run that makes a change to some settings.
func NewRemedy(label string, kind settings.Kind, s settings.Settings, change func(*settings.Settings)) *Remedy {
	remedy := &Remedy{Label: label, Kind: kind, Settings: s}
	change(&remedy.Settings)
	remedy.Flags = strings.Join(remedy.Settings.Arguments(kind, s), " ")
	return remedy
}

// Warning is something that should change what the user does.
type Warning struct {
	Text   string  `json:"text"`
	Topic  Topic   `json:"topic,omitempty"`
	Remedy *Remedy `json:"remedy,omitempty"`
	// lacks is a term or a prior that the model wants. Of two warnings of the same lack, the later stands.
	lacks string
}

// WithRemedy gives a warning that has a remedy another, or none. Flags that its text quotes follow suit.
func (w Warning) WithRemedy(remedy *Remedy) Warning {
	flags := ""
	if remedy != nil {
		flags = " (" + remedy.Flags + ")"
	}
	w.Text, w.Remedy = strings.Replace(w.Text, " ("+w.Remedy.Flags+")", flags, 1), remedy
	return w
}

// Topic says what a warning casts doubt on.
type Topic string

// The topics: what the file means, the choice of model, how well it fits, and the computation.
const (
	File   Topic = "file"
	Model  Topic = "model"
	Fit    Topic = "fit"
	Method Topic = "method"
)

// Remarks are what a result says beside its numbers.
type Remarks struct {
	// Notes say what was dropped or assumed.
	Notes []string `json:"notes"`
	// Warnings are the texts of Advice. Results of the first release have only these.
	Warnings []string  `json:"warnings"`
	Advice   []Warning `json:"advice"`
}

// Note adds the notes that are new.
func (r *Remarks) Note(notes ...string) {
	for _, note := range notes {
		if !slices.Contains(r.Notes, note) {
			r.Notes = append(r.Notes, note)
		}
	}
}

// Warn adds the warnings that are new.
func (r *Remarks) Warn(warnings ...Warning) {
	for _, warning := range warnings {
		if i := slices.IndexFunc(r.Advice, func(w Warning) bool { return w.lacks != "" && w.lacks == warning.lacks }); i >= 0 {
			r.Warnings[i], r.Advice[i] = warning.Text, warning
		} else if !slices.Contains(r.Warnings, warning.Text) {
			r.Warnings, r.Advice = append(r.Warnings, warning.Text), append(r.Advice, warning)
		}
	}
}

// WarnsOf reports whether a warning already says what a note of the file does.
func (r Remarks) WarnsOf(note string) bool {
	return slices.ContainsFunc(r.Warnings, func(warning string) bool { return strings.HasPrefix(warning, note) })
}

// Add takes in other remarks.
func (r *Remarks) Add(other Remarks) {
	r.Note(other.Notes...)
	r.Warn(other.Advice...)
}

// Clone returns a copy whose lists are never null in JSON.
func (r Remarks) Clone() Remarks {
	return Remarks{append([]string{}, r.Notes...), append([]string{}, r.Warnings...), append([]Warning{}, r.Advice...)}
}

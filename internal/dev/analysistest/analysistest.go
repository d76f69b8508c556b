// Package analysistest has what the tests of the analyses share.
package analysistest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/analysis/event"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/analysis/settings"
)

// Table reads a sample by its name, or else the text of a file.
func Table(t testing.TB, text string) *datasets.Table {
	t.Helper()
	source, name := []byte(text), "test.csv"
	if sample, err := datasets.FindSample(text); err == nil {
		source, name = sample.Bytes(), sample.File
	}
	table, err := datasets.Read(bytes.NewReader(source), name, datasets.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// Lines writes a header and then count rows.
func Lines(header string, count int, row func(i int) []any) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	for i := range count {
		text.WriteString(strings.ReplaceAll(fmt.Sprintln(row(i)...), " ", ","))
	}
	return text.String()
}

// Parse reads settings from JSON.
func Parse(t testing.TB, object string) settings.Settings {
	t.Helper()
	asked, err := settings.Parse([]byte(object))
	if err != nil {
		t.Fatal(err)
	}
	return asked
}

// FitWatched runs a fit as a page would, so that every event and the result must also survive JSON.
func FitWatched(t *testing.T, data, asked string) (*fit.Result, []event.Event) {
	t.Helper()
	var events []event.Event
	result, err := fit.Run(t.Context(), Table(t, data), Parse(t, asked), event.Watcher{Pictures: true, Emit: func(e event.Event) { events = append(events, e) }})
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := json.Marshal([]any{result, events})
	if err != nil || bytes.Contains(encoded, []byte("NaN")) || bytes.Contains(encoded, []byte("Inf")) {
		t.Fatalf("a number that is not finite reached the page (%v): %s", err, result.Evidence.Reason)
	}
	return result, events
}

// TightFit runs a fit that must end tight.
func TightFit(t *testing.T, data, asked string) *fit.Result {
	t.Helper()
	result, _ := FitWatched(t, data, asked)
	if result.Evidence.Status != "tight" {
		t.Fatalf("%s: %+v", asked, result.Evidence)
	}
	return result
}

// MustContain holds an interval to the truth.
func MustContain(t *testing.T, evidence fit.Evidence, truth float64) {
	t.Helper()
	if !(float64(evidence.Lower) <= truth) || float64(evidence.Upper) < truth {
		t.Errorf("[%v, %v] misses %v", evidence.Lower, evidence.Upper, truth)
	}
}

// MustBeNear holds a number to within a distance of another.
func MustBeNear(t *testing.T, what string, got fit.Number, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, within)
	}
}

// MustSay looks for a text in some sentences.
func MustSay(t *testing.T, sentences []string, text string) {
	t.Helper()
	if !slices.ContainsFunc(sentences, func(s string) bool { return strings.Contains(s, text) }) {
		t.Errorf("nothing says %q in %q", text, sentences)
	}
}

// DataOf returns the data of the events of one type.
func DataOf[T any](events []event.Event, kind string) []T {
	var data []T
	for _, e := range events {
		if e.Type == kind {
			data = append(data, e.Data.(T))
		}
	}
	return data
}

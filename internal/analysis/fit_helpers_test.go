package analysis

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sandwich/datasets"
)

func tableFrom(t testing.TB, text string) *datasets.Table {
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

// lines writes a header and then count rows.
func lines(header string, count int, row func(i int) []any) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	for i := range count {
		text.WriteString(strings.ReplaceAll(fmt.Sprintln(row(i)...), " ", ","))
	}
	return text.String()
}

func settingsFrom(t testing.TB, object string) Settings {
	t.Helper()
	settings, err := ParseSettings([]byte(object))
	if err != nil {
		t.Fatal(err)
	}
	return settings
}

// fitted runs a fit as a page would, so that every event and the result must also survive JSON.
func fitted(t *testing.T, data, settings string) (*Result, []Event) {
	t.Helper()
	var events []Event
	result, err := Fit(t.Context(), tableFrom(t, data), settingsFrom(t, settings), Watcher{Pictures: true, Emit: func(e Event) { events = append(events, e) }})
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := json.Marshal([]any{result, events})
	if err != nil || bytes.Contains(encoded, []byte("NaN")) || bytes.Contains(encoded, []byte("Inf")) {
		t.Fatalf("a number that is not finite reached the page (%v): %s", err, result.Evidence.Reason)
	}
	return result, events
}

func tightFit(t *testing.T, data, settings string) *Result {
	t.Helper()
	result, _ := fitted(t, data, settings)
	if result.Evidence.Status != "tight" {
		t.Fatalf("%s: %+v", settings, result.Evidence)
	}
	return result
}

func mustContain(t *testing.T, evidence Evidence, truth float64) {
	t.Helper()
	if !(float64(evidence.Lower) <= truth) || float64(evidence.Upper) < truth {
		t.Errorf("[%v, %v] misses %v", evidence.Lower, evidence.Upper, truth)
	}
}

func mustBeNear(t *testing.T, what string, got Number, want, within float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= within) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, within)
	}
}

func mustSay(t *testing.T, sentences []string, text string) {
	t.Helper()
	if !slices.ContainsFunc(sentences, func(s string) bool { return strings.Contains(s, text) }) {
		t.Errorf("nothing says %q in %q", text, sentences)
	}
}

func dataOf[T any](events []Event, kind string) []T {
	var data []T
	for _, event := range events {
		if event.Type == kind {
			data = append(data, event.Data.(T))
		}
	}
	return data
}

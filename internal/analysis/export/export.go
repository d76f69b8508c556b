// Package export turns a finished run into files to take away: tables as CSV
// and JSON, and a report in one HTML file that needs no network and no script.
package export

import (
	"encoding/json"
	"fmt"
	"io"
	"time"

	"sandwich/internal/analysis/settings"
)

// Run is a finished run, as it is stored.
type Run struct {
	Name string
	Kind settings.Kind
	// Data names the data set, and Command repeats the run, as PowerShell does on Windows.
	Data, Command, PowerShell string
	Finished                  time.Time
	// Notes are the server's own, beside those in the result.
	Notes  []string
	Result json.RawMessage
	Events []json.RawMessage
}

// File is one thing that can be saved.
type File struct {
	// Name is such as results.csv. Files with one Title hold the same thing in different formats.
	Name        string                `json:"name"`
	Title       string                `json:"title"`
	ContentType string                `json:"-"`
	Write       func(io.Writer) error `json:"-"`
}

// subject is one kind of run, decoded.
type subject interface {
	// tables returns the results first. One without rows is not offered.
	tables() []table
	describe(*report)
}

// Files lists what a run offers, the report first. Nothing is written until it is asked for.
func Files(run Run) ([]File, error) {
	s, err := decode(run)
	if err != nil {
		return nil, fmt.Errorf("reading a stored %s: %w", run.Kind, err)
	}
	files := []File{{"report.html", "Report", "text/html; charset=utf-8", func(w io.Writer) error { return writeReport(w, run, s) }}}
	for i, t := range s.tables() {
		if len(t.rows) == 0 {
			continue
		}
		asJSON := t.writeJSON
		if i == 0 {
			// The results in JSON are the whole object, as the command line prints it.
			asJSON = func(w io.Writer) error { return json.NewEncoder(w).Encode(run.Result) }
		}
		files = append(files,
			File{t.name + ".csv", t.title, "text/csv; charset=utf-8", t.writeCSV},
			File{t.name + ".json", t.title, "application/json", asJSON})
	}
	if f, ok := s.(*fitRun); ok && f.isSpatial() {
		files = append(files, File{"maps.geojson", "Maps", "application/geo+json", f.writeGeoJSON})
	}
	return files, nil
}

func decode(run Run) (subject, error) {
	switch run.Kind {
	case settings.Compare:
		var c comparison
		return &c, json.Unmarshal(run.Result, &c.Result)
	case settings.Crossval:
		var c crossvalRun
		return &c, json.Unmarshal(run.Result, &c.Result)
	}
	return decodeFit(run)
}

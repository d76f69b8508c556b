package export

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"sandwich/internal/analysis/advice"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// mostRows bounds a table in a report.
const mostRows = 200

//go:embed report.html
var reportSource string

var reportTemplate = template.Must(template.New("report").Funcs(template.FuncMap{
	"capitalised": capitalised,
	"sum":         func(a, b float64) float64 { return a + b },
	"halved":      func(a float64) float64 { return a / 2 },
}).Parse(reportSource))

// report is what the template shows.
type report struct {
	Title, Command, PowerShell string
	Facts                      []string
	Answer, Status, Reason     string
	// Caveat follows the status, and keeps it from looking clean. Support is a second sentence of the answer.
	Caveat, Support, Paragraph string
	Warnings, Notes            []string
	Sections                   []section
}

// section has any of a list, plots and a table.
type section struct {
	Title, About string
	Points       []string
	Plots        []*plot
	Key          *key
	Head         []string
	Rows         []row
	// Ticks is the axis of the rows' bars, placed in percent. Without it there are no bars.
	Ticks []tick
	Foot  string
}

type row struct {
	Cells []string
	// Bar is absent when there is nothing to draw.
	Bar      *bar
	interval *fit.Range
}

// bar is an interval, in percent of its axis. An Open one has no upper end.
type bar struct {
	From, To float64
	Open     bool
}

// Width is the bar's length.
func (b bar) Width() float64 { return b.To - b.From }

func writeReport(w io.Writer, run Run, s subject) error {
	r := &report{Title: run.Name, Command: run.Command, PowerShell: run.PowerShell, Facts: []string{run.Data}, Notes: slices.Clone(run.Notes)}
	s.describe(r)
	if !run.Finished.IsZero() {
		r.Facts = append(r.Facts, run.Finished.UTC().Format("2 January 2006, 15:04 UTC"))
	}
	return reportTemplate.Execute(w, r)
}

func (r *report) remark(remarks advice.Remarks) {
	r.Warnings, r.Notes = remarks.Warnings, append(r.Notes, remarks.Notes...)
	if slices.ContainsFunc(remarks.Advice, func(w advice.Warning) bool { return w.Topic == advice.Fit }) {
		r.Caveat = ", but the model fits badly"
	} else if len(r.Warnings) > 0 {
		r.Caveat = ", with " + words.Count(len(r.Warnings), "warning")
	}
}

// Look is the colour of the status: good, doubtful or bad.
func (r *report) Look() string {
	switch {
	case r.Status == "unreliable":
		return "bad"
	case r.Caveat == "" && (r.Status == "tight" || r.Status == "decided" || strings.HasSuffix(r.Status, " evidence")):
		return "good"
	}
	return "doubtful"
}

// add takes the sections that have something to show.
func (r *report) add(sections ...section) {
	for _, s := range sections {
		if len(s.Points) > 0 || len(s.Plots) > 0 || len(s.Rows) > 0 {
			r.Sections = append(r.Sections, s)
		}
	}
}

func (s *section) addRow(interval *fit.Range, cells ...string) {
	s.Rows = append(s.Rows, row{Cells: cells, interval: interval})
}

// placeBars puts the rows' intervals on one axis, which also holds the values given.
func (s *section) placeBars(held ...float64) {
	for _, r := range s.Rows {
		held = append(held, float64(r.interval.Lower), float64(r.interval.Upper))
	}
	axis := linear(extent(held), 0.08)
	percent := func(value float64) float64 { return math.Round(1e4*axis.share(value)) / 100 }
	for _, t := range ticksOver(axis.span, 3) {
		s.Ticks = append(s.Ticks, tick{percent(t.At), t.Label})
	}
	for i, r := range s.Rows {
		switch ends := r.interval; {
		case !ends.Lower.Finite():
		case !ends.Upper.Finite():
			s.Rows[i].Bar = &bar{percent(float64(ends.Lower)), 100, true}
		default:
			s.Rows[i].Bar = &bar{percent(float64(ends.Lower)), percent(float64(ends.Upper)), false}
		}
	}
}

func (s *section) dropLastColumn() {
	s.Head = s.Head[:len(s.Head)-1]
	for i := range s.Rows {
		s.Rows[i].Cells = s.Rows[i].Cells[:len(s.Head)]
	}
}

func (s *section) noteCut(total int) {
	if total > len(s.Rows) {
		s.Foot = fmt.Sprintf("These are the first %d of %s. The CSV file has them all.", len(s.Rows), words.Grouped(total))
	}
}

func observations(count int, outcome fit.Outcome) string {
	if outcome.Kind == string(models.Points) {
		return words.Count(count, "point")
	}
	return words.Count(count, "row")
}

func capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func orDash(n fit.Number, text string) string {
	if !n.Finite() {
		return "–"
	}
	return text
}

func fixed(n fit.Number, decimals int) string {
	return orDash(n, words.Fixed(float64(n), decimals))
}

func short(n fit.Number) string { return orDash(n, words.Short(float64(n))) }

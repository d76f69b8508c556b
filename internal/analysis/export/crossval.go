package export

import (
	"fmt"

	"sandwich/internal/analysis/crossval"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/text/words"
)

type crossvalRun struct{ crossval.Result }

func (c *crossvalRun) tables() []table {
	results := newTable("results", "Results", "method measure error error_sd log_loss scheme rows")
	for _, m := range methods {
		if score, ran := c.Methods[m.name]; ran {
			results.add(m.name, c.Measure, score.Error, score.ErrorSD, score.LogLoss, c.Scheme, c.Rows)
		}
	}
	return []table{results}
}

func (c *crossvalRun) describe(r *report) {
	r.Answer = fmt.Sprintf("On held-out rows, CHIVI’s %s is %s.", c.Measure, short(c.Methods["chivi"].Error))
	r.Facts, r.Notes = append(r.Facts, words.Count(c.Rows, "row"), c.Scheme), append(r.Notes, c.Notes...)
	s := section{Title: "How well does it predict?", About: "The bar reaches one sd to each side. Lower is better.", Head: []string{"Method", "Test " + c.Measure, "Its sd", "Log loss"}}
	for _, m := range methods {
		if score, ran := c.Methods[m.name]; ran {
			s.addRow(&fit.Range{Lower: score.Error - score.ErrorSD, Upper: score.Error + score.ErrorSD}, m.label, short(score.Error), short(score.ErrorSD), short(score.LogLoss))
		}
	}
	s.placeBars()
	r.add(s)
}

package export

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"sandwich/inference"
	"sandwich/internal/analysis/fit"
	"sandwich/internal/text/words"
	"sandwich/models"
)

// methods are in the order that they are listed, with the colours of the dashboard's light theme.
var methods = []struct{ name, label, colour string }{
	{"bbvi", "BBVI", "#0068a5"}, {"chivi", "CHIVI", "#bd4b00"}, {"laplace", "Laplace", "#a84f86"}, {"ep", "EP", "#007d5b"}, {"hmc", "HMC", "#3a4048"},
}

// fitRun is a result, and the curves and final maps from its events.
type fitRun struct {
	fit.Result
	found  findings
	setup  fit.Setup
	points []fit.BoundsPoint
	maps   map[string]fit.Posterior
	// unexplained has no values unless the map has covariates.
	unexplained fit.Posterior
}

func decodeFit(run Run) (*fitRun, error) {
	f := &fitRun{maps: map[string]fit.Posterior{}}
	if err := json.Unmarshal(run.Result, &f.Result); err != nil {
		return nil, err
	}
	if f.Findings != nil {
		f.found.Findings = *f.Findings
	}
	// Going backwards, only each method's last map needs decoding.
	for _, event := range slices.Backward(run.Events) {
		var head struct{ Type, Method string }
		err := json.Unmarshal(event, &head)
		switch _, seen := f.maps[head.Method]; {
		case head.Type == "setup":
			err = json.Unmarshal(event, &f.setup)
		case head.Type == "bounds":
			var bounds fit.Bounds
			err = json.Unmarshal(event, &bounds)
			f.points = append(bounds.Points, f.points...)
		case head.Type == "draws":
			var draws fit.Draws
			err = json.Unmarshal(event, &draws)
			f.found.Draws = draws.Values
		case head.Type == "unexplained":
			err = json.Unmarshal(event, &f.unexplained)
		case head.Type == "heatmap" && !seen:
			var posterior fit.Posterior
			err = json.Unmarshal(event, &posterior)
			f.maps[head.Method] = posterior
		}
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

func orNaN(n *fit.Number) fit.Number {
	return *cmp.Or(n, new(fit.Number(math.NaN())))
}

func (f *fitRun) tables() []table {
	results := newTable("results", "Results", "model response rows lower upper estimate status exact seconds formula null log_bayes_factor_lower log_bayes_factor_upper")
	null := cmp.Or(f.Null, &fit.Null{LogBayesFactor: fit.Range{Lower: orNaN(nil), Upper: orNaN(nil)}})
	results.add(f.Model, f.Outcome.Response, f.Rows, f.Evidence.Lower, f.Evidence.Upper, f.Evidence.Estimate, f.Evidence.Status, orNaN(f.Exact), f.Seconds,
		f.Formula, null.Label, null.LogBayesFactor.Lower, null.LogBayesFactor.Upper)
	byMethod := newTable("methods", "Methods", "method elbo cubo khat ess approximate_log_evidence")
	coefficients := newTable("coefficients", "Coefficients", "method name mean sd scale")
	curves := newTable("curves", "Curves", "step stage elbo cubo annealing_stages")
	for _, point := range f.points {
		curves.add(point.Step, point.Stage, point.ELBO, point.CUBO, point.Stages)
	}
	for _, m := range methods {
		method, ran := f.Methods[m.name]
		if !ran {
			continue
		}
		byMethod.add(m.name, method.ELBO, method.CUBO, method.KHat, method.ESS, orNaN(method.LogEvidence))
		for j, name := range f.Names[:min(len(f.Names), len(method.Mean))] {
			coefficients.add(m.name, name, method.Mean[j], method.SD[j], f.scale())
		}
	}
	return slices.Concat([]table{results}, f.found.tables(), []table{byMethod, coefficients, curves, f.mapTable()})
}

// scale says what the methods' means and sds are of. A run of the first release does not say, so it is told from the settings.
func (f *fitRun) scale() string {
	response, step := "on the scale of the link", "sd"
	if f.Outcome.Kind == string(models.Continuous) {
		response = "in sds of the response"
	}
	if f.Settings.NoStandardize {
		step = "unit"
	}
	return cmp.Or(f.Scale, fmt.Sprintf("These are %s, per %s of each predictor.", response, step))
}

func (f *fitRun) describe(r *report) {
	r.Answer, r.Status, r.Reason = f.Sentence, f.Evidence.Status, f.Evidence.Reason
	if len(f.found.Sentences) > 0 && f.Evidence.Status != string(inference.Unreliable) {
		r.Answer, r.Reason = f.found.Sentences[0], f.Sentence+" "+r.Reason
	}
	if f.Null != nil {
		r.Support = f.Null.Sentence
	}
	r.Facts = append(r.Facts, fmt.Sprintf("%s model of %s", f.Model, cmp.Or(f.Formula, f.Outcome.Response)), observations(f.Rows, f.Outcome))
	r.Paragraph = f.Paragraph
	r.remark(f.Remarks)
	if f.isSpatial() {
		r.add(f.pictures(*f.setup.Map)...)
	}
	r.add(f.found.effects(), f.found.spreads(), f.found.effectPlots(), f.found.fitChecks())
	if f.setup.Map != nil && !f.isSpatial() && !spansACategory(*f.setup.Map) {
		r.add(f.pictures(*f.setup.Map)...)
	}
	r.add(f.sandwich(), f.checks(), f.coefficients())
}

func (f *fitRun) sandwich() section {
	s := section{
		Title: "The sandwich",
		About: "The log evidence, how probable the data are under the model, lies between the ELBO below and the CUBO above. The curves are the run’s progress, without the margins for sampling noise that the final interval has.",
		Head:  []string{"Method", "ELBO", "CUBO", "Pareto k̂", "ESS", "Approximate evidence"},
	}
	if f.setup.Minibatch {
		s.About += " The fit used minibatches, so that part of the curves is not a bound."
	}
	for _, m := range methods {
		if method, ran := f.Methods[m.name]; ran {
			s.addRow(nil, m.label, fixed(method.ELBO, 3), fixed(method.CUBO, 3), fixed(method.KHat, 2), fixed(method.ESS, 0), fixed(orNaN(method.LogEvidence), 3))
		}
	}
	if f.Diagnostics.Stages > 0 || f.Diagnostics.Averaged > 0 {
		s.Foot = "The table’s figures are from an earlier stage, before tightening, and are not the run’s verdict."
	}
	if len(f.Methods) == 2 {
		s.dropLastColumn()
	}
	var steps, below, above, recent []float64
	for i, point := range f.points {
		steps, below, above = append(steps, float64(point.Step)), append(below, float64(point.ELBO)), append(above, float64(point.CUBO))
		if i >= len(f.points)/3 && point.Stage != "start" {
			recent = append(recent, below[i], above[i])
		}
	}
	if len(steps) > 1 {
		p := newPlot(wide, "Step", "Log evidence (nats)", linear(extent(steps), 0), linear(extent(append(recent, float64(f.Evidence.Lower), float64(f.Evidence.Upper))), 0.25))
		p.band(shape{Colour: bandColour}, steps, below, above)
		p.line(shape{Label: "CUBO (CHIVI)", Colour: methods[1].colour, Dashed: true}, steps, above)
		p.line(shape{Label: "ELBO (BBVI)", Colour: methods[0].colour}, steps, below)
		s.Plots = []*plot{p}
	}
	return s
}

func (f *fitRun) checks() section {
	s := section{Title: "Can the upper bound be trusted?", Head: []string{"Check", "Value", "Limit", "Result"}}
	titles := map[string]string{"ess": "Effective sample size, at least", "khat": "Pareto k̂ of the weights’ tail, under", "gap": "CUBO₂ − ELBO on the same draws, under"}
	for _, check := range f.Diagnostics.Checks {
		s.addRow(nil, titles[check.Name], short(check.Value), words.Short(check.Limit), outcomeOf(check.Passed))
		s.About = strings.TrimSpace(s.About + " " + check.Note)
	}
	return s
}

func (f *fitRun) coefficients() section {
	const z95 = 1.96
	s := section{Title: "Coefficients by method", About: f.scale() + " Each is a posterior mean ± sd. The bar is CHIVI’s 95% interval.", Head: []string{"Coefficient"}}
	chivi := f.Methods["chivi"]
	for j, name := range f.Names[:min(len(f.Names), len(chivi.Mean), mostRows)] {
		cells := []string{name}
		for _, m := range methods {
			if method := f.Methods[m.name]; j < len(method.Mean) {
				if cells = append(cells, short(method.Mean[j])+" ± "+short(method.SD[j])); j == 0 {
					s.Head = append(s.Head, m.label)
				}
			}
		}
		s.addRow(&fit.Range{Lower: chivi.Mean[j] - z95*chivi.SD[j], Upper: chivi.Mean[j] + z95*chivi.SD[j]}, cells...)
	}
	s.placeBars(0)
	s.noteCut(len(f.Names))
	return s
}

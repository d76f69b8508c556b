// Package response turns the left side of a model into a family's observations, or says why it cannot.
package response

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
)

// Request is what the user said of the response.
type Request struct {
	Formula *formula.Formula
	// Positive is the value that counts as a success, or as an event.
	Positive string
	// Levels order its classes.
	Levels []string
}

// Response is a frame's observations.
type Response struct {
	// Request has the positive value filled in.
	Request
	family.Observations
	// Values is the response as the formula gives it. Source is what the evidence is
	// of: the file's own column if Values only transforms it, and otherwise Values.
	Values, Source *datasets.Column
	// Negative names all that is not the positive value.
	Negative string
}

// DropUnweighted leaves out of the frame the rows of a frequency table that stand no times.
func DropUnweighted(f *frame.Frame, weights *formula.Expr) error {
	column, err := evaluateWithin(f, weights, "A frequency", family.Counts)
	if err != nil {
		return err
	}
	if f.Rows = slices.DeleteFunc(f.Rows, func(row int) bool { return column.Values[row] == 0 }); len(f.Rows) == 0 {
		return fault.Setting("formula", "%s is 0 in every row used, so there are no observations.", words.Quoted(column.Name))
	}
	return nil
}

// Observe reads a frame's rows for a family.
func Observe(f *frame.Frame, of *family.Family, request Request) (r *Response, err error) {
	r, left := &Response{Request: request}, request.Formula
	if r.Values, err = f.Evaluate(left.Response); err != nil {
		return nil, err
	}
	r.Source, r.Y = r.Values, subset.Pick(r.Values.Values, f.Rows)
	hasTrials := left.Trials != nil || left.Failures != nil
	switch {
	case hasTrials && !of.TakesTrials:
		err = fault.Setting("response", "The %s model cannot take successes among trials.", f.Model)
	case left.Status != nil && !of.TakesCensoring:
		err = fault.Setting("response", "The %s model cannot take censored times.", f.Model)
	case hasTrials:
		err = r.readTrials(f)
	case of.Outcome == family.Binary:
		err = r.codeSuccesses(f, r.Values, r.Y)
	case of.Outcome == family.Classes:
		err = r.codeClasses(f, of)
	default:
		err = r.readNumbers(f, of)
	}
	if err != nil {
		return nil, err
	}
	return r, r.readWeightsAndOffsets(f)
}

func (r *Response) readNumbers(f *frame.Frame, of *family.Family) error {
	if err := NeedWithin(f, "response", "For the "+f.Model+" model the response", r.Values, of.Support); err != nil || of.Outcome != family.Continuous {
		return err
	}
	if len(frame.Distinct(r.Values, f.Rows, 2)) < 2 {
		return nothingToExplain(f, r.Values)
	}
	if err := r.readJacobian(f); err != nil || r.Formula.Status == nil {
		return err
	}
	return r.readStatus(f)
}

func nothingToExplain(f *frame.Frame, column *datasets.Column) error {
	return fault.Setting("response", "%s is %s in every row used, so there is nothing to explain.", words.Quoted(column.Name), column.Text(f.Rows[0]))
}

// readJacobian keeps the evidence that of the file's own column, when the response is a steady transformation of it.
func (r *Response) readJacobian(f *frame.Frame) error {
	e := r.Formula.Response
	if e.Name() != "" || !e.Invertible() {
		return nil
	}
	source, at, slopes := f.Column(e.Columns()[0]), f.Compile(e), make([]float64, len(f.Rows))
	for i, row := range f.Rows {
		if _, slopes[i] = at(row); slopes[i] == 0 || math.IsNaN(slopes[i]) || math.IsInf(slopes[i], 0) || (slopes[i] > 0) != (slopes[0] > 0) {
			return fault.Setting("formula", "%s must rise or fall steadily for %s to have a density, but it does not at %s, in %s. Shift it, as in sqrt(y + 1), or choose a model of counts.", e.Label(), words.Quoted(source.Name), source.Text(row), f.Place(row))
		}
	}
	for i, slope := range slopes {
		slopes[i] = math.Log(math.Abs(slope))
	}
	r.Source, r.LogJacobian = source, slopes
	return nil
}

// readStatus takes 0 and 1, or 1 and 2, as R does: the larger is the event. Of two words, it is the positive one.
func (r *Response) readStatus(f *frame.Frame) error {
	status, err := f.Evaluate(r.Formula.Status)
	if err != nil {
		return err
	}
	events := subset.Pick(status.Values, f.Rows)
	if status.Kind != datasets.Number || r.Positive != "" {
		err = r.codeSuccesses(f, status, events)
	} else {
		censored := 0.0
		if floats.Max(events) == 2 && floats.Min(events) > 0 {
			censored = 1
		}
		floats.AddConst(-censored, events)
		err = NeedWithin(f, "formula", "A status", status, family.Support{
			Needs: "0 or 1, or else 1 or 2, with the larger for an event", Contains: func(y float64) bool { return y == censored || y == censored+1 },
		})
	}
	if err != nil {
		return err
	}
	r.Censored = make([]bool, len(events))
	for i, event := range events {
		if r.Censored[i] = event == 0; r.Censored[i] && r.LogJacobian != nil {
			r.LogJacobian[i] = 0
		}
	}
	count := int(floats.Sum(events))
	f.Note("By %s, %s of %s end in an event, and the rest are censored.", words.Quoted(status.Name), words.Grouped(count), words.Count(len(events), "time"))
	if count == 0 {
		f.Warn("Every time is censored. The evidence is right, but the data say only that events come later than these times, so how much later comes from the prior.")
	}
	return nil
}

func (r *Response) readTrials(f *frame.Frame) error {
	if err := NeedWithin(f, "response", "A number of successes", r.Values, family.Counts); err != nil {
		return err
	}
	if r.Formula.Failures != nil {
		failures, err := evaluateWithin(f, r.Formula.Failures, "A number of failures", family.Counts)
		if err == nil {
			r.Trials = subset.Pick(failures.Values, f.Rows)
			floats.Add(r.Trials, r.Y)
		}
		return err
	}
	trials, err := evaluateWithin(f, r.Formula.Trials, "A number of trials", family.Counts)
	if err != nil {
		return err
	}
	r.Trials = subset.Pick(trials.Values, f.Rows)
	for i, row := range f.Rows {
		if r.Y[i] > r.Trials[i] {
			return fault.Setting("formula", "There cannot be more successes than trials, but %s is %s and %s is %s in %s.", words.Quoted(r.Values.Name), r.Values.Text(row), words.Quoted(trials.Name), trials.Text(row), f.Place(row))
		}
	}
	return nil
}

func (r *Response) readWeightsAndOffsets(f *frame.Frame) error {
	if r.Formula.Weights != nil {
		weights, err := f.Evaluate(r.Formula.Weights)
		if err != nil {
			return err
		}
		r.Weights = subset.Pick(weights.Values, f.Rows)
		f.Note("The %s stand for %s, by %s.", words.Count(len(f.Rows), "row"), words.Count(int(floats.Sum(r.Weights)), "observation"), words.Quoted(weights.Name))
	}
	for _, e := range r.Formula.Offsets {
		offset, err := evaluateWithin(f, e, "An offset", family.Gaussian.Support)
		if err != nil {
			return err
		}
		if r.Offset == nil {
			r.Offset = make([]float64, len(f.Rows))
		}
		floats.Add(r.Offset, subset.Pick(offset.Values, f.Rows))
	}
	return nil
}

func evaluateWithin(f *frame.Frame, e *formula.Expr, subject string, support family.Support) (*datasets.Column, error) {
	column, err := f.Evaluate(e)
	if err != nil {
		return nil, err
	}
	return column, NeedWithin(f, "formula", subject, column, support)
}

// NeedWithin names the first row whose value is not in the support.
func NeedWithin(f *frame.Frame, field, subject string, column *datasets.Column, support family.Support) error {
	if err := f.NeedNumbers(field, column); err != nil {
		return err
	}
	for _, row := range f.Rows {
		if !support.Contains(column.Values[row]) {
			return fault.Setting(field, "%s must be %s, but %s is %s in %s.", subject, support.Needs, words.Quoted(column.Name), column.Text(row), f.Place(row))
		}
	}
	return nil
}

// Package response turns the left side of a model into a family's observations, or says why it cannot.
package response

import (
	"math"
	"slices"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/frame"
)

// Source is the columns behind a response. Only Values must be there.
type Source struct {
	Values, Exposure *datasets.Column
	// Positive is the value that counts as a success. Observe fills it in.
	Positive string
}

// Observe reads a frame's rows.
func (s *Source) Observe(f *frame.Frame, of *family.Family) (o family.Observations, err error) {
	o.Y = subset.Pick(s.Values.Values, f.Rows)
	if of.Outcome == family.Binary {
		return o, s.codeSuccesses(f, o.Y)
	}
	if err := needWithin(f, "response", "For the "+f.Model+" model the response", s.Values, of.Support); err != nil {
		return o, err
	}
	if of.Outcome == family.Continuous && len(frame.Distinct(s.Values, f.Rows, 2)) < 2 {
		return o, fault.Setting("response", "%s is %s in every row used, so there is nothing to explain.", words.Quoted(s.Values.Name), s.Values.Text(f.Rows[0]))
	}
	if s.Exposure != nil {
		o.Offset = subset.Pick(s.Exposure.Values, f.Rows)
		for i, value := range o.Offset {
			o.Offset[i] = math.Log(value)
		}
		err = needWithin(f, "exposure", "An exposure", s.Exposure, family.Support{Needs: "above 0", Contains: func(y float64) bool { return y > 0 }})
	}
	return o, err
}

// needWithin names the first row whose value is not in the support.
func needWithin(f *frame.Frame, field, subject string, column *datasets.Column, support family.Support) error {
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

// codeSuccesses makes y 1 for the positive value and 0 for the rest.
func (s *Source) codeSuccesses(f *frame.Frame, y []float64) error {
	const mostCounted = 1000
	examples := frame.Distinct(s.Values, f.Rows, mostCounted)
	values := make([]string, len(examples))
	for i, row := range examples {
		values[i] = s.Values.Text(row)
	}
	name, chosen := words.Quoted(s.Values.Name), len(examples)-1
	switch {
	case len(examples) == 1:
		return fault.Setting("response", "The %s model needs a response with two values, but %s is %s in every row used.", f.Model, name, words.Quoted(values[0]))
	case s.Positive != "":
		value, ok := s.Values.Value(s.Positive)
		if chosen = slices.IndexFunc(examples, func(row int) bool { return s.Values.Values[row] == value }); !ok || chosen < 0 {
			return fault.Setting("positive", "%s is never %s in the rows used. Its values are %s.", name, words.Quoted(s.Positive), words.QuotedList(values))
		}
	case len(examples) == mostCounted:
		return fault.Setting("response", "The %s model needs a response with two values, but %s has %s or more.", f.Model, name, words.Grouped(mostCounted))
	case len(examples) > 2:
		return fault.Setting("response", "The %s model needs a response with two values, but %s has %d: %s. To set one against the rest, choose it as the positive value (--positive).", f.Model, name, len(examples), words.QuotedList(values))
	}
	s.Positive = values[chosen]
	positives := 0
	for i, value := range y {
		if y[i] = 0; value == s.Values.Values[examples[chosen]] {
			y[i] = 1
			positives++
		}
	}
	f.Note("%s = %s counts as positive, in %s of %s, against %s.", name, words.Quoted(s.Positive),
		words.Grouped(positives), words.Count(len(y), "row"), words.QuotedList(slices.Delete(values, chosen, chosen+1)))
	return nil
}

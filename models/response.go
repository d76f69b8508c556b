package models

import (
	"cmp"
	"math"
	"slices"

	"sandwich/datasets"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// maxCount keeps a count's log likelihood accurate to about a thousandth of a nat.
const maxCount = 1e11

func (d *Data) findResponse() (*datasets.Column, error) {
	if ref := cmp.Or(d.Spec.Response, d.table.Label); ref != "" {
		return d.find("response", ref)
	}
	return d.table.Columns[len(d.table.Columns)-1], nil
}

func (d *Data) prepareRegression() error {
	response, err := d.findResponse()
	if err != nil {
		return err
	}
	d.Spec.Response = response.Name
	taken := []*datasets.Column{response}
	if d.Info.Outcome == Count && d.Spec.Exposure != "" {
		exposure, err := d.find("exposure", d.Spec.Exposure)
		if err != nil {
			return err
		}
		if exposure == response {
			return fault.Setting("exposure", "%s is the response, so it cannot be the exposure too.", words.Quoted(response.Name))
		}
		taken = append(taken, exposure)
	}
	if err := d.choosePredictors(taken); err != nil {
		return err
	}
	if err := d.keepComplete(slices.Concat(taken, d.predictors)); err != nil {
		return err
	}
	switch d.Y = subset.Pick(response.Values, d.Rows); d.Info.Outcome {
	case Binary:
		err = d.codeClasses(response)
	case Count:
		err = d.checkCounts(response, taken[1:])
	default:
		err = d.checkContinuous(response)
	}
	if err != nil {
		return err
	}
	d.warnOfGiveaways()
	return d.prepareDesign()
}

// codeClasses makes Y 1 for the positive value and 0 for the rest.
func (d *Data) codeClasses(response *datasets.Column) error {
	const mostCounted = 1000
	examples := distinct(response, d.Rows, mostCounted)
	values := make([]string, len(examples))
	for i, row := range examples {
		values[i] = response.Text(row)
	}
	name, chosen := words.Quoted(response.Name), len(examples)-1
	switch {
	case len(examples) == 1:
		return fault.Setting("response", "The %s model needs a response with two values, but %s is %s in every row used.", d.Info.Name, name, words.Quoted(values[0]))
	case d.Spec.Positive != "":
		value, ok := parseValue(response, d.Spec.Positive)
		if chosen = slices.IndexFunc(examples, func(row int) bool { return response.Values[row] == value }); !ok || chosen < 0 {
			return fault.Setting("positive", "%s is never %s in the rows used. Its values are %s.", name, words.Quoted(d.Spec.Positive), words.QuotedList(values))
		}
	case len(examples) == mostCounted:
		return fault.Setting("response", "The %s model needs a response with two values, but %s has %s or more. Choose another response, or the linear or poisson model.", d.Info.Name, name, words.Grouped(mostCounted))
	case len(examples) > 2:
		return fault.Setting("response", "The %s model needs a response with two values, but %s has %d: %s. To set one against the rest, choose it as the positive value (--positive).", d.Info.Name, name, len(examples), words.QuotedList(values))
	}
	d.Spec.Positive = values[chosen]
	positives := 0
	for i, value := range d.Y {
		if d.Y[i] = 0; value == response.Values[examples[chosen]] {
			d.Y[i] = 1
			positives++
		}
	}
	d.note("%s = %s counts as positive, in %s of %s, against %s.", name, words.Quoted(values[chosen]),
		words.Grouped(positives), words.Count(len(d.Y), "row"), words.QuotedList(slices.Delete(slices.Clone(values), chosen, chosen+1)))
	return nil
}

func (d *Data) needNumbers(field string, column *datasets.Column) error {
	if column.Kind == datasets.Number {
		return nil
	}
	return fault.Setting(field, "The %s model needs numbers in %s, but it holds values such as %s.", d.Info.Name, words.Quoted(column.Name), words.Quoted(column.Text(d.Rows[0])))
}

func (d *Data) checkCounts(response *datasets.Column, exposures []*datasets.Column) error {
	if err := d.needNumbers("response", response); err != nil {
		return err
	}
	for i, count := range d.Y {
		if count < 0 || count > maxCount || count != math.Trunc(count) {
			return fault.Setting("response", "A count must be a whole number from 0 to 10¹¹, but %s is %s in %s.", words.Quoted(response.Name), response.Text(d.Rows[i]), d.place(d.Rows[i]))
		}
	}
	for _, exposure := range exposures {
		if err := d.needNumbers("exposure", exposure); err != nil {
			return err
		}
		d.Spec.Exposure, d.Offset = exposure.Name, subset.Pick(exposure.Values, d.Rows)
		for i, value := range d.Offset {
			if !(value > 0) {
				return fault.Setting("exposure", "An exposure must be above 0, but %s is %s in %s.", words.Quoted(exposure.Name), exposure.Text(d.Rows[i]), d.place(d.Rows[i]))
			}
			d.Offset[i] = math.Log(value)
		}
	}
	return nil
}

func (d *Data) checkContinuous(response *datasets.Column) error {
	if err := d.needNumbers("response", response); err != nil {
		return err
	}
	if len(distinct(response, d.Rows, 2)) < 2 {
		return fault.Setting("response", "%s is %s in every row used, so there is nothing to explain.", words.Quoted(response.Name), response.Text(d.Rows[0]))
	}
	return nil
}

package response

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sandwich/datasets"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
	"sandwich/models/internal/family"
	"sandwich/models/internal/frame"
)

// maxClasses is past any rating scale. More classes than this are names or measurements.
const maxClasses = 50

func textsOf(column *datasets.Column, rows []int) []string {
	texts := make([]string, len(rows))
	for i, row := range rows {
		texts[i] = column.Text(row)
	}
	return texts
}

// codeSuccesses makes y 1 for the positive value and 0 for the rest.
func (r *Response) codeSuccesses(f *frame.Frame, column *datasets.Column, y []float64) error {
	const mostCounted = 1000
	examples := frame.Distinct(column, f.Rows, mostCounted)
	values := textsOf(column, examples)
	name, chosen := words.Quoted(column.Name), len(examples)-1
	switch {
	case len(examples) == 1:
		return fault.Setting("response", "The %s model needs a response with two values, but %s is %s in every row used.", f.Model, name, words.Quoted(values[0]))
	case r.Positive != "":
		value, ok := column.Value(r.Positive)
		if chosen = slices.IndexFunc(examples, func(row int) bool { return column.Values[row] == value }); !ok || chosen < 0 {
			return fault.Setting("positive", "%s is never %s in the rows used. Its values are %s.", name, words.Quoted(r.Positive), words.QuotedList(values))
		}
	case len(examples) == mostCounted:
		return fault.Setting("response", "The %s model needs a response with two values, but %s has %s or more.", f.Model, name, words.Grouped(mostCounted))
	case len(examples) > 2:
		return fault.Setting("response", "The %s model needs a response with two values, but %s has %d: %s. To set one against the rest, choose it as the positive value (--positive).", f.Model, name, len(examples), words.QuotedList(values))
	}
	if r.Positive, r.Negative = values[chosen], "not "+values[chosen]; len(values) == 2 {
		r.Negative = values[1-chosen]
	}
	positives := 0
	for i, value := range y {
		if y[i] = 0; value == column.Values[examples[chosen]] {
			y[i] = 1
			positives++
		}
	}
	f.Note("%s = %s counts as positive, in %s of %s, against %s.", name, words.Quoted(r.Positive),
		words.Grouped(positives), words.Count(len(y), "row"), words.QuotedList(slices.Delete(values, chosen, chosen+1)))
	return nil
}

// codeClasses numbers the classes from 0.
func (r *Response) codeClasses(f *frame.Frame, of *family.Family) (err error) {
	column := r.Values
	examples := frame.Distinct(column, f.Rows, maxClasses+1)
	switch {
	case len(examples) == 1:
		return nothingToExplain(f, column)
	case len(examples) > maxClasses:
		return fault.Setting("response", "The %s model takes up to %d classes, but %s has more.", f.Model, maxClasses, words.Quoted(column.Name))
	}
	r.Classes = textsOf(column, examples)
	position := map[float64]float64{}
	ordered, known, err := r.order(r.Classes)
	if err != nil {
		return err
	}
	if of.Ordered && !known && len(ordered) > 2 {
		return fault.Setting("levels", "The ordinal model needs the order of %s, which the file does not give. List its values from lowest to highest, as in --levels %s.", words.Quoted(column.Name), strconv.Quote(strings.Join(ordered, ",")))
	}
	for k, row := range examples {
		position[column.Values[row]] = float64(slices.Index(ordered, r.Classes[k]))
	}
	for i, value := range r.Y {
		r.Y[i] = position[value]
	}
	if r.Classes = ordered; of.Ordered && (column.Kind != datasets.Number || len(r.Levels) > 0) {
		f.Note("The order of %s is %s.", words.Quoted(column.Name), strings.Join(ordered, " < "))
	}
	return nil
}

// order sorts classes by the first of these that covers them: the user's list, their
// values, the file's labels, the numbers that they begin with, and a common rating scale.
func (r *Response) order(classes []string) (ordered []string, known bool, err error) {
	if len(r.Levels) > 0 {
		given := splitLevels(r.Levels, classes)
		ordered, absent := arrange(classes, func(class string) (float64, bool) { return positionIn(given, class) })
		if len(absent) > 0 {
			return nil, false, fault.Setting("levels", "The levels must list every value of %s, and they lack %s.", words.Quoted(r.Values.Name), words.QuotedList(absent))
		}
		return ordered, true, nil
	}
	if r.Values.Kind == datasets.Number {
		return classes, true, nil
	}
	ranks := []func(string) (float64, bool){func(class string) (float64, bool) { return positionIn(r.Values.Order, class) }, leadingNumber}
	for _, scale := range ratingScales {
		ranks = append(ranks, func(class string) (float64, bool) { return positionIn(strings.Split(scale, ","), plainWords(class)) })
	}
	for _, rank := range ranks {
		if ordered, absent := arrange(classes, rank); len(absent) == 0 {
			return ordered, true, nil
		}
	}
	return classes, false, nil
}

// arrange sorts classes by rank, and lists those that have none, or share one.
func arrange(classes []string, rank func(string) (float64, bool)) (ordered, absent []string) {
	ranks, taken := map[string]float64{}, map[float64]bool{}
	for _, class := range classes {
		value, ok := rank(class)
		if !ok || taken[value] {
			absent = append(absent, class)
			continue
		}
		ranks[class], taken[value] = value, true
	}
	return slices.SortedFunc(slices.Values(classes), func(a, b string) int { return cmp.Compare(ranks[a], ranks[b]) }), absent
}

func positionIn(list []string, class string) (float64, bool) {
	k := slices.Index(list, class)
	if k < 0 {
		k = slices.IndexFunc(list, func(entry string) bool { return strings.EqualFold(strings.TrimSpace(entry), class) })
	}
	return float64(k), k >= 0
}

// splitLevels cuts lists at their commas, but for those within a class's name.
func splitLevels(lists, classes []string) (levels []string) {
	for _, list := range lists {
		for pieces := strings.Split(list, ","); len(pieces) > 0; {
			count := min(len(pieces), maxClasses)
			for ; count > 1; count-- {
				if _, ok := positionIn(classes, strings.TrimSpace(strings.Join(pieces[:count], ","))); ok {
					break
				}
			}
			levels, pieces = append(levels, strings.Join(pieces[:count], ",")), pieces[count:]
		}
	}
	return levels
}

var leadingDigits = regexp.MustCompile(`^([<>]?)\s*(-?\d+(?:\.\d+)?)(\D|$)`)

// leadingNumber ranks "2 - Fair", "10-19", "60+" and "<5". A class below or above a number stands just beside it.
func leadingNumber(class string) (float64, bool) {
	match := leadingDigits.FindStringSubmatch(class)
	// In "1,000" the digits before the comma are not the number.
	if match == nil || match[3] == "," {
		return 0, false
	}
	value, _ := strconv.ParseFloat(match[2], 64)
	return value + map[string]float64{"<": -1e-6, ">": 1e-6}[match[1]], true
}

func plainWords(class string) string {
	return strings.Join(strings.FieldsFunc(class, func(r rune) bool { return strings.ContainsRune(" _-.", r) }), " ")
}

// ratingScales each run from lowest to highest. A response may use any part of one.
var ratingScales = []string{
	"strongly disagree,disagree,somewhat disagree,slightly disagree,neutral,undecided,neither,neither agree nor disagree,slightly agree,somewhat agree,agree,strongly agree",
	"very dissatisfied,dissatisfied,unsatisfied,somewhat dissatisfied,neutral,neither satisfied nor dissatisfied,somewhat satisfied,satisfied,very satisfied",
	"very unlikely,unlikely,somewhat unlikely,neutral,somewhat likely,likely,very likely",
	"never,almost never,rarely,seldom,occasionally,sometimes,often,usually,very often,almost always,always",
	"never,yearly,monthly,weekly,daily",
	"none,very low,low,med,medium,middle,moderate,normal,high,very high",
	"terrible,very bad,very poor,bad,poor,fair,average,good,very good,excellent",
	"none,absent,minimal,slight,mild,moderate,marked,severe,very severe",
	"not at all,slightly,a little,somewhat,moderately,very,extremely",
	"not important,slightly important,moderately important,important,very important",
	"much worse,worse,same,unchanged,no change,better,much better",
	"very small,small,medium,large,very large",
	"no,perhaps,maybe,yes",
}

package posterior

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"sandwich/internal/numeric/linalg"
	"sandwich/internal/numeric/subset"
	"sandwich/internal/text/words"
	"sandwich/models/internal/design"
	"sandwich/models/internal/family"
	"sandwich/models/internal/frame"
)

const mostSentences = 3

// statement is an effect of one variable, as a move from one of its values to another.
type statement struct {
	Effect
	variable *design.Variable
	from, to float64
	// size ranks it. It is what the interval leaves of the effect, over a category's two levels or two sds of a number.
	size float64
}

// sentences state the largest effect of each of the variables that matter most.
func (a *averager) sentences(effects []Effect) []string {
	var statements []statement
	for _, effect := range effects {
		if variables := effect.contrast.Term.Variables; len(variables) == 1 {
			statements = append(statements, a.newStatement(effect, variables[0]))
		}
	}
	slices.SortStableFunc(statements, func(a, b statement) int { return cmp.Compare(b.size, a.size) })
	sentences, told := []string{}, []string{}
	for _, s := range statements {
		sources := sourcesOf(s.variable)
		if len(sentences) == mostSentences || slices.ContainsFunc(sources, func(name string) bool { return slices.Contains(told, name) }) {
			continue
		}
		if told = append(told, sources...); a.bends(s.variable) {
			sentences = append(sentences, fmt.Sprintf("The effect of %s is a curve, so no one number states it: see its plot.", words.List(sources)))
		} else {
			sentences = append(sentences, a.sentence(s))
		}
	}
	return sentences
}

func (a *averager) newStatement(effect Effect, v *design.Variable) statement {
	s, span := statement{Effect: effect, variable: v}, 1.0
	if ends := frame.Distinct(v.Column, a.rows, 3); v.Levels != nil {
		s.from, s.to = v.Levels[a.Baselines[v]], v.Levels[effect.contrast.Levels[0]]
	} else if len(ends) == 2 {
		s.from, s.to = v.Column.Values[ends[0]], v.Column.Values[ends[1]]
		span = s.to - s.from
	} else {
		// The step is a power of ten, and no more than the sd.
		mean, sd := stat.MeanStdDev(subset.Pick(v.Column.Values, a.rows), nil)
		step := math.Pow(10, math.Floor(math.Log10(cmp.Or(sd, 1))))
		if step == 0.1 && family.Counts.Contains(math.Abs(v.Column.Values[a.rows[0]])) && len(frame.Distinct(v.Column, a.rows, mostLines+1)) <= mostLines {
			step = 1
		}
		s.from, s.to, span = mean-step/2, mean+step/2, 2*sd
	}
	s.size = span * max(effect.Lower, -effect.Upper)
	return s
}

// bends reports whether a variable's column also enters through a smooth or another variable.
func (a *averager) bends(v *design.Variable) bool {
	shares := func(other *design.Variable) bool {
		return other != v && slices.ContainsFunc(sourcesOf(other), func(name string) bool { return slices.Contains(sourcesOf(v), name) })
	}
	return slices.ContainsFunc(a.Design.Variables, shares) || slices.ContainsFunc(a.Design.Smooths, func(s *design.Smooth) bool { return s.Variable == v })
}

func (a *averager) sentence(s statement) string {
	v, step := s.variable, s.to-s.from
	move := fmt.Sprintf("for each increase of %s in %s", words.Short(step), v.Column.Name)
	if v.Levels != nil {
		step, move = 1, fmt.Sprintf("for %s = %s than for %[1]s = %[3]s", v.Column.Name, v.LevelNames[v.Level(s.to)], s.Against)
	} else if ends := frame.Distinct(v.Column, a.rows, 3); len(ends) == 2 {
		move = fmt.Sprintf("for %s = %s than for %[1]s = %[3]s", v.Column.Name, v.Column.Text(ends[1]), v.Column.Text(ends[0]))
	}
	mean, lower, upper := step*s.Mean, step*s.Lower, step*s.Upper
	conditions := a.conditions(v)
	before, after := a.chances(s, conditions)
	var text string
	switch l := a.Likelihood; {
	case l.Ratio != "":
		text = fmt.Sprintf("%s %s times as high %s%s (95%% interval %s to %s)", a.subject(s), ratioText(mean, upper-lower), strings.Replace(move, " than for ", " as for ", 1), conditions, ratioText(lower, upper-lower), ratioText(upper, upper-lower))
	case before != nil:
		change := floats.SubTo(make([]float64, len(after)), after, before)
		floats.Scale(100, change)
		mean, lower, upper = band(change)
		text = difference("The probability of "+a.event(), " percentage points", move, mean, lower, upper)
	case l.Scale != "":
		text = difference("The "+a.effectScale(), "", move+conditions, mean, lower, upper)
	default:
		text = difference(a.event(), "", move+conditions, mean, lower, upper)
	}
	if before != nil {
		from, _, _ := band(before)
		to, _, _ := band(after)
		text += fmt.Sprintf(". All else average, the probability is %s against %s", percent(to), percent(from))
	}
	if lower < 0 && upper > 0 {
		return text + ". The data leave its direction open."
	}
	return text + "."
}

func difference(subject, unit, move string, mean, lower, upper float64) string {
	direction := "higher"
	if mean < 0 {
		direction, mean, lower, upper = "lower", -mean, -upper, -lower
	}
	return fmt.Sprintf("%s is %s%s %s %s (95%% interval %s to %s)", subject, words.Short(mean), unit, direction, move, words.Short(lower), words.Short(upper))
}

// ratioText has enough digits to tell the ends of an interval of this width apart.
func ratioText(effect, width float64) string {
	const million = 1e6
	switch ratio := math.Exp(effect); {
	case ratio > million:
		return "over a million"
	case ratio < 1/million:
		return "under a millionth"
	case width > 0 && width < 0.1 && math.Abs(effect) < 1:
		return words.Fixed(ratio, min(1-int(math.Floor(math.Log10(width))), 6))
	default:
		return words.Short(ratio)
	}
}

func percent(chance float64) string {
	if chance < 0.1 || chance > 0.99 {
		return words.Fixed(100*chance, 1) + "%"
	}
	return words.Fixed(100*chance, 0) + "%"
}

// subject is what a ratio is of, with its verb.
func (a *averager) subject(s statement) string {
	if a.unordered() {
		return fmt.Sprintf("The odds of %s = %s against %s are", a.event(), a.Likelihood.Classes[s.class], a.Likelihood.Classes[a.BaseClass])
	}
	measure := strings.TrimPrefix(a.effectScale(), "log ")
	if a.Likelihood.TakesCensoring {
		measure = "median of " + a.event()
	}
	if strings.HasPrefix(measure, "odds") {
		return "The " + measure + " are"
	}
	return "The " + measure + " is"
}

// conditions says where the effect of a variable holds, if it interacts with others.
func (a *averager) conditions(v *design.Variable) string {
	var settings []string
	for _, term := range a.Design.Terms {
		for _, other := range term.Variables {
			setting := other.Column.Name + " = 0"
			if other.Levels != nil {
				setting = other.Column.Name + " = " + other.LevelNames[a.Baselines[other]]
			}
			if other != v && slices.Contains(term.Variables, v) && !slices.Contains(settings, setting) {
				settings = append(settings, setting)
			}
		}
	}
	if len(settings) == 0 {
		return ""
	}
	return ", where " + words.List(settings)
}

// chances returns a classifier's probabilities at both ends of a move, if they go with the effect as it is stated.
func (a *averager) chances(s statement, conditions string) (before, after []float64) {
	function, argument := s.variable.Expr.Function()
	if a.Likelihood.Outcome != family.Binary || conditions != "" || argument.Name() == "" || (function != "" && function != "factor") {
		return nil, nil
	}
	eta := a.predictors([]string{argument.Name()}, [][]float64{{s.from}, {s.to}})
	return a.typical(linalg.Row(eta, 0), 0), a.typical(linalg.Row(eta, 1), 0)
}

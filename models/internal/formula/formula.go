package formula

import (
	"maps"
	"slices"
	"strings"

	"sandwich/internal/text/words"
)

// Formula is a model's response and terms.
type Formula struct {
	// Response is a column or arithmetic. The others are nil unless the left side gives them.
	Response, Trials, Failures, Weights, Status *Expr
	// Terms has each interaction after its lower terms.
	Terms []Term
	// Smooths and Offsets hold what is inside s() and offset().
	Smooths, Offsets []*Expr
	Groups           []Group
	// Added are the lower terms that the text left out.
	Added []Term
}

// Term is one variable, or the interaction of several.
type Term []*Expr

// Group is effects that vary from one group of rows to another.
type Group struct {
	By        Term
	Intercept bool
	Slopes    []Term
	// Independent says that the effects are not correlated.
	Independent bool
}

// Table is what a formula needs to know of its data.
type Table struct {
	// Find returns a column's exact name, or an error that suggests the nearest.
	Find func(name string) (string, error)
	// Usable returns what "." stands for, given the columns that have another role.
	Usable func(taken []string) []string
	// MaxTerms is the most terms that there may be.
	MaxTerms int
}

// Parse reads a formula. Its response is nil if it begins with "~".
func Parse(text string, table Table) (*Formula, error) {
	e := &expander{parser: parser{source: []rune(text)}, table: table, formula: &Formula{}, index: map[string]int{}}
	oneSided := strings.HasPrefix(strings.TrimSpace(text), "~")
	if oneSided {
		// A blank keeps the places of what follows.
		e.source[slices.Index(e.source, '~')] = ' '
	}
	right, err := e.parse()
	if e.source = []rune(text); err != nil {
		return nil, err
	}
	if err := e.resolve(right); err != nil {
		return nil, err
	}
	if !oneSided {
		if right.op != "~" {
			return nil, e.errorAt(right, "A formula is the response, a ~, and then the terms, as in y ~ a + b.")
		}
		if err := e.readLeft(right.args[0]); err != nil {
			return nil, err
		}
		right = right.args[1]
	}
	return e.formula, e.readRight(right)
}

// resolve gives each column its exact name.
func (e *expander) resolve(whole *Expr) (err error) {
	known := map[string]string{}
	whole.walk(func(part *Expr) {
		if part.op != opColumn || err != nil {
			return
		}
		if known[part.text] == "" {
			if known[part.text], err = e.table.Find(part.text); err != nil {
				err = e.errorAt(part, "%v", err)
			}
		}
		part.text = known[part.text]
	})
	return err
}

func (e *expander) readLeft(left *Expr) error {
	f := e.formula
	if left.op == "|" {
		if err := e.readExtras(left.args[1]); err != nil {
			return err
		}
		return e.readLeft(left.args[0])
	}
	f.Response = left
	switch function, first := left.Function(); {
	case function == "cbind" && len(left.args) == 2 && f.Trials == nil:
		f.Response, f.Failures = first, left.args[1]
	case function == "cbind":
		return e.errorAt(left, "cbind takes the successes and the failures, as in cbind(s, n - s), and then needs no trials().")
	case function == "Surv" && len(left.args) == 2:
		f.Response, f.Status = first, left.args[1]
	case function == "Surv" && len(left.args) > 2:
		return e.errorAt(left, "Surv takes a time and a status. Only censoring on the right is supported.")
	case (function == "Surv" || function == "factor") && len(left.args) == 1:
		f.Response = first
	}
	for _, part := range f.Left() {
		if err := e.checkArithmetic(part); err != nil {
			return err
		}
	}
	return nil
}

// readExtras reads what follows the bar on the left.
func (e *expander) readExtras(extra *Expr) error {
	if extra.op == "+" && len(extra.args) == 2 {
		if err := e.readExtras(extra.args[0]); err != nil {
			return err
		}
		return e.readExtras(extra.args[1])
	}
	function, argument := extra.Function()
	slot := map[string]**Expr{"trials": &e.formula.Trials, "weights": &e.formula.Weights}[function]
	if slot == nil || *slot != nil || len(extra.args) != 1 {
		return e.errorAt(extra, "After the response and a bar may come trials(n) and weights(n), once each.")
	}
	*slot = argument
	return nil
}

// maxArithmetic bounds the work that one variable takes in each row.
const maxArithmetic = 200

// checkArithmetic refuses what Compile could not work out.
func (e *expander) checkArithmetic(whole *Expr) (err error) {
	count := 0
	whole.walk(func(part *Expr) {
		switch count++; {
		case err != nil:
		case count > maxArithmetic:
			err = e.errorAt(whole, "This arithmetic is too long: the limit is %d names and signs.", maxArithmetic)
		case part.op == opCall && functions[part.text] == nil:
			err = e.errorAt(part, "There is no function %s here. Arithmetic may use %s, and a term may be factor(), s() or offset().%s",
				words.Quoted(part.text), strings.Join(slices.Sorted(maps.Keys(functions)), ", "), insteadOf[part.text])
		case part.op == opCall && len(part.args) != 1:
			err = e.errorAt(part, "%s takes one argument.", part.text)
		case slices.Contains([]string{opDot, "~", "|", "||", ":"}, part.op):
			err = e.errorAt(part, "%s has no meaning in arithmetic.", words.Quoted(part.op))
		}
	})
	return err
}

// insteadOf answers the functions that users of R try first.
var insteadOf = map[string]string{
	"poly": " For a curve, write x + I(x^2) or s(x).", "ns": " For a curve, write s(x).", "bs": " For a curve, write s(x).",
	"scale": " Numbers are scaled already.", "as.factor": " Write factor().", "C": " Write factor().", "ln": " Write log().",
	"Error": " For repeated measures, write (1 | subject).",
}

// Left lists the parts of the left side that are there.
func (f *Formula) Left() []*Expr {
	return slices.DeleteFunc([]*Expr{f.Response, f.Trials, f.Failures, f.Weights, f.Status}, func(e *Expr) bool { return e == nil })
}

// Variables lists every part of the right side.
func (f *Formula) Variables() []*Expr {
	all := slices.Concat(slices.Concat(f.Terms...), f.Smooths, f.Offsets)
	for _, group := range f.Groups {
		all = slices.Concat(all, group.By, slices.Concat(group.Slopes...))
	}
	return all
}

// ColumnsOf lists the columns that some parts mention, each once.
func ColumnsOf(parts ...*Expr) (names []string) {
	seen := map[string]bool{}
	for _, part := range parts {
		for _, name := range part.Columns() {
			if !seen[name] {
				seen[name], names = true, append(names, name)
			}
		}
	}
	return names
}

// LeftText is the left side as it is typed.
func (f *Formula) LeftText() string {
	var text string
	switch {
	case f.Response == nil:
		return ""
	case f.Failures != nil:
		text = "cbind(" + f.Response.String() + ", " + f.Failures.String() + ")"
	case f.Status != nil:
		text = "Surv(" + f.Response.String() + ", " + f.Status.String() + ")"
	default:
		text = f.Response.String()
	}
	joint := " | "
	if f.Trials != nil {
		text, joint = text+joint+Call("trials", f.Trials).String(), " + "
	}
	if f.Weights != nil {
		text += joint + Call("weights", f.Weights).String()
	}
	return text
}

func (t Term) String() string {
	texts := make([]string, len(t))
	for i, variable := range t {
		texts[i] = variable.String()
	}
	return strings.Join(texts, ":")
}

// Lower returns the terms that lack one of an interaction's variables.
func (t Term) Lower() (lower []Term) {
	for i := len(t) - 1; i >= 0 && len(t) > 1; i-- {
		lower = append(lower, slices.Delete(slices.Clone(t), i, i+1))
	}
	return lower
}

func (g Group) String() string {
	parts, bar := []string{"0"}, " | "
	if g.Intercept {
		parts[0] = "1"
	}
	for _, slope := range g.Slopes {
		parts = append(parts, slope.String())
	}
	if g.Independent {
		bar = " || "
	}
	return "(" + strings.Join(parts, " + ") + bar + g.By.String() + ")"
}

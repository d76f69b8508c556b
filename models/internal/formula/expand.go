package formula

import (
	"fmt"
	"slices"
	"strconv"

	"sandwich/internal/text/words"
)

const (
	// maxProducts bounds the work of expanding. No formula within the limit on terms needs half of it.
	maxProducts = 250_000
	// maxSpreads bounds group terms and smooths together: each adds a dimension that must be sampled.
	maxSpreads = 20
)

// expander multiplies out the right side of a formula.
type expander struct {
	parser
	table   Table
	formula *Formula
	// variables are in the order of their first mention, and index finds one by its text.
	variables []*Expr
	index     map[string]int
	taken     []string
	products  int
}

// termSet holds each term once, as the sorted indexes of its variables.
type termSet struct {
	terms [][]int
	has   map[string]bool
}

func setOf(terms ...[]int) *termSet {
	set := &termSet{has: map[string]bool{}}
	set.add(terms...)
	return set
}

func (s *termSet) add(terms ...[]int) {
	for _, term := range terms {
		if key := fmt.Sprint(term); !s.has[key] {
			s.has[key], s.terms = true, append(s.terms, term)
		}
	}
}

func union(a, b []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// sum is where terms stand side by side: the whole right side, or a group term's left.
type sum struct {
	intercept bool
	// dropped is where the intercept was taken out.
	dropped *Expr
	// inGroup forbids smooths, offsets and further groups.
	inGroup bool
}

func (e *expander) readRight(right *Expr) error {
	f := e.formula
	e.taken = ColumnsOf(f.Left()...)
	right.walk(func(part *Expr) {
		if function, argument := part.Function(); function == "offset" || function == "s" {
			e.taken = append(e.taken, argument.Columns()...)
		} else if part.op == "|" || part.op == "||" {
			e.taken = append(e.taken, part.args[1].Columns()...)
		}
	})
	whole := sum{intercept: true}
	set, err := e.expand(right, &whole)
	if err != nil {
		return err
	}
	if !whole.intercept {
		return e.errorAt(whole.dropped, "The intercept cannot be left out: the priors are centred by it.")
	}
	if len(f.Groups)+len(f.Smooths) > maxSpreads {
		return e.errorAt(right, "There may be %d group terms and smooths in all.", maxSpreads)
	}
	if f.Terms, f.Added, err = e.withLowerTerms(set, right); err != nil || f.Response == nil {
		return err
	}
	if response := f.Response.Columns(); len(response) == 0 {
		return e.errorAt(f.Response, "The response must be a column.")
	} else if len(response) == 1 {
		for _, variable := range f.Variables() {
			if slices.Contains(variable.Columns(), response[0]) {
				return e.errorAt(variable, "%s is the response, so it cannot be a predictor too.", words.Quoted(response[0]))
			}
		}
	}
	return nil
}

// expand returns the terms of a part. within is nil where the part is multiplied by another, or taken away.
func (e *expander) expand(part *Expr, within *sum) (*termSet, error) {
	switch function, _ := part.Function(); {
	case part.op == opParens, part.op == "+" && len(part.args) == 1:
		return e.expand(part.args[0], within)
	case part.op == "-":
		return e.subtract(part, within)
	case part.op == "+", part.op == "*", part.op == ":", part.op == "/":
		return e.combine(part, within)
	case part.op == "^":
		return e.power(part)
	case part.op == opDot:
		set := setOf()
		for _, name := range e.table.Usable(e.taken) {
			set.add(e.variable(&Expr{op: opColumn, text: name, from: part.from, to: part.to}))
		}
		return set, nil
	case part.op == opNumber && within != nil && (part.text == "0" || part.text == "1"):
		within.intercept, within.dropped = part.text == "1", part
		return setOf(), nil
	case part.op == "|", part.op == "||", function == "s", function == "offset":
		if within == nil || within.inGroup {
			return nil, e.errorAt(part, "A group term, a smooth or an offset stands by itself, joined to the rest by +.")
		}
		return setOf(), e.special(part)
	case part.op == "~":
		return nil, e.errorAt(part.args[1], "A formula has only one ~.")
	case part.op != opColumn && part.op != opCall:
		return nil, e.errorAt(part, "Arithmetic goes inside I(), as in I(x / 100) or I(x > 5).")
	case function == "factor" && len(part.args) == 1:
		return setOf(e.variable(part)), e.checkArithmetic(part.args[0])
	}
	if err := e.checkArithmetic(part); err != nil {
		return nil, err
	}
	return setOf(e.variable(part)), nil
}

func (e *expander) variable(part *Expr) []int {
	text := part.String()
	if _, known := e.index[text]; !known {
		e.index[text], e.variables = len(e.variables), append(e.variables, part)
	}
	return []int{e.index[text]}
}

func (e *expander) subtract(part *Expr, within *sum) (kept *termSet, err error) {
	kept, removed := setOf(), part.args[len(part.args)-1]
	if len(part.args) == 2 {
		if kept, err = e.expand(part.args[0], within); err != nil {
			return nil, err
		}
	}
	if removed.op == opNumber && removed.text == "1" && within != nil {
		within.intercept, within.dropped = false, removed
		return kept, nil
	}
	gone, err := e.expand(removed, nil)
	if err != nil {
		return nil, err
	}
	kept.terms = slices.DeleteFunc(kept.terms, func(term []int) bool {
		return slices.ContainsFunc(gone.terms, func(other []int) bool { return slices.Equal(term, other) })
	})
	for key := range gone.has {
		delete(kept.has, key)
	}
	return kept, e.spend(len(gone.terms), kept, part)
}

func (e *expander) combine(part *Expr, within *sum) (*termSet, error) {
	if part.op != "+" {
		within = nil
	}
	left, err := e.expand(part.args[0], within)
	if err != nil {
		return nil, err
	}
	right, err := e.expand(part.args[1], within)
	if err != nil {
		return nil, err
	}
	factors := slices.Clone(left.terms)
	switch part.op {
	case "+":
		left.add(right.terms...)
		return left, e.spend(len(right.terms), left, part)
	case "*":
		left.add(right.terms...)
	case ":":
		left = setOf()
	case "/":
		factors = [][]int{union(slices.Concat(factors...), nil)}
	}
	return left, e.multiply(left, factors, right.terms, part)
}

// multiply adds each product of a term of a and a term of b.
func (e *expander) multiply(into *termSet, a, b [][]int, at *Expr) error {
	for _, first := range a {
		if err := e.spend(len(b), into, at); err != nil {
			return err
		}
		for _, second := range b {
			into.add(union(first, second))
		}
	}
	return e.spend(0, into, at)
}

// spend stops an expansion as soon as it is sure to be too large.
func (e *expander) spend(products int, set *termSet, at *Expr) error {
	if e.products += products; e.products > maxProducts || len(set.terms) > e.table.MaxTerms {
		return e.errorAt(at, "This expands to more than the limit of %s columns.", words.Grouped(e.table.MaxTerms))
	}
	return nil
}

func (e *expander) power(part *Expr) (*termSet, error) {
	order, err := strconv.Atoi(part.args[1].text)
	if part.args[1].op != opNumber || err != nil || order < 1 {
		return nil, e.errorAt(part.args[1], "The order of interactions is a whole number, as in (a + b + c)^2. For a power, write I(x^0.5).")
	}
	set, err := e.expand(part.args[0], nil)
	if err != nil {
		return nil, err
	}
	if len(set.terms) == 1 && part.args[0].op != opDot {
		return nil, e.errorAt(part, "Outside I(), ^ means interactions, and this has none. For a power, write I(x^%d).", order)
	}
	base := slices.Clone(set.terms)
	for done := 0; order > 1 && done < len(set.terms) && err == nil; order-- {
		newest := set.terms[done:]
		done = len(set.terms)
		err = e.multiply(set, newest, base, part)
	}
	return set, err
}

// withLowerTerms completes a set, and sorts it by order as R does.
func (e *expander) withLowerTerms(set *termSet, at *Expr) (terms, added []Term, err error) {
	written := len(set.terms)
	for k := 0; k < len(set.terms); k++ {
		term := set.terms[k]
		for i := len(term) - 1; i >= 0 && len(term) > 1; i-- {
			set.add(slices.Delete(slices.Clone(term), i, i+1))
		}
		if err := e.spend(0, set, at); err != nil {
			return nil, nil, err
		}
	}
	terms = e.termsOf(set)
	byOrder := func(a, b Term) int { return len(a) - len(b) }
	return slices.SortedStableFunc(slices.Values(terms), byOrder), slices.SortedStableFunc(slices.Values(terms[written:]), byOrder), nil
}

func (e *expander) termsOf(set *termSet) []Term {
	terms := make([]Term, len(set.terms))
	for k, indexes := range set.terms {
		for _, i := range indexes {
			terms[k] = append(terms[k], e.variables[i])
		}
	}
	return terms
}

// special records a smooth, an offset or a group term.
func (e *expander) special(part *Expr) error {
	function, argument := part.Function()
	if function == "" {
		return e.group(part)
	}
	if len(part.args) != 1 {
		return e.errorAt(part, "%s takes one argument.", function)
	}
	if err := e.checkArithmetic(argument); err != nil {
		return err
	}
	if function == "s" {
		e.formula.Smooths = appendNew(e.formula.Smooths, argument)
	} else {
		e.formula.Offsets = appendNew(e.formula.Offsets, argument)
	}
	return e.spend(len(e.formula.Smooths)+len(e.formula.Offsets), setOf(), part)
}

func appendNew[T fmt.Stringer](list []T, item T) []T {
	if text := item.String(); slices.ContainsFunc(list, func(other T) bool { return other.String() == text }) {
		return list
	}
	return append(list, item)
}

func (e *expander) group(part *Expr) error {
	varying := sum{intercept: true, inGroup: true}
	set, err := e.expand(part.args[0], &varying)
	if err != nil {
		return err
	}
	slopes, _, err := e.withLowerTerms(set, part)
	if err != nil {
		return err
	}
	if !varying.intercept && len(slopes) == 0 {
		return e.errorAt(part, "Nothing varies in this group term. For an intercept in each group, write (1 | group).")
	}
	if by := part.args[1]; by.op == "+" || by.op == "-" || by.op == "*" || by.op == opDot {
		return e.errorAt(by, "A group term goes in brackets and has one grouping, as in (1 | a) + (1 | b). For b nested in a, write (1 | a/b).")
	}
	if set, err = e.expand(part.args[1], nil); err != nil {
		return err
	}
	for _, by := range e.termsOf(set) {
		if len(e.formula.Groups) <= maxSpreads {
			e.formula.Groups = appendNew(e.formula.Groups, Group{By: by, Intercept: varying.intercept, Slopes: slopes, Independent: part.op == "||" && len(slopes) > 0})
		}
	}
	return nil
}

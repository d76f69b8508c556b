package models

import (
	"slices"
	"strings"

	"sandwich/datasets"
	"sandwich/models/internal/formula"
	"sandwich/models/internal/frame"
)

// Formula is a regression's response and terms, multiplied out.
type Formula struct {
	// Text is the whole, and Left what stands before the ~, as they would be typed.
	Text string `json:"text"`
	Left string `json:"left"`
	// The parts of the left side. Those that it lacks are nil.
	Response *Variable `json:"response"`
	Trials   *Variable `json:"trials,omitempty"`
	Failures *Variable `json:"failures,omitempty"`
	Weights  *Variable `json:"weights,omitempty"`
	Status   *Variable `json:"status,omitempty"`
	// Terms has each interaction after its lower terms.
	Terms []Term `json:"terms"`
	// Columns are all the columns of the table that it uses.
	Columns []string `json:"columns"`
}

// Variable is a column, or something worked out from columns.
type Variable struct {
	// Text is how it is typed, such as "factor(dose)".
	Text string `json:"text"`
	// Function is what it calls, if anything. Column is set if it is one column, or a function of just that.
	Function string `json:"function"`
	Column   string `json:"column"`
}

// TermKind says how a term enters the model.
type TermKind string

// The kinds of term.
const (
	EffectTerm TermKind = "effect"
	SmoothTerm TermKind = "smooth"
	GroupTerm  TermKind = "group"
	OffsetTerm TermKind = "offset"
)

// Term is one of the parts that + joins.
type Term struct {
	// Text is how it is typed, such as "a:b" or "(1 | block)".
	Text string   `json:"text"`
	Kind TermKind `json:"kind"`
	// Variables are those of an effect, what is inside s() or offset(), or what a group term is grouped by.
	Variables []Variable `json:"variables"`
	// Lower has the Text of each term that an interaction needs beside it.
	Lower []string `json:"lower,omitempty"`
	// Intercept, Slopes and Independent say what varies between a group term's groups.
	Intercept   bool         `json:"intercept,omitempty"`
	Slopes      [][]Variable `json:"slopes,omitempty"`
	Independent bool         `json:"independent,omitempty"`
}

// ReadFormula returns the Spec's formula, or the one that its response, predictors
// and exposure stand for, without asking whether any model can fit it.
func ReadFormula(table *datasets.Table, spec Spec) (*Formula, error) {
	parsed, err := (&Data{Spec: spec, table: table}).readFormula(&frame.Frame{Table: table}, true)
	if err != nil {
		return nil, err
	}
	return describeFormula(parsed), nil
}

// QuoteName writes a column's name as a formula needs it.
func QuoteName(name string) string { return formula.Quote(name) }

// With returns the text of the formula with these terms in place of its own.
func (f *Formula) With(terms []Term) string {
	texts := make([]string, len(terms))
	for k, term := range terms {
		texts[k] = term.Text
	}
	if len(terms) == 0 || terms[0].Kind == GroupTerm || terms[0].Kind == OffsetTerm {
		texts = slices.Insert(texts, 0, "1")
	}
	return strings.TrimSpace(f.Left + " ~ " + strings.Join(texts, " + "))
}

func describeFormula(parsed *formula.Formula) *Formula {
	f := &Formula{
		Left: parsed.LeftText(), Response: describeVariable(parsed.Response), Trials: describeVariable(parsed.Trials),
		Failures: describeVariable(parsed.Failures), Weights: describeVariable(parsed.Weights), Status: describeVariable(parsed.Status),
		Terms: []Term{}, Columns: formula.ColumnsOf(slices.Concat(parsed.Left(), parsed.Variables())...),
	}
	for _, term := range parsed.Terms {
		described := Term{Text: term.String(), Kind: EffectTerm, Variables: describeVariables(term)}
		for _, lower := range term.Lower() {
			described.Lower = append(described.Lower, lower.String())
		}
		f.Terms = append(f.Terms, described)
	}
	for _, e := range parsed.Smooths {
		f.Terms = append(f.Terms, Term{Text: formula.Call("s", e).String(), Kind: SmoothTerm, Variables: describeVariables(formula.Term{e})})
	}
	for _, group := range parsed.Groups {
		described := Term{Text: group.String(), Kind: GroupTerm, Variables: describeVariables(group.By), Intercept: group.Intercept, Independent: group.Independent}
		for _, slope := range group.Slopes {
			described.Slopes = append(described.Slopes, describeVariables(slope))
		}
		f.Terms = append(f.Terms, described)
	}
	for _, e := range parsed.Offsets {
		f.Terms = append(f.Terms, Term{Text: formula.Call("offset", e).String(), Kind: OffsetTerm, Variables: describeVariables(formula.Term{e})})
	}
	f.Text = f.With(f.Terms)
	return f
}

func describeVariables(term formula.Term) (variables []Variable) {
	for _, e := range term {
		variables = append(variables, *describeVariable(e))
	}
	return variables
}

func describeVariable(e *formula.Expr) *Variable {
	if e == nil {
		return nil
	}
	function, argument := e.Function()
	return &Variable{Text: e.String(), Function: function, Column: argument.Name()}
}

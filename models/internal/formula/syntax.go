// Package formula turns the text of a model, as R, lme4 and brms write it, into terms.
package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

const (
	// maxLength and maxTokens leave room to name every column that a table may have.
	maxLength = 100_000
	maxTokens = 10_000
	maxDepth  = 32
)

// The kinds of Expr that are not operators.
const (
	opColumn = "column"
	opNumber = "number"
	opCall   = "call"
	opDot    = "."
	opParens = "("
)

// Expr is a part of a formula.
type Expr struct {
	op string
	// text is a column's name, a function's, or a number's digits.
	text string
	args []*Expr
	// from and to are its place in the formula, in characters.
	from, to int
}

// precedence is R's. A sign binds as tightly as "^" but for that operator itself.
var precedence = map[string]int{
	"~": 1, "|": 2, "||": 2, "==": 3, "!=": 3, "<": 3, "<=": 3, ">": 3, ">=": 3, "+": 4, "-": 4, "*": 5, "/": 5, ":": 6, "^": 7,
}

// parser holds the text, so that an error can point into it.
type parser struct {
	source []rune
	tokens []*Expr
	next   int
}

// errorAt shows the text around a place, with a mark at it.
func (p *parser) errorAt(at *Expr, format string, args ...any) error {
	const context = 24
	before, after := string(p.source[max(at.from-context, 0):at.from]), string(p.source[at.from:min(at.from+context, len(p.source))])
	if at.from > context {
		before = "…" + before
	}
	if at.from+context < len(p.source) {
		after += "…"
	}
	message := fmt.Sprintf("%s See character %d of the formula: %s▸%s", fmt.Sprintf(format, args...), at.from+1, before, after)
	return &fault.Error{Code: fault.Invalid, Field: "formula", Message: message, Span: &[2]int{at.from, at.to}}
}

var (
	numberPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	// lookalikes are what word processors and Python put in place of R's operators.
	lookalikes = map[string]string{"−": "-", "–": "-", "×": "*", "∼": "~", "～": "~", "**": "^"}
)

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) || r == '.' || r == '_'
}

func (p *parser) scan() error {
	for at := 0; at < len(p.source); {
		if unicode.IsSpace(p.source[at]) {
			at++
			continue
		}
		token, err := p.token(at)
		if err != nil {
			return err
		}
		if p.tokens, at = append(p.tokens, token), token.to; len(p.tokens) > maxTokens {
			return p.errorAt(token, "The formula is too long: the limit is %s names and signs.", words.Grouped(maxTokens))
		}
	}
	p.tokens = append(p.tokens, &Expr{from: len(p.source), to: len(p.source)})
	return nil
}

func (p *parser) token(from int) (*Expr, error) {
	const longestNumber = 40
	rest := p.source[from:]
	if rest[0] == '`' {
		return p.quotedName(from)
	}
	word := slices.IndexFunc(rest, func(r rune) bool { return !inName(r) })
	if word < 0 {
		word = len(rest)
	}
	switch number := numberPattern.FindString(string(rest[:min(len(rest), longestNumber)])); {
	case number != "" && len(number) >= word:
		return &Expr{op: opNumber, text: number, from: from, to: from + len(number)}, nil
	case word == 1 && rest[0] == '.':
		return &Expr{op: opDot, from: from, to: from + 1}, nil
	case word > 0:
		return &Expr{op: opColumn, text: string(rest[:word]), from: from, to: from + word}, nil
	}
	for length := min(2, len(rest)); length > 0; length-- {
		op := string(rest[:length])
		if plain, ok := lookalikes[op]; ok {
			op = plain
		}
		if precedence[op] > 0 || op == "(" || op == ")" || op == "," {
			return &Expr{op: op, from: from, to: from + length}, nil
		}
	}
	return nil, p.errorAt(&Expr{from: from, to: from + 1}, "%s has no meaning in a formula. A name that holds it goes in backticks, as in `weight (kg)`.", words.Quoted(string(rest[0])))
}

// quotedName takes the character after a backslash as it is.
func (p *parser) quotedName(from int) (*Expr, error) {
	var name strings.Builder
	for at := from + 1; at < len(p.source); at++ {
		if p.source[at] == '`' {
			return &Expr{op: opColumn, text: name.String(), from: from, to: at + 1}, nil
		}
		if p.source[at] == '\\' && at+1 < len(p.source) && strings.ContainsRune("`\\", p.source[at+1]) {
			at++
		}
		name.WriteRune(p.source[at])
	}
	return nil, p.errorAt(&Expr{from: from, to: len(p.source)}, "This backtick is never closed.")
}

func (p *parser) parse() (*Expr, error) {
	if len(p.source) > maxLength {
		return nil, fault.Setting("formula", "The formula is too long: the limit is %s characters.", words.Grouped(maxLength))
	}
	if err := p.scan(); err != nil {
		return nil, err
	}
	whole, err := p.expression(1, 0)
	if err == nil && p.next < len(p.tokens)-1 {
		return nil, p.unexpected()
	}
	return whole, err
}

func (p *parser) unexpected() error {
	switch token := p.tokens[p.next]; token.op {
	case ")":
		return p.errorAt(token, "This bracket closes nothing.")
	case ",":
		return p.errorAt(token, "Terms are joined by +, not by commas.")
	default:
		return p.errorAt(token, "A sign such as + is missing here. A name with spaces goes in backticks, as in `body mass`.")
	}
}

// expression reads operators of this precedence or tighter, by precedence climbing.
func (p *parser) expression(least, depth int) (*Expr, error) {
	if depth > maxDepth {
		return nil, p.errorAt(p.tokens[p.next], "The formula is nested too deeply: the limit is %d levels.", maxDepth)
	}
	left, err := p.operand(depth)
	for err == nil && precedence[p.tokens[p.next].op] >= least {
		op := p.tokens[p.next].op
		p.next++
		var right *Expr
		if right, err = p.expression(min(precedence[op]+1, precedence["^"]), depth+1); err == nil {
			left = &Expr{op: op, args: []*Expr{left, right}, from: left.from, to: right.to}
		}
	}
	return left, err
}

func (p *parser) operand(depth int) (*Expr, error) {
	token := p.tokens[p.next]
	p.next = min(p.next+1, len(p.tokens)-1)
	switch {
	case token.op == opColumn && p.tokens[p.next].op == opParens:
		p.next++
		token.op = opCall
		return token, p.arguments(token, depth)
	case token.op == opColumn, token.op == opNumber, token.op == opDot:
		return token, nil
	case token.op == opParens:
		return token, p.arguments(token, depth)
	case token.op == "-", token.op == "+":
		signed, err := p.expression(precedence["^"], depth+1)
		if err == nil {
			token.args, token.to = []*Expr{signed}, signed.to
		}
		return token, err
	}
	return nil, p.errorAt(token, "A column's name is missing here.")
}

// arguments reads up to the closing bracket.
func (p *parser) arguments(of *Expr, depth int) error {
	for {
		argument, err := p.expression(precedence["|"], depth+1)
		if err != nil {
			return err
		}
		of.args = append(of.args, argument)
		switch token := p.tokens[p.next]; {
		case token.op == ")":
			p.next, of.to = p.next+1, token.to
			return nil
		case token.op == "":
			return p.errorAt(of, "This bracket is never closed.")
		case token.op != "," || of.op != opCall:
			return p.unexpected()
		}
		p.next++
	}
}

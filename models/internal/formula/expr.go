package formula

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Column refers to a table's column by its name.
func Column(name string) *Expr { return &Expr{op: opColumn, text: name} }

// Call applies a function, such as log.
func Call(function string, argument *Expr) *Expr {
	return &Expr{op: opCall, text: function, args: []*Expr{argument}}
}

// Function returns the function that e calls and its first argument, or else "" and e.
func (e *Expr) Function() (name string, argument *Expr) {
	if e.op != opCall {
		return "", e
	}
	return e.text, e.args[0]
}

// Name is that of the column that e is, or "" if e is more than a column.
func (e *Expr) Name() string {
	if e.op != opColumn {
		return ""
	}
	return e.text
}

// Columns lists each mention of a column.
func (e *Expr) Columns() (names []string) {
	e.walk(func(part *Expr) {
		if part.op == opColumn {
			names = append(names, part.text)
		}
	})
	return names
}

func (e *Expr) walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.args {
		arg.walk(visit)
	}
}

// String is e as it is typed.
func (e *Expr) String() string { return e.write(Quote) }

// Label is e as it is shown: without backticks.
func (e *Expr) Label() string { return e.write(func(name string) string { return name }) }

func (e *Expr) write(spell func(string) string) string {
	args := make([]string, len(e.args))
	for i, arg := range e.args {
		args[i] = arg.write(spell)
	}
	switch {
	case e.op == opColumn:
		return spell(e.text)
	case e.op == opNumber:
		return e.text
	case e.op == opCall || e.op == opParens:
		return e.text + "(" + strings.Join(args, ", ") + ")"
	case len(args) < 2:
		return e.op + strings.Join(args, "")
	case precedence[e.op] >= precedence["/"] && e.op != "*":
		return args[0] + e.op + args[1]
	}
	return args[0] + " " + e.op + " " + args[1]
}

// Quote puts a column's name in backticks if it needs them.
func Quote(name string) string {
	runes := []rune(name)
	if name != "" && name != "." && !slices.ContainsFunc(runes, func(r rune) bool { return !inName(r) }) && !unicode.IsDigit(runes[0]) && !numberPattern.MatchString(name) {
		return name
	}
	return "`" + strings.NewReplacer("`", "\\`", `\`, `\\`).Replace(name) + "`"
}

// functions give their value and their derivative.
var functions = map[string]func(x float64) (value, slope float64){
	"I":     func(x float64) (float64, float64) { return x, 1 },
	"log":   func(x float64) (float64, float64) { return math.Log(x), 1 / x },
	"log2":  func(x float64) (float64, float64) { return math.Log2(x), math.Log2E / x },
	"log10": func(x float64) (float64, float64) { return math.Log10(x), math.Log10E / x },
	"log1p": func(x float64) (float64, float64) { return math.Log1p(x), 1 / (1 + x) },
	"sqrt":  func(x float64) (float64, float64) { return math.Sqrt(x), 0.5 / math.Sqrt(x) },
	"exp":   func(x float64) (float64, float64) { return math.Exp(x), math.Exp(x) },
	"abs":   func(x float64) (float64, float64) { return math.Abs(x), math.Copysign(1, x) },
	"sin":   func(x float64) (float64, float64) { return math.Sin(x), math.Cos(x) },
	"cos":   func(x float64) (float64, float64) { return math.Cos(x), -math.Sin(x) },
}

// Compile returns e's arithmetic as a function of the row. The slope is along its column, if it mentions just one.
func (e *Expr) Compile(values func(column string) []float64) func(row int) (value, slope float64) {
	switch e.op {
	case opColumn:
		column := values(e.text)
		return func(row int) (float64, float64) { return column[row], 1 }
	case opNumber:
		number, _ := strconv.ParseFloat(e.text, 64)
		return func(int) (float64, float64) { return number, 0 }
	}
	left, right := func(int) (float64, float64) { return 0, 0 }, e.args[len(e.args)-1].Compile(values)
	switch {
	case e.op == opParens:
		return right
	case e.op == opCall:
		function := functions[e.text]
		return func(row int) (float64, float64) {
			x, inner := right(row)
			value, slope := function(x)
			return value, slope * inner
		}
	case len(e.args) == 2:
		left = e.args[0].Compile(values)
	}
	return func(row int) (float64, float64) {
		a, da := left(row)
		b, db := right(row)
		return operate(e.op, a, da, b, db)
	}
}

func operate(op string, a, da, b, db float64) (value, slope float64) {
	switch op {
	case "+":
		return a + b, da + db
	case "-":
		return a - b, da - db
	case "*":
		return a * b, da*b + a*db
	case "/":
		return a / b, (da - a/b*db) / b
	case "^":
		if db != 0 {
			return math.Pow(a, b), math.Pow(a, b) * math.Log(a) * db
		}
		return math.Pow(a, b), b * math.Pow(a, b-1) * da
	}
	if math.IsNaN(a + b) {
		return math.NaN(), 0
	}
	if (a < b && (op[0] == '<' || op == "!=")) || (a > b && (op[0] == '>' || op == "!=")) || (a == b && len(op) == 2 && op != "!=") {
		return 1, 0
	}
	return 0, 0
}

// Invertible reports whether e mentions one column once, and passes it through nothing that can fold or step.
func (e *Expr) Invertible() bool {
	invertible := len(e.Columns()) == 1
	e.walk(func(part *Expr) {
		folds := precedence[part.op] == precedence["=="] || (part.op == opCall && slices.Contains([]string{"abs", "sin", "cos"}, part.text))
		invertible = invertible && !folds
	})
	return invertible
}

package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sandwich/internal/text/fault"
)

var table = Table{
	MaxTerms: 2000,
	Find: func(name string) (string, error) {
		if name == "" || strings.HasPrefix(name, "nope") {
			return "", errors.New("There is no such column.")
		}
		return name, nil
	},
	Usable: func(taken []string) []string {
		return slices.DeleteFunc([]string{"id", "a", "b", "g", "y"}, func(name string) bool { return slices.Contains(taken, name) })
	},
}

func spell(f *Formula) string {
	parts := []string{"1"}
	for _, term := range f.Terms {
		parts = append(parts, term.String())
	}
	for _, e := range f.Smooths {
		parts = append(parts, Call("s", e).String())
	}
	for _, group := range f.Groups {
		parts = append(parts, group.String())
	}
	for _, e := range f.Offsets {
		parts = append(parts, Call("offset", e).String())
	}
	return f.LeftText() + " ~ " + strings.Join(parts, " + ")
}

func TestFormulasExpandAsInR(t *testing.T) {
	for text, want := range map[string]string{
		"y~1":                                   "y ~ 1",
		"y ~ . - id":                            "y ~ 1 + a + b + g",
		"log(y) ~ . - id + (1 | g)":             "log(y) ~ 1 + a + b + (1 | g)",
		"y ~ a * b + c":                         "y ~ 1 + a + b + c + a:b",
		"y ~ a:b + b:a":                         "y ~ 1 + a + b + a:b",
		"y ~ (a + b + c)^2":                     "y ~ 1 + a + b + c + a:b + a:c + b:c",
		"y ~ (a + b + c) ** 99 - a:b:c":         "y ~ 1 + a + b + c + a:b + a:c + b:c",
		"y ~ a * (b + c)":                       "y ~ 1 + a + b + c + a:b + a:c",
		"y ~ factor(x) + I(x^2/100)":            "y ~ 1 + factor(x) + I(x^2/100)",
		"y ~ `body mass` + Armed.Forces":        "y ~ 1 + `body mass` + Armed.Forces",
		"y ~ `a\\`b` + âge + 2nd + `.5`":        "y ~ 1 + `a\\`b` + âge + `2nd` + `.5`",
		"y ~ s(x) + offset(log(t))":             "y ~ 1 + s(x) + offset(log(t))",
		"y ~ (x | g) + (0 + z || h)":            "y ~ 1 + (1 + x | g) + (0 + z || h)",
		"y ~ (1 | a/b/c)":                       "y ~ 1 + (1 | a) + (1 | a:b) + (1 | a:b:c)",
		"cbind(s, n-s) ~ a":                     "cbind(s, n - s) ~ 1 + a",
		"s | weights(w) + trials(n) ~ a":        "s | trials(n) + weights(w) ~ 1 + a",
		"Surv(t, status == 2) | weights(w) ~ 1": "Surv(t, status == 2) | weights(w) ~ 1",
		" ~ a":                                  " ~ 1 + a",
	} {
		f, err := Parse(text, table)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := spell(f); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestAnErrorPointsAtItsPlace(t *testing.T) {
	for _, c := range []struct{ text, at, says string }{
		{"é ~ a + nope", "nope", "no such column"},
		{"y ~ body mass", "mass", "backticks"},
		{"y ~ a, b", ",", "joined by +"},
		{"y ~ a +", "", "missing"},
		{"y ~ log(a", "log", "never closed"},
		{"y ~ `a", "`a", "never closed"},
		{"y ~ a)", ")", "closes nothing"},
		{"y = a", "=", "no meaning"},
		{"a + b", "a + b", "y ~ a + b"},
		{"y ~ x^2", "x^2", "I(x^2)"},
		{"y ~ x / 100", "100", "inside I()"},
		{"y ~ poly(x, 2)", "poly(x, 2)", "s(x)"},
		{"y ~ a - 1", "1", "intercept"},
		{"y ~ a * s(x)", "s(x)", "by itself"},
		{"y ~ (1 | a + b)", "a + b", "one grouping"},
		{"y ~ (0 | g)", "0 | g", "Nothing varies"},
		{"y | cens(c) ~ a", "cens(c)", "trials(n)"},
		{"log(y) ~ a + sqrt(y)", "sqrt(y)", "is the response"},
	} {
		_, err := Parse(c.text, table)
		if err == nil {
			t.Errorf("%s was taken", c.text)
			continue
		}
		known := fault.From(err)
		if at := string([]rune(c.text)[known.Span[0]:known.Span[1]]); at != c.at || !strings.Contains(known.Message, c.says) || !strings.Contains(known.Message, "▸"+c.at) {
			t.Errorf("%s: at %q, %v", c.text, at, err)
		}
	}
}

func TestHugeFormulasAreRefusedUnexpanded(t *testing.T) {
	names := func(count int, joint string) string {
		var all []string
		for k := range count {
			all = append(all, fmt.Sprint("x", k))
		}
		return strings.Join(all, joint)
	}
	for text, says := range map[string]string{
		names(60, "*"):                          "expands",
		names(60, ":"):                          "expands",
		"(" + names(1000, "+") + ")^1000":       "expands",
		strings.Repeat("(", 5000) + "a":         "deeply",
		strings.Repeat("-", 5000) + "a":         "deeply",
		strings.Repeat("a+", 6000) + "a":        "too long",
		strings.Repeat("a", 200_000):            "too long",
		"I(" + strings.Repeat("a+", 300) + "a)": "too long",
		"(1|" + names(30, ")+(1|") + ")":        "group terms",
	} {
		if _, err := Parse("y ~ "+text, table); !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("%.30s: %.200v", text, err)
		}
	}
	if f, err := Parse("y ~ "+names(2000, " + "), table); err != nil || len(f.Terms) != 2000 {
		t.Errorf("a term for every column: %v", err)
	}
}

func TestArithmeticAndItsSlope(t *testing.T) {
	for text, want := range map[string][2]float64{
		"I(-x^2 / 8 + 1)": {-1, -1}, "I(2^-x)": {1.0 / 16, -math.Ln2 / 16}, "log(sqrt(x) * 3 - 1)": {math.Log(5), 0.15},
		"I(x >= 4)": {1, 0}, "I(x != 4)": {0, 0}, "I(x < 4)": {0, 0}, "I(10 - x - 1)": {5, -1},
	} {
		f, err := Parse(text+" ~ 1", table)
		if err != nil {
			t.Fatal(err)
		}
		value, slope := f.Response.Compile(func(string) []float64 { return []float64{4} })(0)
		if math.Abs(value-want[0])+math.Abs(slope-want[1]) > 1e-12 {
			t.Errorf("%s is %v with slope %v, want %v", text, value, slope, want)
		}
	}
}

// What is taken must be taken again as it is printed, and what is refused must point inside the text.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"y ~ a * b + (1 + x || g/h)", "cbind(s, n - s) | weights(w) ~ . - id + s(x)", "Surv(t, e) ~ (a + `b c`)^2 + offset(-log(t2)) + I(x > 1e3)"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := Parse(text, table)
		if err != nil {
			if span := fault.From(err).Span; span != nil && (span[0] > span[1] || span[1] > len([]rune(text))) {
				t.Fatal(span)
			}
			return
		}
		for _, e := range slices.Concat(parsed.Left(), parsed.Variables()) {
			if function, argument := e.Function(); function == "factor" {
				e = argument
			}
			e.Compile(func(string) []float64 { return []float64{2} })(0)
		}
		again, err := Parse(spell(parsed), table)
		if err != nil || len(again.Terms) != len(parsed.Terms) || again.LeftText() != parsed.LeftText() {
			t.Fatalf("%q is printed as %q: %v", text, spell(parsed), err)
		}
	})
}

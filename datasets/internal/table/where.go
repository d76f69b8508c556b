package table

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// comparison is a sign in a condition, with the outcomes of cmp.Compare that meet it.
type comparison struct {
	sign               string
	less, equal, above bool
}

// A sign comes before any that it starts with.
var comparisons = []comparison{
	{"!=", true, false, true}, {"<>", true, false, true}, {"≠", true, false, true},
	{"<=", true, true, false}, {"≤", true, true, false}, {">=", false, true, true}, {"≥", false, true, true},
	{"<", true, false, false}, {">", false, false, true}, {"==", false, true, false}, {"=", false, true, false},
}

func (c comparison) holds(order int) bool {
	return order < 0 && c.less || order == 0 && c.equal || order > 0 && c.above
}

// Where returns the rows that meet the conditions, such as "site=east" and
// "dose>1". The signs are =, !=, <, <=, > and >=. Conditions with = on one
// column are alternatives, and every other must hold. A missing value meets none.
func (t *Table) Where(conditions ...string) ([]int, error) {
	rows := make([]int, t.Rows)
	for i := range rows {
		rows[i] = i
	}
	alternatives := map[*Column][]float64{}
	for _, condition := range conditions {
		if strings.TrimSpace(condition) == "" {
			continue
		}
		c, how, text, err := t.splitCondition(condition)
		if err != nil {
			return nil, err
		}
		value, known := c.Value(text)
		order := func(other float64) int { return cmp.Compare(other, value) }
		switch {
		case how.less != how.above:
			if order, err = c.orderAgainst(text); err != nil {
				return nil, err
			}
		case how.less && c.Kind == Number && cell.Missing(strings.TrimSpace(text)):
			// x!=NA keeps the rows that have a value, and NaN differs from them all.
			value = math.NaN()
		case !known || how.equal && !slices.Contains(c.Values, value):
			return nil, fault.Setting("where", "No row has %s in %s.%s", words.Quoted(text), words.Quoted(c.Name), c.hintValues(text))
		case how.equal:
			alternatives[c] = append(alternatives[c], value)
			continue
		}
		rows = slices.DeleteFunc(rows, func(row int) bool { return math.IsNaN(c.Values[row]) || !how.holds(order(c.Values[row])) })
	}
	for c, values := range alternatives {
		rows = slices.DeleteFunc(rows, func(row int) bool { return !slices.Contains(values, c.Values[row]) })
	}
	if len(rows) == 0 && t.Rows > 0 {
		return nil, fault.Setting("where", "No row meets all of %s.", words.QuotedList(conditions))
	}
	return slices.Clone(rows), nil
}

// splitCondition tries each sign, since a column's name may hold one. A plain
// equals sign goes first, so that "a>1=yes" is about a column "a>1" if there is one.
func (t *Table) splitCondition(condition string) (c *Column, how comparison, text string, err error) {
	err = fault.New(fault.Invalid, "A condition is written COLUMN=VALUE, or with !=, <, <=, > or >=, and %s has no equals sign or other comparison.", words.Quoted(condition))
	for at := range condition {
		if name, value := condition[:at], condition[at:]; value[0] == '=' && !strings.HasPrefix(value, "==") {
			if c = LookUp(t, name); c != nil {
				return c, comparisons[len(comparisons)-1], value[1:], nil
			}
		}
	}
	for at, first := 0, true; at < len(condition); at++ {
		i := slices.IndexFunc(comparisons, func(how comparison) bool { return strings.HasPrefix(condition[at:], how.sign) })
		if i < 0 {
			continue
		}
		c, unknown := t.Find(condition[:at])
		if unknown == nil {
			how, text = comparisons[i], condition[at+len(comparisons[i].sign):]
			if how.sign == "==" && slices.Contains(c.Levels, "="+text) {
				text = "=" + text
			}
			return c, how, text, nil
		}
		if first {
			err, first = unknown, false
		}
	}
	return nil, how, "", fault.Setting("where", "%v", err)
}

// Value returns the entry of Values that a user's text stands for.
func (c *Column) Value(text string) (float64, bool) {
	tidy := cell.Clean(text)
	if c.Kind == Number {
		if value, _, ok := cell.Number(tidy, cell.Comma); ok && !strings.Contains(tidy, ".") {
			return value, true
		}
		value, _, ok := cell.Number(tidy, cell.Point)
		return value, ok
	}
	level := slices.Index(c.Levels, text)
	for _, wanted := range []string{tidy, strings.Trim(tidy, `"'`)} {
		if level < 0 {
			level = slices.IndexFunc(c.Levels, func(l string) bool { return strings.EqualFold(l, wanted) })
		}
	}
	return float64(level), level >= 0
}

// orderAgainst returns how each entry of Values compares with a user's text.
func (c *Column) orderAgainst(text string) (func(value float64) int, error) {
	text = strings.TrimSpace(text)
	limit, isNumber := (&Column{Kind: Number}).Value(text)
	if c.Kind == Number {
		if !isNumber {
			return nil, fault.Setting("where", "%s holds numbers, and %s is not one.", words.Quoted(c.Name), words.Quoted(text))
		}
		return func(value float64) int { return cmp.Compare(value, limit) }, nil
	}
	orders := make([]int, len(c.Levels))
	for i, level := range c.Levels {
		number, isCode := cell.Plain(level, cell.Point)
		switch {
		case isNumber && isCode:
			orders[i] = cmp.Compare(number, limit)
		case c.Kind == Date && cell.IsISODate(level) && cell.IsISODate(text):
			// A day stands for all of its times, and a year for all of its days.
			orders[i] = strings.Compare(level[:min(len(level), len(text))], text)
		case c.Kind == Date:
			return nil, fault.Setting("where", "Dates can be compared only if they are written like 2024-12-31, in the condition and in %s.", words.Quoted(c.Name))
		default:
			return nil, fault.Setting("where", "The values of %s, such as %s, have no order. Use = or != with them.", words.Quoted(c.Name), words.Quoted(level))
		}
	}
	return func(value float64) int { return orders[int(value)] }, nil
}

// hintValues lists the levels that share a word with the text, or else some of them all.
func (c *Column) hintValues(text string) string {
	similar := slices.DeleteFunc(slices.Clone(c.Levels), func(level string) bool {
		return !slices.ContainsFunc(strings.Fields(strings.ToLower(text)), func(word string) bool {
			return strings.Contains(strings.ToLower(level), word)
		})
	})
	switch {
	case len(similar) > 0:
		return " Similar values are " + words.QuotedList(similar) + "."
	case len(c.Levels) > 0:
		return " Its values are " + words.QuotedList(c.Levels) + "."
	}
	return ""
}

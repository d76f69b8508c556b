package lessons

import (
	"cmp"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// query reads bounded settings, and remembers the first that is wrong.
type query struct {
	values url.Values
	known  []string
	err    error
}

func (q *query) text(name string) string {
	q.known = append(q.known, name)
	if len(q.values[name]) > 1 {
		q.refuse(name, "%s is given more than once.", name)
	}
	return q.values.Get(name)
}

func (q *query) refuse(name, format string, args ...any) {
	q.err = cmp.Or(q.err, fault.Setting(name, format, args...))
}

func (q *query) number(name string, otherwise, least, most float64) float64 {
	text := q.text(name)
	if text == "" {
		return otherwise
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= least && value <= most) {
		q.refuse(name, "%s must be a number from %s to %s, not %.40q.", name, words.Short(least), words.Short(most), text)
		return otherwise
	}
	return value
}

func (q *query) whole(name string, otherwise, least, most int) int {
	value := q.number(name, float64(otherwise), float64(least), float64(most))
	if value != math.Trunc(value) {
		q.refuse(name, "%s must be a whole number, not %v.", name, value)
	}
	return int(value)
}

// choice returns one of the allowed values: by default, the first.
func (q *query) choice(name string, allowed ...string) string {
	text := cmp.Or(q.text(name), allowed[0])
	if !slices.Contains(allowed, text) {
		q.refuse(name, "%s must be one of %s, not %.40q.", name, strings.Join(allowed, ", "), text)
		return allowed[0]
	}
	return text
}

func (q *query) meanField() bool { return q.choice("family", "meanfield", "full") == "meanfield" }

// finish also refuses a setting that the lesson never read, since ignoring it would hide a mistake.
func (q *query) finish() error {
	for _, name := range slices.Sorted(maps.Keys(q.values)) {
		if !slices.Contains(q.known, name) {
			q.refuse("", "This lesson has no setting %.40q. It has %s.", name, words.List(q.known))
		}
	}
	return q.err
}

package settings

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// The types here accept a setting both as its flag spells it and as JSON would.

// Text is a string that JSON may also give as a number: a column's position, or a value such as 1.
type Text string

// UnmarshalJSON accepts a string, a number or a boolean.
func (t *Text) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '"', 'n':
		return json.Unmarshal(data, (*string)(t))
	case '[', '{':
		return fmt.Errorf("must be one name or value, not %s", data)
	}
	*t = Text(data)
	return nil
}

// List is several names. An entry may itself be a comma list, which only the
// table can split, since a column's name may hold a comma.
type List []string

// UnmarshalJSON accepts an array or a single entry.
func (l *List) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	entries := make([]Text, 1)
	var into any = &entries[0]
	if data[0] == '[' {
		into = &entries
	}
	if err := json.Unmarshal(data, into); err != nil {
		return err
	}
	*l = nil
	for _, entry := range entries {
		*l = append(*l, string(entry))
	}
	return nil
}

// Words splits a list whose entries are keywords, never column names.
func (l List) Words() []string {
	return strings.FieldsFunc(strings.ToLower(strings.Join(l, ",")), func(r rune) bool { return r == ',' || r == ' ' })
}

// Numbers is a short row of numbers: [50, 40], "50x40" or "0,1,0,1".
type Numbers []float64

// UnmarshalJSON accepts an array, or text with commas or crosses between the numbers.
func (n *Numbers) UnmarshalJSON(data []byte) error {
	var list List
	if err := list.UnmarshalJSON(data); err != nil {
		return err
	}
	*n = nil
	text := strings.ReplaceAll(strings.Join(list, ","), "−", "-")
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;xX× ", r) }) {
		value, err := strconv.ParseFloat(word, 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("must be numbers, and %q is not one", word)
		}
		*n = append(*n, value)
	}
	return nil
}

// Duration is a length of time: "90s", "2m", or a number of seconds.
type Duration time.Duration

// UnmarshalJSON accepts Go's duration syntax or seconds.
func (d *Duration) UnmarshalJSON(data []byte) error {
	var text Text
	if err := text.UnmarshalJSON(data); err != nil {
		return err
	}
	compact := strings.ReplaceAll(string(text), " ", "")
	parsed, err := time.ParseDuration(compact)
	if err != nil {
		parsed, err = time.ParseDuration(compact + "s")
	}
	if err != nil {
		return fmt.Errorf("must be a time such as 30s or 5m, not %s", data)
	}
	*d = Duration(parsed)
	return nil
}

// MarshalJSON writes the time as its flag would.
func (d Duration) MarshalJSON() ([]byte, error) { return json.Marshal(d.String()) }

func (d Duration) String() string {
	return strconv.FormatFloat(time.Duration(d).Seconds(), 'f', -1, 64) + "s"
}

// valueType is how a Go type is entered, and what a message calls it.
type valueType struct{ control, words string }

func typeOf(t reflect.Type) valueType {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch {
	case t == reflect.TypeFor[Duration]():
		return valueType{"time", "a time"}
	case t == reflect.TypeFor[File]():
		return valueType{"dataset", "the name of a file"}
	case t == reflect.TypeFor[Numbers]():
		return valueType{"numbers", "numbers"}
	case t.Kind() == reflect.Float64:
		return valueType{"number", "a number"}
	case t.Kind() == reflect.Int, t.Kind() == reflect.Int64:
		return valueType{"integer", "a whole number"}
	case t.Kind() == reflect.Bool:
		return valueType{"switch", "true or false"}
	case t.Kind() == reflect.Slice:
		return valueType{"list", "a list of texts"}
	}
	return valueType{"text", "text"}
}

package cell

import (
	"regexp"
	"strings"
)

const (
	day       = `(?:0?[1-9]|[12]\d|3[01])`
	month     = `(?:0?[1-9]|1[0-2])`
	monthName = `(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)\.?`
	fullYear  = `(?:1[5-9]|2[01])\d\d`
	year      = `(?:` + fullYear + `|\d\d)`
	ordinal   = day + `(?:st|nd|rd|th|\.)?`
	weekday   = `(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?`
	clock     = `(?:[0-2]?\d:[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?|[0-2]\d\.[0-5]\d\.[0-5]\d)(?: ?[ap]m)?(?: ?(?:z|[a-z]{2,3}t|utc|[+-]\d\d(?::?\d\d)?))*`
)

var datePattern = regexp.MustCompile(`^(?:` + weekday + `(?:` + strings.Join([]string{
	fullYear + `[-/.]` + month + `[-/.]` + day,
	fullYear + `[-/](?:0[1-9]|1[0-2])`,
	fullYear + `年` + month + `月` + day + `日`,
	day + `[-/]` + day + `[-/]` + year,
	day + `\. ?` + month + `\. ?` + year,
	month + `/` + fullYear,
	ordinal + `[-/ ]?` + monthName + `[-/, ]*` + year,
	monthName + `[- ]` + ordinal + `[-, ]+` + year,
	monthName + `[- ]` + year,
	fullYear + `[- ]` + monthName + `[- ]` + day,
}, "|") + `)(?:(?:t|,? )` + clock + `)?|` + clock + `)$`)

// IsDate reports whether text is a date, a time of day, or both. Which part is
// the month is left open, because dates are never used as numbers.
func IsDate(text string) bool {
	return len(text) >= len("1:30") && len(text) <= 48 && strings.ContainsAny(text, "0123456789") &&
		datePattern.MatchString(strings.ToLower(text))
}

var isoDate = regexp.MustCompile(`^\d{4}(?:-\d\d(?:-\d\d(?:[ T]\d\d:.*)?)?)?$`)

// IsISODate reports whether text is a year, month, day or moment in the form that sorts as text.
func IsISODate(text string) bool { return isoDate.MatchString(text) }

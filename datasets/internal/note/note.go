// Package note words what the reader tells the user about a file.
package note

import (
	"fmt"
	"strconv"
	"strings"

	"sandwich/internal/text/words"
)

// Shortened cuts text to at most limit characters and an ellipsis.
func Shortened(text string, limit int) string {
	for at := range text {
		if limit--; limit < 0 {
			return text[:at] + "…"
		}
	}
	return text
}

// Quoted makes the user's text fit, and safe to print, inside a message.
func Quoted(text string) string { return strconv.Quote(Shortened(text, 60)) }

// MostListed is how many examples a message gives before "and 12 more".
const MostListed = 5

// List writes "a, b and c" for the first few of total items.
func List(items []string, total int) string {
	items = items[:min(len(items), MostListed)]
	switch last := len(items) - 1; {
	case total > len(items):
		return fmt.Sprintf("%s and %s more", strings.Join(items, ", "), words.Grouped(total-len(items)))
	case last < 1:
		return strings.Join(items, "")
	default:
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
}

// Names lists the first few of the user's texts, each in quotes.
func Names(names []string) string {
	var first []string
	for _, name := range names[:min(len(names), MostListed)] {
		first = append(first, Quoted(name))
	}
	return List(first, len(names))
}

// Clauses is List for items that are lists themselves: "a; b; and 3 more".
func Clauses(items []string) string {
	if more := len(items) - MostListed; more > 0 {
		items = append(items[:MostListed:MostListed], "and "+words.Grouped(more)+" more")
	}
	return strings.Join(items, "; ")
}

// Lines counts lines, and remembers the first few for a message.
type Lines struct {
	first []string
	Count int
}

// Add counts a line.
func (l *Lines) Add(line int) {
	if l.Count++; l.Count <= MostListed {
		l.first = append(l.first, strconv.Itoa(line))
	}
}

func (l Lines) String() string {
	if l.Count == 1 {
		return "line " + l.first[0]
	}
	return "lines " + List(l.first, l.Count)
}

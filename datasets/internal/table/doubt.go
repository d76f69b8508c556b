package table

import (
	"fmt"
	"strings"

	"sandwich/internal/text/words"
)

// Doubt is something that was read as written, but may mean something else.
type Doubt struct {
	// Column is the column in doubt, or "" if the doubt bears on all of them.
	Column string `json:"column,omitempty"`
	Text   string `json:"text"`
	// Remedy is nil if only a change to the file would help.
	Remedy *Remedy `json:"remedy,omitempty"`
}

// Remedy is the setting that settles a doubt the other way.
type Remedy struct {
	// Label says what it does, in a few words for a button.
	Label string `json:"label"`
	// Setting is the JSON name of an option, or "where" for a condition of [Table.Where].
	Setting string `json:"setting"`
	// Value is to be added to the setting's list. It is "" for a switch, which is to be turned on.
	Value string `json:"value,omitempty"`
}

// Role is the part that a column seems to play in a study's design.
type Role string

// The roles. Most columns have none.
const (
	// ID names each row.
	ID Role = "id"
	// Sequence runs 1, 2, 3 down the rows, as a row number or a time does.
	Sequence Role = "sequence"
	// Grouping names subjects or clusters that have several rows each.
	Grouping Role = "grouping"
	// Codes are numbers that stand for a few groups.
	Codes Role = "codes"
	// Frequency says how many cases each row stands for.
	Frequency Role = "frequency"
	// Total is the number of trials that another column counts successes among.
	Total Role = "total"
)

// Raise adds a doubt to a table, and its text to the notes.
func Raise(t *Table, column string, remedy *Remedy, format string, args ...any) {
	t.Doubts = append(t.Doubts, Doubt{column, fmt.Sprintf(format, args...), remedy})
	Note(t, format, args...)
}

// TreatAsMissing is the remedy that makes some of a column's values missing.
func TreatAsMissing(c *Column, values []string) *Remedy {
	return &Remedy{"Treat " + words.List(values) + " as missing", "missing", c.Name + "=" + strings.Join(values, ",")}
}

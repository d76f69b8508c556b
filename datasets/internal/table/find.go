package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"sandwich/datasets/internal/note"
	"sandwich/internal/text/fault"
)

// Find returns the column with the given name, or else with the given number
// from 1. Letter case and padding are forgiven when only one name fits.
func (t *Table) Find(ref string) (*Column, error) {
	if column := LookUp(t, ref); column != nil {
		return column, nil
	}
	if _, err := strconv.Atoi(strings.TrimSpace(ref)); err == nil {
		return nil, fault.New(fault.Invalid, "There is no column %s: the columns are numbered from 1 to %d.", strings.TrimSpace(ref), len(t.Columns))
	}
	return nil, fault.New(fault.Invalid, "There is no column %s. The nearest names are %s.", note.Quoted(ref), note.Names(t.nearNames(ref)))
}

// FindAll returns the columns that refs name, in order and each once. A ref is
// one column or a list with commas. A name that holds commas needs no quotes,
// because the longest run of pieces that makes a name is taken first.
func (t *Table) FindAll(refs ...string) ([]*Column, error) {
	mostPieces := 1
	for _, column := range t.Columns {
		mostPieces = max(mostPieces, 1+strings.Count(column.Name, ","))
	}
	var found []*Column
	for _, ref := range refs {
		for pieces := strings.Split(ref, ","); len(pieces) > 0; {
			n := min(mostPieces, len(pieces))
			for n > 1 && LookUp(t, strings.Join(pieces[:n], ",")) == nil {
				n--
			}
			name := strings.Join(pieces[:n], ",")
			pieces = pieces[n:]
			if strings.TrimSpace(name) == "" {
				continue
			}
			column, err := t.Find(name)
			if err != nil {
				return nil, err
			}
			if !slices.Contains(found, column) {
				found = append(found, column)
			}
		}
	}
	return found, nil
}

// LookUp is Find without the error: it returns nil.
func LookUp(t *Table, ref string) *Column {
	tidy := norm.NFC.String(strings.Join(strings.Fields(ref), " "))
	spellings := []string{ref, tidy, strings.Trim(tidy, `"'`)}
	for _, name := range spellings {
		if i := slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Name == name }); i >= 0 {
			return t.Columns[i]
		}
	}
	if n, err := strconv.Atoi(tidy); err == nil && n >= 1 && n <= len(t.Columns) {
		return t.Columns[n-1]
	}
	var match *Column
	for _, column := range t.Columns {
		if strings.EqualFold(column.Name, tidy) {
			if match != nil {
				return nil
			}
			match = column
		}
	}
	return match
}

func (t *Table) nearNames(ref string) []string {
	const longest = 40
	wanted := strings.ToLower(note.Shortened(ref, longest))
	names := make([]string, len(t.Columns))
	distance := map[string]int{}
	for i, column := range t.Columns {
		names[i] = column.Name
		if name := strings.ToLower(note.Shortened(column.Name, longest)); !strings.Contains(name, wanted) {
			distance[column.Name] = editDistance([]rune(name), []rune(wanted))
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(distance[a], distance[b]) })
	return names[:min(len(names), note.MostListed)]
}

// editDistance is Levenshtein's distance.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

package table

import "slices"

// Edition counts the releases that read some file otherwise than the one before.
const Edition = 2

// Revision is a rule that an edition brought in, and that changes some files' rows or columns.
type Revision struct {
	edition int
	text    string
}

// The revisions, each worded as what now happens.
var (
	TotalsSkipped    = Revision{2, "totals are skipped"}
	RowNumbers       = Revision{2, "row numbers are no default predictor"}
	MergedCells      = Revision{2, "merged cells are filled in"}
	SheetOfWords     = Revision{2, "a short sheet of words counts as a table"}
	Durations        = Revision{2, "durations are seconds"}
	LetteredMissing  = Revision{2, "the codes .a to .z are missing"}
	LabelledNumbers  = Revision{2, "numbers with a label are numbers"}
	KindOfColumn     = Revision{2, "a column of numbers and words has another kind"}
	NotApplicable    = Revision{2, "N/A in quotes is a level"}
	MissingLists     = Revision{2, "a list of missing values, or one column's, takes effect"}
	CodePages        = Revision{2, "the encoding is recognised"}
	Backslashes      = Revision{2, "a backslash before a quote is judged by the whole file"}
	YearsAsNames     = Revision{2, "years are taken for column names"}
	CoordinateSystem = Revision{2, "the file's coordinate system is honoured"}
	ClockLikePairs   = Revision{2, "pairs that look like times of day are LIBSVM features"}
)

// Revised records that a revision's rule applied to a table.
func Revised(t *Table, r Revision) {
	if !slices.Contains(t.revisions, r) {
		t.revisions = append(t.revisions, r)
	}
}

// ChangesSince says what an earlier [Edition] of the reader did not do to this file.
func (t *Table) ChangesSince(edition int) (changes []string) {
	for _, r := range t.revisions {
		if r.edition > edition {
			changes = append(changes, r.text)
		}
	}
	return changes
}

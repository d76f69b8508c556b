// Package datasets turns the bytes of a data file into a typed table.
//
// [Read] works out the format, encoding, dialect and shape from the content.
// Whatever it skipped or had to guess is in the table's notes, and [Options]
// corrects it. The types' fields and methods are described by
// `go doc -all sandwich/datasets/internal/table`.
package datasets

import (
	"io"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/column"
	"sandwich/datasets/internal/doubt"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/arff"
	"sandwich/datasets/internal/format/delimited"
	"sandwich/datasets/internal/format/json"
	"sandwich/datasets/internal/format/libsvm"
	"sandwich/datasets/internal/format/ods"
	"sandwich/datasets/internal/format/parquet"
	"sandwich/datasets/internal/format/spss"
	"sandwich/datasets/internal/format/stata"
	"sandwich/datasets/internal/format/xls"
	"sandwich/datasets/internal/format/xlsx"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// formats are tried in this order.
var formats = []format.Format{
	xlsx.Format,
	xls.Format,
	ods.Format,
	spss.Format,
	stata.Format,
	parquet.Format,
	json.Format,
	arff.Format,
	libsvm.Format,
	delimited.Format,
}

type (
	// Table is a file as it was understood: its Columns, Rows and Notes.
	Table = table.Table
	// Column is one variable: its Name, Kind, Values and Levels.
	Column = table.Column
	// Kind says what a column holds.
	Kind = table.Kind
	// Options are the user's corrections to how a file is read. A zero value means detect.
	Options = table.Options
	// Reading records the choices made while reading.
	Reading = table.Reading
	// EncodingCandidate is an encoding, and some of the file's words as it reads them.
	EncodingCandidate = table.EncodingCandidate
	// Doubt is something that was read as written, but may mean something else.
	Doubt = table.Doubt
	// Remedy is the setting that settles a doubt the other way.
	Remedy = table.Remedy
	// Role is the part that a column seems to play in a study's design.
	Role = table.Role
)

// The kinds of column.
const (
	Number   = table.Number
	Category = table.Category
	Text     = table.Text
	Date     = table.Date
)

// The largest file that Read accepts.
const (
	MaxBytes   = table.MaxBytes // after decompression
	MaxRows    = table.MaxRows
	MaxColumns = table.MaxColumns
	MaxCells   = table.MaxCells // rows times columns
)

// Edition counts the releases that read some file otherwise than the one before. See Table.ChangesSince.
const Edition = table.Edition

// The roles. Most columns have none.
const (
	ID        = table.ID        // names each row
	Sequence  = table.Sequence  // runs 1, 2, 3 down the rows, as a row number or a time does
	Grouping  = table.Grouping  // names subjects or clusters that have several rows each
	Codes     = table.Codes     // has numbers that stand for a few groups
	Frequency = table.Frequency // says how many cases each row stands for
	Total     = table.Total     // is the number of trials that another column counts successes among
)

// Read reads a whole file in any supported format, compressed or not. The
// format is known by content: name only sharpens the advice about a file that
// cannot be read. Errors carry a message for the user, and name the option at
// fault if there is one.
func Read(r io.Reader, name string, options Options) (*Table, error) {
	file := &format.File{Table: &Table{}, Name: name, Options: options, Mark: cell.Point, MarkSettled: options.Decimal != ""}
	switch strings.ToLower(options.Decimal) {
	case "", "point", "dot", ".":
	case "comma", ",":
		file.Mark = cell.Comma
	default:
		return nil, fault.Setting("decimal", "The decimal mark must be point or comma, not %s.", note.Quoted(options.Decimal))
	}
	if options.HeaderLine < -1 {
		return nil, fault.Setting("header_line", "The header line must be a line number, or -1 for no header.")
	}
	source, err := format.Open(file, r, formats)
	if err != nil {
		return nil, err
	}
	if err := column.Build(file, source); err != nil {
		return nil, err
	}
	doubt.Examine(file.Table)
	doubt.UnusedOptions(file.Table, options)
	return file.Table, nil
}

// Geographic reports whether two columns are longitude and latitude in degrees, and which is which.
func Geographic(x, y *Column) (lon, lat *Column, ok bool) { return doubt.Geographic(x, y) }

// Trials returns the column that a count of successes is out of, or nil.
func Trials(t *Table, successes *Column) *Column { return doubt.Trials(t, successes) }

// Weights returns the column that says how many cases each row stands for, if
// the table is one of frequencies and the response one of its classifications.
func Weights(t *Table, response *Column) *Column { return doubt.Frequency(t, response) }

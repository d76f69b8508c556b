package settings

import "sandwich/datasets"

// reading declares the fields of datasets.Options, which it converts to.
type reading struct {
	Sheet      string   `json:"sheet,omitempty" value:"NAME" label:"Sheet" help:"A workbook’s sheet, by name or number."`
	Separator  string   `json:"separator,omitempty" value:"SEP" label:"Separator" help:"One character, or comma, semicolon, tab, bar, space, aligned or none."`
	Decimal    string   `json:"decimal,omitempty" value:"MARK" label:"Decimal mark" help:"The decimal mark: point or comma."`
	Encoding   string   `json:"encoding,omitempty" value:"NAME" label:"Encoding" help:"The text encoding, such as utf-8 or windows-1252."`
	HeaderLine int      `json:"header_line,omitempty" value:"N" label:"Header line" help:"The line that holds the column names, or -1 for none."`
	Missing    []string `json:"missing,omitempty" value:"VALUE" label:"Missing values" help:"More values that mean missing: -200, a list such as 98,99, or one column’s, as in age=98,99."`
	Categories []string `json:"categories,omitempty" value:"COLS" label:"Categories" help:"Columns to treat as categories."`
	Numbers    []string `json:"numbers,omitempty" value:"COLS" label:"Numbers" help:"Columns to treat as numbers."`
	Interpret  []string `json:"interpret,omitempty" value:"RULE" label:"Doubtful cells" help:"How to read doubtful cells, as RULE or COLUMN=RULE: none-is-zero, na-is-level, fractions, half-limit or at-limit."`
	SkipHidden bool     `json:"skip_hidden,omitempty" label:"Skip hidden rows" help:"Leave out the rows that a spreadsheet hides or filters out."`
	KeepTotals bool     `json:"keep_totals,omitempty" label:"Keep totals" help:"Keep the rows that add up other rows."`
}

// Options returns the corrections to how the file is read.
func (s Settings) Options() datasets.Options { return datasets.Options(s.reading) }

// Observations returns only the settings that choose what is explained, which the candidates of a comparison share.
func (s Settings) Observations() Settings {
	return s.Without(func(d *Setting) bool { return d.Shared == "" && !d.Reading() })
}

// ReadAs takes another's corrections to how the file is read.
func (s *Settings) ReadAs(other Settings) { s.reading = other.reading }

package table

// Options are the user's corrections to how a file is read. A zero value means detect.
type Options struct {
	// Sheet is a workbook's sheet, by name or else by number from 1.
	Sheet string `json:"sheet,omitempty"`
	// Separator is comma, semicolon, tab, bar, space, aligned, none, or one character.
	Separator string `json:"separator,omitempty"`
	// Decimal is point or comma, or the mark itself.
	Decimal string `json:"decimal,omitempty"`
	// Encoding is a name that browsers know, such as utf-8, utf-16le or windows-1252.
	Encoding string `json:"encoding,omitempty"`
	// HeaderLine counts from 1, and -1 means that there is no header.
	HeaderLine int `json:"header_line,omitempty"`
	// Missing lists more values that mean missing, such as -200, a list such as
	// 98,99, or one column's as in age=98,99. A text is split only if, taken whole, it matches no cell.
	Missing []string `json:"missing,omitempty"`
	// Categories and Numbers force the kind of columns, named as for [Table.FindAll].
	Categories []string `json:"categories,omitempty"`
	Numbers    []string `json:"numbers,omitempty"`
	// Interpret lists rules for doubtful cells, each as RULE or COLUMN=RULE. The
	// rules are none-is-zero, na-is-level, fractions, half-limit and at-limit.
	Interpret []string `json:"interpret,omitempty"`
	// SkipHidden leaves out the rows that a spreadsheet hides.
	SkipHidden bool `json:"skip_hidden,omitempty"`
	// KeepTotals keeps the rows that add up others.
	KeepTotals bool `json:"keep_totals,omitempty"`
}

// Reading records the choices made while reading. Its values can be given
// back in [Options].
type Reading struct {
	// Format is delimited, aligned, xlsx, xls, ods, spss, stata, parquet, arff, libsvm, json, jsonl, geojson or nba.
	Format string `json:"format"`
	// Compression is gzip, zip or "".
	Compression     string `json:"compression,omitempty"`
	Encoding        string `json:"encoding,omitempty"`
	EncodingGuessed bool   `json:"encoding_guessed,omitempty"`
	// EncodingCandidates lists the likeliest encodings, best first, if the guess was close.
	EncodingCandidates []EncodingCandidate `json:"encoding_candidates,omitempty"`
	// Separator is comma, semicolon, tab, bar, space, aligned, none, or the
	// character itself. It is "" for a format that has no choice of separator.
	Separator string `json:"separator,omitempty"`
	// Decimal is point or comma.
	Decimal string `json:"decimal,omitempty"`
	// HeaderLine counts from 1. It is -1 for no header, and 0 for a format
	// that has no header line to choose.
	HeaderLine int      `json:"header_line,omitempty"`
	Sheet      string   `json:"sheet,omitempty"`
	Sheets     []string `json:"sheets,omitempty"`
}

// EncodingCandidate is an encoding, and some of the file's words as it reads them.
type EncodingCandidate struct {
	Encoding string `json:"encoding"`
	Preview  string `json:"preview"`
}

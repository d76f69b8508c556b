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
	// Missing lists more values that mean missing, such as -200.
	Missing []string `json:"missing,omitempty"`
	// Categories and Numbers force the kind of columns, named as for [Table.FindAll].
	Categories []string `json:"categories,omitempty"`
	Numbers    []string `json:"numbers,omitempty"`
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

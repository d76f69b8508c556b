// Package split cuts text into records of fields.
//
// It stands in for encoding/csv because it must also split at runs of spaces
// and at fixed positions, forgive stray quotes without swallowing lines, and
// return substrings rather than copies.
package split

import (
	"strings"

	"sandwich/datasets/internal/cell"
)

// maxFields bounds a record's memory. It is more than a spreadsheet has columns.
const maxFields = 20_000

// Dialect says where fields end. With neither Separator nor Cuts a line is one field.
type Dialect struct {
	// Separator is an ASCII character. A space means any run of spaces and tabs.
	Separator byte
	// Cuts are the positions, in characters, at which aligned fields after the first start.
	Cuts []int
	// Quote encloses fields that hold separators or line breaks; 0 for none.
	Quote byte
	// Backslash reports that a backslash may stand before a quote inside quotes. RFC 4180 only doubles it.
	Backslash bool
	// Width pads shorter records with empty fields.
	Width int
}

// Scanner steps through the records of a text whose lines end with LF.
type Scanner struct {
	// Fields holds the current record, without padding or quotes. Next reuses it.
	Fields []string
	// Quoted says of each of the Fields whether it was in quotes. It is shorter for an aligned or padded record.
	Quoted []bool
	// Line is the line, from 1, on which the current record starts.
	Line int
	// Unclosed is the first line with a quote that never closed, or 0. Such a
	// quote is kept as an ordinary character.
	Unclosed int
	// Misquoted counts the fields so far that start with a quote, but do not end with one.
	Misquoted int

	dialect  Dialect
	rest     string
	nextLine int
}

// NewScanner returns a scanner that stands before the first record.
func NewScanner(text string, dialect Dialect) *Scanner {
	return &Scanner{dialect: dialect, rest: text, nextLine: 1}
}

// Next moves to the next record that is not an empty line, and reports whether there is one.
func (s *Scanner) Next() bool {
	for s.rest != "" && s.rest[0] == '\n' {
		s.rest = s.rest[1:]
		s.nextLine++
	}
	if s.rest == "" {
		return false
	}
	s.Fields, s.Quoted, s.Line = s.Fields[:0], s.Quoted[:0], s.nextLine
	if s.dialect.Cuts != nil {
		s.cutAligned()
	} else {
		s.cutSeparated()
	}
	s.nextLine++
	for len(s.Fields) < s.dialect.Width {
		s.Fields = append(s.Fields, "")
	}
	return true
}

// LastLine returns the line on which the current record ends.
func (s *Scanner) LastLine() int { return s.nextLine - 1 }

func (s *Scanner) cutSeparated() {
	text, separator := s.rest, s.dialect.Separator
	if separator == 0 {
		separator = '\n'
	}
	alternative := separator
	if separator == ' ' {
		alternative = '\t'
	}
	for at := 0; ; at++ {
		at = s.skipPadding(text, at)
		field, end, ok := "", at, false
		if at < len(text) && text[at] == s.dialect.Quote && s.dialect.Quote != 0 {
			if field, end, ok = s.quotedField(text, at); !ok {
				s.Misquoted++
			} else if field == "NA" {
				field = cell.QuotedNA
			}
		}
		if !ok {
			for end = at; end < len(text) && text[end] != separator && text[end] != '\n' && text[end] != alternative; {
				end++
			}
			field = text[at:end]
		}
		if n := len(field); n > 0 && (field[0] <= ' ' || field[n-1] <= ' ') {
			field = strings.TrimSpace(field)
		}
		if trailingSpace := separator == ' ' && end == at; !trailingSpace && len(s.Fields) < maxFields {
			s.Fields, s.Quoted = append(s.Fields, field), append(s.Quoted, ok)
		}
		if at = end; at == len(text) || text[at] == '\n' {
			s.rest = text[min(at+1, len(text)):]
			return
		}
	}
}

func (s *Scanner) skipPadding(text string, at int) int {
	for at < len(text) && (text[at] == ' ' || text[at] == '\t' && s.dialect.Separator != '\t') {
		at++
	}
	return at
}

// endsField reports whether a field can end at a position, and where its separator is.
func (s *Scanner) endsField(text string, at int) (int, bool) {
	end := s.skipPadding(text, at)
	if s.dialect.Separator == ' ' && end > at {
		return at, true
	}
	return end, end == len(text) || text[end] == '\n' || text[end] == s.dialect.Separator && text[end] != 0
}

// quotedField reads the field whose opening quote is at start. A quote inside
// is doubled or, in some dialects, follows a backslash. Any other quote that does not end the
// field means that the field was never a quoted one, as in `"Big" Jim`.
func (s *Scanner) quotedField(text string, start int) (field string, end int, ok bool) {
	quote := text[start : start+1]
	escape := ""
	for at := start + 1; ; {
		found := strings.IndexByte(text[at:], quote[0])
		if found < 0 {
			s.noteUnclosed()
			return "", 0, false
		}
		at += found + 1
		end, ends := s.endsField(text, at)
		switch {
		case s.dialect.Backslash && strings.HasSuffix(text[:at-1], `\`) && !strings.HasSuffix(text[:at-1], `\\`):
			escape = `\`
		case ends:
			field = text[start+1 : at-1]
			s.nextLine += strings.Count(field, "\n")
			if escape != "" {
				field = strings.ReplaceAll(field, escape+quote, quote)
			}
			return field, end, true
		case text[at] == quote[0]:
			escape = quote
			at++
		default:
			if strings.Contains(text[start:at], "\n") {
				s.noteUnclosed()
			}
			return "", 0, false
		}
	}
}

func (s *Scanner) noteUnclosed() {
	if s.Unclosed == 0 {
		s.Unclosed = s.nextLine
	}
}

// Package delimited reads text whose fields are separated by a character, or aligned with spaces.
package delimited

import (
	"regexp"
	"strings"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/layout"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// Format reads any text.
var Format = format.Format{Text: true, Matches: func(*format.File) bool { return true }, Open: open}

// separators are the usual ones, in the order that settles a tie.
var separators = []struct {
	name      string
	character byte
}{{"tab", '\t'}, {"semicolon", ';'}, {"comma", ','}, {"bar", '|'}, {"space", ' '}, {"none", 0}}

var (
	// separatorLine is Excel's way for a file to name its separator.
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=([^\w"\n\x{80}-\x{10ffff}])"?[,;\t ]*\n`)
	singleQuoted  = regexp.MustCompile(`(?m)(?:^|[,;\t| ])'[^'\n]+'(?:$|[,;\t| ])`)
)

func open(file *format.File) (format.Source, error) {
	text, separator := file.Text(), file.Options.Separator
	if found := separatorLine.FindStringSubmatch(text[:min(len(text), startBytes)]); found != nil {
		text = text[len(found[0])-1:]
		if separator == "" {
			separator = found[1]
		}
	}
	dialect, rival, err := chooseDialect(text, separator, file.Options.HeaderLine, false)
	if err != nil {
		return format.Source{}, err
	}
	if at := strings.Index(text, `\`+string(dialect.Quote)); at >= 0 && dialect.Cuts == nil {
		escaping, itsRival, _ := chooseDialect(text, separator, file.Options.HeaderLine, true)
		meaning := "an ordinary character, as the CSV standard has it"
		if countFlaws(text, escaping) < countFlaws(text, dialect) {
			dialect, rival, meaning = escaping, itsRival, "making the quote part of the value, because the rows fit better so"
		}
		table.Revised(file.Table, table.Backslashes)
		file.Note("A backslash before a quote, first on line %d, was read as %s.", split.CountLines(text[:at]), meaning)
	}
	if inner, ok := unquoteLines(text, dialect); ok && separator == "" {
		if within, _, _ := chooseDialect(inner, "", file.Options.HeaderLine, false); within.Separator != 0 && within.Separator != ' ' {
			text, dialect = inner, within
			file.Note("Each line was wrapped in quotes as a whole, and was unwrapped. If the file really has one column, set the separator to none.")
		}
	}
	file.Reading.Format, file.Reading.Separator = "delimited", separatorName(dialect)
	if dialect.Separator == ' ' || dialect.Cuts != nil {
		file.Reading.Format = "aligned"
	}
	shape, err := layout.Find(text, dialect, file.Options.HeaderLine)
	if err != nil {
		return format.Source{}, err
	}
	if rival != "" {
		file.Note("The separator is a guess: %s fits the file, but so does %s. If the columns look wrong, set the separator.", file.Reading.Separator, rival)
	} else if file.Reading.Separator == "none" && separator == "" && !shape.HasValueColumns() {
		file.Note("No separator was found, so the file has one column. If it should have more, set the separator.")
	}
	found := shape.Source(file)
	if !file.MarkSettled {
		shape.DetectDecimal(file)
	}
	file.Reading.Decimal = file.Mark.String()
	return found, nil
}

// countFlaws counts the quotes that do not pair up, and the records that differ in width from the one before.
func countFlaws(text string, dialect split.Dialect) (flaws int) {
	scanner := split.NewScanner(text, dialect)
	for width := 0; scanner.Next(); width = len(scanner.Fields) {
		if len(scanner.Fields) != width {
			flaws++
		}
	}
	return flaws + scanner.Misquoted
}

// unquoteLines undoes what a spreadsheet does to a file that it opened as one column.
func unquoteLines(text string, dialect split.Dialect) (string, bool) {
	if dialect.Separator != 0 || dialect.Cuts != nil || !strings.HasPrefix(text, `"`) {
		return "", false
	}
	var inner strings.Builder
	for scanner, line := split.NewScanner(text, dialect), 1; scanner.Next(); line = scanner.LastLine() {
		inner.WriteString(strings.Repeat("\n", scanner.Line-line))
		inner.WriteString(scanner.Fields[0])
	}
	return inner.String(), true
}

func separatorName(dialect split.Dialect) string {
	if dialect.Cuts != nil {
		return "aligned"
	}
	for _, known := range separators {
		if known.character == dialect.Separator {
			return known.name
		}
	}
	return string(dialect.Separator)
}

func chooseDialect(text, separator string, headerLine int, backslash bool) (dialect split.Dialect, rival string, err error) {
	for ; headerLine > 1 && text != ""; headerLine-- {
		_, text, _ = strings.Cut(text, "\n")
	}
	text = strings.TrimLeft(text, "\n")
	head := text[:min(len(text), sniffBytes)]
	dialect = split.Dialect{Quote: '"', Backslash: backslash}
	if start := head[:min(len(head), startBytes)]; !strings.Contains(head, `"`) && len(singleQuoted.FindAllString(start, 2)) == 2 {
		dialect.Quote = '\''
	}
	switch separator = strings.ToLower(separator); separator {
	case "":
		dialect, rival = sniffDialect(text, head, dialect)
		return dialect, rival, nil
	case "aligned":
		if dialect.Cuts = split.FindCuts(text); dialect.Cuts == nil {
			return dialect, "", fault.Setting("separator", "The file's columns are not aligned: no run of spaces goes down all of its lines.")
		}
		return dialect, "", nil
	case `\t`:
		separator = "tab"
	case "pipe":
		separator = "bar"
	}
	for _, known := range separators {
		if known.name == separator {
			dialect.Separator = known.character
			return dialect, "", nil
		}
	}
	if len(separator) != 1 || separator[0] > '~' || strings.ContainsAny(separator, "\"\r\n") {
		return dialect, "", fault.Setting("separator", "The separator must be comma, semicolon, tab, bar, space, aligned, none or one punctuation mark, not %s.", note.Quoted(separator))
	}
	dialect.Separator = separator[0]
	return dialect, "", nil
}

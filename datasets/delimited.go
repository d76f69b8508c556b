package datasets

import (
	"regexp"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/split"
	"sandwich/internal/fault"
)

// separators are the usual ones, in the order that settles a tie.
var separators = []struct {
	name      string
	character byte
}{{"tab", '\t'}, {"semicolon", ';'}, {"comma", ','}, {"bar", '|'}, {"space", ' '}, {"none", 0}}

var (
	// separatorLine is Excel's way for a file to name its separator.
	separatorLine = regexp.MustCompile(`^(?i)"?sep=([^\w"\n\x{80}-\x{10ffff}])"?[,;\t ]*\n`)
	// decimalsThenMore is what follows the decimal comma in "35,5;no;yes".
	decimalsThenMore = regexp.MustCompile(`^\d+[\t;| ]`)
	singleQuoted     = regexp.MustCompile(`(?m)(?:^|[,;\t| ])'[^'\n]+'(?:$|[,;\t| ])`)
)

const (
	sniffBytes   = 1 << 20
	sniffRecords = 100
	sniffFields  = 50
)

func (r *reader) openDelimited(text string) (source, error) {
	separator := r.options.Separator
	if found := separatorLine.FindStringSubmatch(text[:min(len(text), 4096)]); found != nil {
		text = text[len(found[0])-1:]
		if separator == "" {
			separator = found[1]
		}
	}
	dialect, err := chooseDialect(text, separator, r.options.HeaderLine)
	if err != nil {
		return source{}, err
	}
	r.Reading.Format, r.Reading.Separator = "delimited", separatorName(dialect)
	if dialect.Separator == ' ' || dialect.Cuts != nil {
		r.Reading.Format = "aligned"
	}
	shape, err := findLayout(text, dialect, r.options.HeaderLine)
	if err != nil {
		return source{}, err
	}
	found := r.openGrid(text, shape)
	if !r.markSettled {
		r.detectDecimal(text, shape)
	}
	r.Reading.Decimal = r.mark.String()
	return found, nil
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

func chooseDialect(text, separator string, headerLine int) (split.Dialect, error) {
	for ; headerLine > 1 && text != ""; headerLine-- {
		_, text, _ = strings.Cut(text, "\n")
	}
	text = strings.TrimLeft(text, "\n")
	head := text[:min(len(text), sniffBytes)]
	dialect := split.Dialect{Quote: '"'}
	if start := head[:min(len(head), 4096)]; !strings.Contains(head, `"`) && len(singleQuoted.FindAllString(start, 2)) == 2 {
		dialect.Quote = '\''
	}
	switch separator = strings.ToLower(separator); separator {
	case "":
		return sniffDialect(text, head, dialect), nil
	case "aligned":
		if dialect.Cuts = split.FindCuts(text); dialect.Cuts == nil {
			return dialect, fault.Setting("separator", "The file's columns are not aligned: no run of spaces goes down all of its lines.")
		}
		return dialect, nil
	case `\t`:
		separator = "tab"
	case "pipe":
		separator = "bar"
	}
	for _, known := range separators {
		if known.name == separator {
			dialect.Separator = known.character
			return dialect, nil
		}
	}
	if len(separator) != 1 || separator[0] > '~' || strings.ContainsAny(separator, "\"\r\n") {
		return dialect, fault.Setting("separator", "The separator must be comma, semicolon, tab, bar, space, aligned, none or one punctuation mark, not %s.", quoted(separator))
	}
	dialect.Separator = separator[0]
	return dialect, nil
}

// sniffDialect tries each separator on the head of the text, and keeps the most plausible.
func sniffDialect(text, head string, dialect split.Dialect) split.Dialect {
	best, bestScore := dialect, 0.0
	for rank, known := range separators {
		dialect.Separator = known.character
		if known.character != 0 && strings.IndexByte(head, known.character) < 0 {
			continue
		}
		if score := plausibility(head, dialect) - 0.02*float64(rank); score > bestScore {
			best, bestScore = dialect, score
		}
	}
	// Cutting by position is for tables that splitting at spaces gets wrong:
	// those with empty cells, or with spaces inside names and values.
	dialect.Separator = ' '
	if spaced := best.Separator == ' ' || best.Separator == 0; spaced && strings.Contains(head, "  ") && !splitsEvenly(head, dialect) {
		if cuts := split.FindCuts(text); cuts != nil && !strings.Contains(head, `"`) {
			return split.Dialect{Cuts: cuts}
		}
	}
	return best
}

// sniffed is what one record says for or against a dialect.
type sniffed struct {
	fields, values, words int
	// tangled reports a field that another separator would seem to cut further.
	tangled bool
}

func sniff(head string, dialect split.Dialect) (records []sniffed, usual int) {
	var commented []sniffed
	for scanner := split.NewScanner(head, dialect); len(records) < sniffRecords && len(commented) < 10*sniffRecords && scanner.Next(); {
		if isBlank(scanner.Fields) {
			continue
		}
		record := sniffed{fields: len(scanner.Fields)}
		for j, field := range scanner.Fields[:min(record.fields, sniffFields)] {
			if kind := kindOfCell(field); kind == Text {
				record.words++
				record.tangled = record.tangled || dialect.Separator == ',' && j > 0 && decimalsThenMore.MatchString(field)
			} else if kind != "" {
				record.values++
			}
		}
		if hasCommentMark(scanner.Fields[0]) {
			commented = append(commented, record)
		} else {
			records = append(records, record)
		}
	}
	if len(records) < 2 {
		records = append(commented, records...)
	}
	widths := make([]int, len(records))
	for i, record := range records {
		widths[i] = record.fields
	}
	return records, commonest(widths)
}

// commonest returns the most frequent value; of several, the one that occurs last.
func commonest(values []int) (best int) {
	counts := map[int]int{}
	for _, value := range values {
		if counts[value]++; counts[value] >= counts[best] {
			best = value
		}
	}
	return best
}

// splitsEvenly reports whether all records have as many fields.
func splitsEvenly(head string, dialect split.Dialect) bool {
	usual := 0
	for scanner := split.NewScanner(head[:strings.LastIndexByte(head, '\n')+1], dialect); scanner.Next(); {
		if isBlank(scanner.Fields) || hasCommentMark(scanner.Fields[0]) {
			continue
		}
		if usual != 0 && len(scanner.Fields) != usual {
			return false
		}
		usual = len(scanner.Fields)
	}
	return true
}

// plausibility scores a dialect. The right one splits lines evenly, from the
// header on, and leaves whole numbers and dates in the fields.
func plausibility(head string, dialect split.Dialect) float64 {
	records, usual := sniff(head, dialect)
	if usual < 2 && dialect.Separator != 0 || usual == 0 {
		return 0
	}
	var even, cut, values, words float64
	for i, record := range records {
		if record.fields == usual {
			even++
		}
		if record.fields > 1 {
			cut++
		}
		if i > 0 || record.values > 0 {
			values, words = values+float64(record.values), words+float64(record.words)
		}
	}
	clean, n := 0.5*values/max(values+words, 1), float64(len(records))
	first := slices.IndexFunc(records, func(record sniffed) bool { return record.fields == usual })
	switch {
	case dialect.Separator == 0 && words == 0:
		// One column of numbers, such as 1,5, has to be named to beat two columns.
		return 1 + clean + 0.3*float64(records[0].words)
	case dialect.Separator == 0:
		return 0.85 + clean
	case dialect.Separator == ' ':
		// Spaces occur in any prose, so their mere presence says nothing.
		cut = even
	}
	score := (even+cut)/(2*n) + clean
	if records[first].tangled {
		score -= 0.5
	}
	switch {
	case first == 0:
		return score + 0.3
	case records[first].values == 0 || records[first-1].fields > 1:
		return score + 0.25
	default:
		return score
	}
}

// kindOfCell returns Number, Date, Text for a word, or "" for no value.
func kindOfCell(text string) Kind {
	switch {
	case cell.MissingNumber(text):
		return ""
	case cell.IsNumber(text):
		return Number
	case cell.IsDate(text):
		return Date
	default:
		return Text
	}
}

package delimited

import (
	"regexp"
	"slices"
	"strings"

	"sandwich/datasets/internal/layout"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
)

const (
	// The dialect is judged by this much of the file, and its quotes by startBytes.
	sniffBytes   = 1 << 20
	startBytes   = 4096
	sniffRecords = 100
	sniffFields  = 50
	// closeCall is the gap in plausibility under which the choice of separator gets a note.
	closeCall = 0.15
	// tieBreak is what each place down the list of separators costs.
	tieBreak = 0.02
)

var (
	// decimalsThenMore is what follows the decimal comma in "35,5;no;yes".
	decimalsThenMore = regexp.MustCompile(`^\d+[\t;|]`)
	quotedSeparator  = regexp.MustCompile(`"[\t;,|]|[\t;,|]"| "\S`)
)

// sniffDialect tries each separator on the head of the text, and keeps the most
// plausible. It also names a rival that fits nearly as well, if there is one.
func sniffDialect(text, head string, dialect split.Dialect) (best split.Dialect, rival string) {
	// A title that an empty line sets apart says nothing about the table.
	if title, rest, _ := strings.Cut(head, "\n\n"); split.CountLines(title) <= layout.LongestPreface &&
		split.CountLines(strings.TrimSpace(rest)) > split.CountLines(title)+2 && strings.Count(title, `"`)%2 == 0 {
		head = rest
	}
	scores, winner := make([]float64, len(separators)), len(separators)-1
	for i, known := range slices.Backward(separators) {
		if dialect.Separator = known.character; known.character == 0 || strings.IndexByte(head, known.character) >= 0 {
			scores[i] = plausibility(head, dialect) - tieBreak*float64(i)
		}
		if scores[i] > max(scores[winner], 0) {
			winner = i
		}
	}
	best = split.Dialect{Separator: separators[winner].character, Quote: dialect.Quote, Backslash: dialect.Backslash}
	for i, known := range separators {
		spacesForTabs := known.character == ' ' && best.Separator == '\t'
		if i != winner && scores[i] > max(scores[winner]-closeCall, 1) && !spacesForTabs && known.character != 0 {
			rival = known.name
		}
	}
	spaces := split.Dialect{Separator: ' ', Quote: dialect.Quote, Backslash: dialect.Backslash}
	switch {
	case best.Separator == '\t' && !splitsEvenly(head, best) && splitsEvenly(head, spaces):
		// The tabs line the columns up, and some gaps take two.
		return spaces, ""
	case (best.Separator == ' ' || best.Separator == 0) && strings.Contains(head, "  ") && !strings.Contains(head, `"`) && !splitsEvenly(head, spaces):
		// Cutting by position is for aligned tables with empty cells, or with spaces inside names and values.
		if cuts := split.FindCuts(text); cuts != nil {
			return split.Dialect{Cuts: cuts}, ""
		}
	}
	return best, rival
}

// sniffed is what one record says for or against a dialect.
type sniffed struct {
	fields int
	// values and words count the characters in numbers or dates, and in other fields.
	values, words int
	// tangled reports a field that another separator would seem to cut further.
	tangled bool
}

func sniff(head string, dialect split.Dialect) (records []sniffed, usual int) {
	var commented []sniffed
	for scanner := split.NewScanner(head, dialect); len(records) < sniffRecords && len(commented) < 10*sniffRecords && scanner.Next(); {
		if split.IsBlank(scanner.Fields) {
			continue
		}
		record := sniffed{fields: len(scanner.Fields)}
		for j, field := range scanner.Fields[:min(record.fields, sniffFields)] {
			if kind := table.KindOfCell(field); kind == table.Text {
				record.words += len(field)
				record.tangled = record.tangled || isTangled(field, j, dialect.Separator)
			} else if kind != "" {
				record.values += len(field)
			}
		}
		if split.IsComment(scanner.Fields[0]) {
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
	return records, split.UsualWidth(widths)
}

func isTangled(word string, position int, separator byte) bool {
	switch {
	case separator == ',' && position > 0 && decimalsThenMore.MatchString(word):
		return true
	case separator == ' ' && (strings.ContainsAny(word[len(word)-1:], ",;|") || strings.Count(word, ",") > 1):
		return true
	case separator == 0 && strings.ContainsAny(word, ",;|\t"):
		return true
	default:
		return len(word) < 200 && quotedSeparator.MatchString(word)
	}
}

// splitsEvenly reports whether all whole records have as many fields.
func splitsEvenly(head string, dialect split.Dialect) bool {
	usual := 0
	for scanner := split.NewScanner(head[:strings.LastIndexByte(head, '\n')+1], dialect); scanner.Next(); {
		if split.IsBlank(scanner.Fields) || split.IsComment(scanner.Fields[0]) {
			continue
		}
		if usual != 0 && len(scanner.Fields) != usual {
			return false
		}
		usual = len(scanner.Fields)
	}
	return true
}

// What a dialect gains, beside the 1 of splitting every line evenly. Fields that
// are whole values count most, because a wrong separator seldom leaves those.
const (
	valuesGain, tangledLoss   = 0.5, 0.4
	namedColumnGain           = 0.35
	headerGain, laterGain     = 0.3, 0.25
	unbrokenGain, numbersGain = 0.15, 0.15
)

// plausibility scores a dialect. The right one splits lines evenly, from the
// header on, and leaves whole numbers and dates in the fields.
func plausibility(head string, dialect split.Dialect) float64 {
	records, usual := sniff(head, dialect)
	if usual < 2 && dialect.Separator != 0 || usual == 0 {
		return 0
	}
	var even, cut, tangled, values, words float64
	first, last := -1, 0
	for i, record := range records {
		if record.fields == usual {
			if even, last = even+1, i; first < 0 {
				first = i
			}
		}
		if record.fields > 1 {
			cut++
		}
		if record.tangled {
			tangled++
		}
		if i > 0 || record.values > 0 {
			values, words = values+float64(record.values), words+float64(record.words)
		}
	}
	n := float64(len(records))
	score := valuesGain*values/max(values+words, 1) - tangledLoss*tangled/n
	switch {
	case dialect.Separator == 0 && words == 0 && !records[0].tangled:
		// One column of numbers, such as 1,5, has to be named to beat two columns.
		return score + 1 + numbersGain + namedColumnGain*float64(min(records[0].words, 1))
	case dialect.Separator == 0:
		return score + 1
	case dialect.Separator == ' ':
		// Spaces occur in any prose, so their mere presence says nothing.
		cut = even
	}
	score += (even + cut) / (2 * n)
	if unbroken := int(even) == last-first+1; unbroken && 2*even > n {
		score += unbrokenGain
	}
	switch {
	case first == 0:
		return score + headerGain
	case values > 0 && (records[first].values == 0 || usual > 2 && records[first-1].fields == usual-1):
		// A header under a title, or one that is a field short.
		return score + laterGain
	default:
		return score
	}
}

package layout

import (
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
)

// enoughProof is how many numbers that fit only one mark end the search.
const enoughProof = 200

// ambiguous is a number such as 1,234, which either mark can read.
type ambiguous struct {
	text         string
	line, column int
}

// DetectDecimal chooses the file's decimal mark by the numbers that fit only one.
func (l *Layout) DetectDecimal(file *format.File) {
	text, separator := l.text, l.dialect.Separator
	hasCommas := strings.Contains(text, ",") && (separator != ',' || strings.IndexByte(text, l.dialect.Quote) >= 0)
	if !hasCommas && (separator == ',' || !strings.Contains(text, ".")) {
		return
	}
	proof := map[cell.Mark]int{}
	var doubts []ambiguous
	inDoubt, hasIntegers := make([]bool, len(l.names)), make([]bool, len(l.names))
	scanner := split.NewScanner(text, l.dialect)
	for rows := 0; rows < table.MaxRows && proof[cell.Point]+proof[cell.Comma] < enoughProof && scanner.Next(); rows++ {
		if scanner.Line < l.firstLine {
			continue
		}
		for j, field := range scanner.Fields[:min(len(scanner.Fields), len(l.names))] {
			if !strings.ContainsAny(field, ".,") {
				hasIntegers[j] = hasIntegers[j] || field != "0" && cell.IsNumber(field)
				continue
			}
			_, _, byPoint := cell.Number(field, cell.Point)
			_, _, byComma := cell.Number(field, cell.Comma)
			switch {
			case byPoint && byComma && !inDoubt[j]:
				inDoubt[j], doubts = true, append(doubts, ambiguous{field, scanner.Line, j})
			case byPoint && !byComma:
				proof[cell.Point]++
			case byComma && !byPoint && (separator == ';' || strings.Contains(field, ",")):
				proof[cell.Comma]++
			}
		}
	}
	file.MarkSettled = len(proof) > 0 || len(doubts) > 0
	if proof[cell.Comma] > proof[cell.Point] {
		file.Mark = cell.Comma
	}
	if len(proof) == 0 && len(doubts) > 0 {
		first := doubts[0]
		guessDecimal(file, first, l.columnName(first.column), separator, hasIntegers[first.column])
	}
}

// guessDecimal settles a file in which every mark is followed by exactly three
// digits. Beside plain integers, such a mark is likelier to group thousands.
func guessDecimal(file *format.File, first ambiguous, column string, separator byte, besideIntegers bool) {
	if strings.Contains(first.text, ",") {
		if separator == ';' && !besideIntegers {
			file.Mark = cell.Comma
		}
	} else if separator == ';' && besideIntegers {
		file.Mark = cell.Comma
	} else if separator == ',' {
		// Where commas separate fields, a point is taken to mark decimals.
		return
	}
	file.NoteAmbiguous(first.text, first.line, column, file.Mark)
}

// NoteTypedThousands reports a sheet's column of numbers such as 87.800. A
// stored number has no final zero, so these were typed as text, and the point
// may group thousands.
func (l *Layout) NoteTypedThousands(file *format.File) {
	for j := range l.kinds {
		var typed *record
		for i, row := range l.sample {
			if j >= len(row.fields) || !strings.Contains(row.fields[j], ".") || !cell.IsNumber(row.fields[j]) {
				continue
			}
			if _, _, groups := cell.Number(row.fields[j], cell.Comma); !groups {
				typed = nil
				break
			}
			if _, plain := cell.Plain(row.fields[j], cell.Point); plain && typed == nil && strings.HasSuffix(row.fields[j], "0") {
				typed = &l.sample[i]
			}
		}
		if typed != nil && !file.MarkSettled {
			file.NoteAmbiguous(typed.fields[j], typed.line, l.columnName(j), file.Mark)
		}
	}
}

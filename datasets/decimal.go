package datasets

import (
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/split"
)

// enoughProof is how many numbers that fit only one mark end the search.
const enoughProof = 200

// doubtful is a number such as 1,234, which either mark can read.
type doubtful struct {
	text         string
	line, column int
}

// detectDecimal chooses the file's decimal mark by the numbers that fit only one.
func (r *reader) detectDecimal(text string, shape *layout) {
	separator := shape.dialect.Separator
	hasCommas := strings.Contains(text, ",") && (separator != ',' || strings.IndexByte(text, shape.dialect.Quote) >= 0)
	if !hasCommas && (separator == ',' || !strings.Contains(text, ".")) {
		return
	}
	proof := map[cell.Mark]int{}
	var doubts []doubtful
	inDoubt, hasIntegers := make([]bool, len(shape.names)), make([]bool, len(shape.names))
	scanner := split.NewScanner(text, shape.dialect)
	for rows := 0; rows < MaxRows && proof[cell.Point]+proof[cell.Comma] < enoughProof && scanner.Next(); rows++ {
		if scanner.Line < shape.firstLine {
			continue
		}
		for j, field := range scanner.Fields[:min(len(scanner.Fields), len(shape.names))] {
			if !strings.ContainsAny(field, ".,") {
				hasIntegers[j] = hasIntegers[j] || field != "0" && cell.IsNumber(field)
				continue
			}
			_, _, byPoint := cell.Number(field, cell.Point)
			_, _, byComma := cell.Number(field, cell.Comma)
			switch {
			case byPoint && byComma && !inDoubt[j]:
				inDoubt[j], doubts = true, append(doubts, doubtful{field, scanner.Line, j})
			case byPoint && !byComma:
				proof[cell.Point]++
			case byComma && !byPoint && (separator == ';' || strings.Contains(field, ",")):
				proof[cell.Comma]++
			}
		}
	}
	r.markSettled = len(proof) > 0 || len(doubts) > 0
	if proof[cell.Comma] > proof[cell.Point] {
		r.mark = cell.Comma
	}
	if len(proof) == 0 && len(doubts) > 0 {
		first := doubts[0]
		r.guessDecimal(first, shape.columnName(first.column), separator, hasIntegers[first.column])
	}
}

// guessDecimal settles a file in which every mark is followed by exactly three
// digits. Beside plain integers, such a mark is likelier to group thousands.
func (r *reader) guessDecimal(first doubtful, column string, separator byte, besideIntegers bool) {
	if strings.Contains(first.text, ",") {
		if separator == ';' && !besideIntegers {
			r.mark = cell.Comma
		}
	} else if separator == ';' && besideIntegers {
		r.mark = cell.Comma
	} else if separator == ',' {
		// Where commas separate fields, a point is taken to mark decimals.
		return
	}
	r.noteDoubtful(first.text, first.line, column, r.mark)
}

// noteTypedThousands reports a sheet's column of numbers such as 87.800. A
// stored number has no final zero, so these were typed as text, and the point
// may group thousands.
func (r *reader) noteTypedThousands(shape *layout) {
	for j := range shape.kinds {
		var typed *record
		for i, row := range shape.sample {
			if j >= len(row.fields) || !strings.Contains(row.fields[j], ".") || !cell.IsNumber(row.fields[j]) {
				continue
			}
			if _, _, groups := cell.Number(row.fields[j], cell.Comma); !groups {
				typed = nil
				break
			}
			if _, plain := cell.Plain(row.fields[j], cell.Point); plain && typed == nil && strings.HasSuffix(row.fields[j], "0") {
				typed = &shape.sample[i]
			}
		}
		if typed != nil && !r.markSettled {
			r.noteDoubtful(typed.fields[j], typed.line, shape.columnName(j), r.mark)
		}
	}
}

func (r *reader) noteDoubtful(text string, line int, column string, mark cell.Mark) {
	chosen, _, _ := cell.Number(text, mark)
	other, _, _ := cell.Number(text, mark.Other())
	r.note("Line %d, column %s: %s is ambiguous. It and its like were read as %s. If it means %s, set the decimal mark to %s.",
		line, quoted(column), quoted(text), formatNumber(chosen), formatNumber(other), mark.Other())
}

package doubt

import (
	"math"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// What a row that sums or averages others is called.
var (
	sumWords = cell.NewVocabulary(`total totals subtotal subtotals grandtotal sum gesamt insgesamt summe zwischensumme gesamtsumme teilsumme gesamtergebnis
		totaux totale subtotale totales totaal subtotaal eindtotaal totalt delsumma ialt yhteensa razem ogolem celkem mezisoucet osszesen toplam ukupno
		итого всего итог подытог усього συνολο 合计 小计 总计 總計 合計 小計 総計 합계 소계 총계`)
	// vagueWords may be an ordinary answer too, as "All" is.
	vagueWords = cell.NewVocabulary("all overall sums ergebnis zusammen somme ensemble somma suma soma som summa soucet spolu jumlah сумма разом 計 계 전체")
	meanWords  = cell.NewVocabulary("mean average avg mittelwert durchschnitt moyenne promedio media gemiddelde srednia среднее 平均 평균")
)

// label is what a row is called.
type label byte

const (
	noLabel label = iota
	sumLabel
	meanLabel
)

func labelOf(level string) label {
	// East Asian words need no space before them.
	runes := []rune(level)
	ending := string(runes[max(len(runes)-2, 0):])
	switch short := strings.Count(level, " ") < 2; {
	case sumWords.InName(level), sumWords[ending], sumWords.IsName(level), short && vagueWords.InName(level):
		return sumLabel
	case short && meanWords.InName(level), meanWords[ending]:
		return meanLabel
	}
	return noLabel
}

const (
	// mostSummed is how many number columns are tried, which is plenty to tell a total by.
	mostSummed = 12
	// mostOpenBlocks bounds how many subtotals one total is tried over.
	mostOpenBlocks = 200
	// sureDigits is how many digits must agree for chance to be ruled out.
	sureDigits = 6
	// A total is often of values that were rounded later, so its last digits may differ: by
	// these shares if it has no label, or is called a sum or a mean. Further digits do not count.
	rounding, sumRounding, meanRounding, mostDigits = 1e-5, 2e-3, 2e-2, 5
)

// sums holds, for each number column, the sum and the number of the values so far that are no totals.
type sums [mostSummed]struct {
	sum              float64
	present, nonzero int
}

// totalFinder walks down or up a table, and tries each row against the sums of the rows before it.
type totalFinder struct {
	numbers []*table.Column
	labels  []label
	// odd marks the rows that lack a level where nearly all others have one, or have one of their own.
	odd []bool
}

// Totals returns the rows, in order, that are certainly sums or means of other rows.
// It raises a doubt about a last row that may be one.
func Totals(t *table.Table) []int {
	f := totalFinder{labels: make([]label, t.Rows), odd: make([]bool, t.Rows)}
	for _, c := range t.Columns {
		if c.Kind == table.Number && len(f.numbers) < mostSummed {
			f.numbers = append(f.numbers, c)
		}
		f.markLabels(c)
	}
	if len(f.numbers) == 0 {
		return nil
	}
	totals, lastAddsUp := f.walk(0, 1)
	if len(totals) == 0 && (slices.Max(f.labels) != noLabel || f.odd[0]) {
		// Statistical offices and pivot tables put a total above its parts.
		totals, _ = f.walk(t.Rows-1, -1)
		slices.Reverse(totals)
	}
	if len(totals) == 0 && lastAddsUp {
		table.Raise(t, "", nil, "The last row, on line %d, equals the sum of the rows above it. If it is a total, remove it from the file.", t.Line(t.Rows-1))
	}
	return totals
}

func (f *totalFinder) markLabels(c *table.Column) {
	// Totals are at most a third of the rows, since each has two parts or more.
	counts, blanks := make([]int, len(c.Levels)), 0
	for _, value := range c.Values {
		if math.IsNaN(value) {
			blanks++
		} else if c.Kind != table.Number {
			counts[int(value)]++
		}
	}
	if c.Kind == table.Number {
		if blanks > 0 && countSteps(c) >= len(c.Values)-2*blanks-1 {
			// Row numbers and years leave a total's cell empty, or have a word in it.
			for row, value := range c.Values {
				f.odd[row] = f.odd[row] || math.IsNaN(value)
			}
		}
		return
	}
	labels, singles := make([]label, len(c.Levels)), 0
	for i, level := range c.Levels {
		if counts[i] == 1 {
			singles++
		}
		if len(c.Levels) <= mostTableRows && 3*counts[i] <= len(c.Values)+1 {
			labels[i] = labelOf(level)
		}
	}
	for row, value := range c.Values {
		if math.IsNaN(value) {
			f.odd[row] = f.odd[row] || 3*blanks <= len(c.Values)
		} else {
			f.labels[row] = max(f.labels[row], labels[int(value)])
			f.odd[row] = f.odd[row] || counts[int(value)] == 1 && 3*singles <= len(c.Values)
		}
	}
}

// walk returns the totals of the rows before them, and whether the last row adds up without being surely one.
func (f *totalFinder) walk(first, step int) (totals []int, lastAddsUp bool) {
	var running sums
	// starts holds the sums at the start of the table, and after each total that no later one covers.
	starts := []sums{{}}
	var labelled, sure, likely []int
	labels, likelyDigits, afterTotal := 0, 0, false
	for row := first; row >= 0 && row < len(f.odd); row += step {
		isLast := row+step < 0 || row+step == len(f.odd)
		var best agreement
		from := len(starts) - 1
		// A row that does not stand out is tried only if its first number adds up.
		block := running[0].sum - starts[from][0].sum
		mayBeSum := running[0].nonzero > starts[from][0].nonzero+2 && math.Abs(f.numbers[0].Values[row]-block) < rounding*math.Abs(block)
		for i := from; i >= 0 && (f.labels[row] != noLabel || f.odd[row] || isLast || mayBeSum); i-- {
			if i > 0 && i < len(starts)-1 && !afterTotal {
				i = 0
			}
			if a := f.compare(row, &starts[i], &running); a.digits > best.digits {
				best, from = a, i
			}
		}
		afterTotal = true
		switch agrees := best.columns > 0 && best.columns >= best.others; {
		case f.labels[row] != noLabel:
			if labels++; agrees && (best.terms > 1 || len(labelled) > 0) || best.columns > 0 && best.terms > 1 && f.labels[row] == sumLabel {
				labelled = append(labelled, row)
			}
		case agrees && best.terms >= 3 && (best.digits >= sureDigits && (f.odd[row] || best.columns > 1) || isLast && f.odd[row] && best.terms+best.digits > 5 || isLast && best.terms >= 10 && best.digits > 2):
			sure = append(sure, row)
		case agrees && best.terms >= 2 && (f.odd[row] || best.columns > 1 && !isLast || isLast && len(likely) > 0):
			likely, likelyDigits = append(likely, row), likelyDigits+best.digits
		default:
			lastAddsUp, afterTotal = agrees && best.terms >= 4, false
			running.add(f.numbers, row)
			continue
		}
		if starts = append(starts[:from+1], running); len(starts) > mostOpenBlocks {
			starts = slices.Delete(starts, 1, 2)
		}
	}
	// One row may add up by chance, but not most of those with a label, nor several in turn.
	if 2*len(labelled) > labels || len(labelled) > 0 && labels <= 2 {
		totals = labelled
	}
	if len(likely) > 1 && likelyDigits >= sureDigits || len(likely) > 0 && len(sure) > 0 {
		totals = append(totals, likely...)
	}
	totals = append(totals, sure...)
	slices.SortFunc(totals, func(a, b int) int { return step * (a - b) })
	return totals, lastAddsUp
}

func (s *sums) add(columns []*table.Column, row int) {
	for j, c := range columns {
		if value := c.Values[row]; !math.IsNaN(value) {
			s[j].sum, s[j].present = s[j].sum+value, s[j].present+1
			if value != 0 {
				s[j].nonzero++
			}
		}
	}
}

// agreement says how well a row equals the sums of a block of rows.
type agreement struct {
	// columns add up and others do not. terms is the most values, zeros aside, in one of the sums.
	columns, others, terms int
	// digits counts the significant digits that agree.
	digits int
}

func (f *totalFinder) compare(row int, start, end *sums) (a agreement) {
	for j, c := range f.numbers {
		value, sum, terms := c.Values[row], end[j].sum-start[j].sum, end[j].nonzero-start[j].nonzero
		if math.IsNaN(value) || value == 0 && terms == 0 {
			continue
		}
		target, share := sum, rounding
		switch f.labels[row] {
		case meanLabel:
			target, share = sum/float64(end[j].present-start[j].present), meanRounding
		case sumLabel:
			share = sumRounding
		}
		if terms == 0 || value == 0 || math.Abs(value-target) > share*math.Abs(value) {
			a.others++
			continue
		}
		digits := strings.Trim(strings.Replace(cell.Format(math.Abs(value)), ".", "", 1), "0")
		a.columns, a.terms, a.digits = a.columns+1, max(a.terms, terms), a.digits+min(len(digits), mostDigits)
	}
	return a
}

// doubtTotalLevels points out the rows that are called totals, but were not seen to add up.
func doubtTotalLevels(t *table.Table) {
	for _, c := range t.Columns {
		if len(c.Levels) < 3 || len(c.Levels) > mostTableRows {
			continue
		}
		raised := 0
		for i, level := range c.Levels {
			// "East total" beside "East" is one, and "Total cholesterol" is not.
			part, last, _ := strings.Cut(level, " ")
			if _, isLevel := slices.BinarySearch(c.Levels, part); raised < note.MostListed && (sumWords.IsName(level) || isLevel && sumWords.IsName(last)) {
				raised++
				table.Raise(t, "", &table.Remedy{Label: "Leave out " + note.Quoted(level), Setting: "where", Value: c.Name + "!=" + level},
					"Column %s has %s, first on line %d. Such rows were kept as data, but may be totals of other rows.",
					note.Quoted(c.Name), note.Quoted(level), t.Line(slices.Index(c.Values, float64(i))))
			}
		}
	}
}

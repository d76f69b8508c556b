package layout

import (
	"math"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/split"
	"sandwich/datasets/internal/table"
)

// LongestPreface is how many lines of "Exported, 2024-05-01" may look like data above a header.
const LongestPreface = 12

var unitWords = cell.NewVocabulary("unit units m km cm mm kg g mg s ms min h hours days years yr c f k l ml pa hpa ppm usd eur count number text string int float numeric")

// findHeader returns the header's index in the sample, or -1. It is the most
// header-like record above the first full row of data.
func (l *Layout) findHeader() int {
	best, bestScore, valuesBetween := -1, 0.0, false
	for i, r := range l.sample {
		fields := l.asHeader(r)
		p := l.profile(fields)
		// Of two equal rows the second holds units or descriptions, unless the
		// first is set apart, or is a title that spaces happen to cut as finely.
		belowTitle := r.afterBlank || valuesBetween || best >= 0 && split.IsComment(l.sample[best].fields[0]) || l.dialect.Separator == ' ' && !l.qualifiesHeader(fields)
		if score := l.headerScore(i, fields, p); score > bestScore || score > 0 && score == bestScore && belowTitle {
			best, bestScore = i, score
		}
		valuesBetween = best != i && (valuesBetween || p.values > 0)
		if split.IsComment(r.fields[0]) && p.values == 0 {
			continue
		}
		var last bool
		if l.HasValueColumns() {
			own := l.profile(r.fields)
			last = best != i && own.values > 0 && own.misfits == 0 && own.filled >= l.filled
		} else {
			// Among words alone, the first full row is the header or else data.
			last = l.linesUp(fields) && (p.filled >= l.filled && countDifferent(fields) > 1 || best == i && fields[0] == "" || l.fields == 1)
			last = last && (!l.standsApart(i) || l.profile(l.sample[i+1].fields).fresh < l.filled)
		}
		if last && (bestScore > linesUpBonus+float64(l.filled)/2 || !l.headerFollows(i)) {
			break
		}
	}
	return best
}

// linesUpBonus puts any record with the rows' number of fields above any without.
const linesUpBonus = 2 * table.MaxColumns

// headerScore is 0 for a record that cannot be the header.
func (l *Layout) headerScore(i int, fields []string, p profile) float64 {
	named := p.filled
	if fields[0] == "" && l.reach == split.Reach(fields) {
		named++
	}
	comment := split.IsComment(l.sample[i].fields[0])
	switch {
	case 2*named <= l.filled, !l.linesUp(fields) && (comment || l.dialect.Separator == ' ' || l.standsApart(i)):
		return 0
	case l.namesAreNumbers(i, fields, p):
		p.fresh += p.values
	case p.misfits == 0 && (p.values > 0 || 2*p.fresh <= p.filled):
		return 0
	case p.misfits == 1 && p.values > 1:
		return 0
	}
	score := 1 + float64(p.fresh)
	if l.linesUp(fields) {
		score += linesUpBonus
	}
	if comment {
		score -= 0.5
	}
	return score
}

// standsApart reports whether an empty line follows record i, as one follows a title.
func (l *Layout) standsApart(i int) bool {
	return i+1 < len(l.sample) && l.sample[i+1].afterBlank && !l.doubleSpaced
}

func (l *Layout) linesUp(fields []string) bool {
	return len(fields) == l.fields || split.Reach(fields) == l.reach
}

// headerFollows reports whether an empty line and a row of names come soon after record i.
func (l *Layout) headerFollows(i int) bool {
	if i > LongestPreface {
		return false
	}
	return slices.ContainsFunc(l.sample[i+1:min(len(l.sample), LongestPreface)], func(r record) bool {
		p := l.profile(r.fields)
		return r.afterBlank && r.line < l.sample[len(l.sample)/2].line+2 && p.misfits > 0 && p.values == 0 && p.fresh >= l.filled
	})
}

// namesAreNumbers recognises a header such as "country, 2019, 2020" or the
// "0, 1, 2" of pandas: a steady climb that the next row does not share.
func (l *Layout) namesAreNumbers(i int, fields []string, p profile) bool {
	if i+1 == len(l.sample) {
		return false
	}
	if i > 0 && !l.sample[i].afterBlank {
		if above := l.profile(l.asHeader(l.sample[i-1])); above.values > 1 || above.misfits > 1 && above.fresh >= l.filled-1 {
			return false
		}
	}
	numbers, next := l.numbersIn(fields), l.numbersIn(l.sample[i+1].fields)
	if l.namesAreYears(i, numbers, p) {
		return true
	}
	if len(numbers) < 2 || !slices.IsSorted(numbers) || len(slices.Compact(slices.Clone(numbers))) < len(numbers) {
		return false
	}
	if areYears(numbers) {
		return !areYears(next)
	}
	// A word that its column has nowhere else, among numbers or a few levels, is a name.
	if p.misfits > 0 || len(numbers) > 2 && p.fresh > 0 && l.kinds[0] == "" && l.seen[0][fields[0]] == 1 && 5*len(l.seen[0]) < len(l.sample) {
		return true
	}
	fromZero := numbers[0] == 0 && numbers[1] == 1 && (len(numbers) > 2 || fields[0] == "") && p.filled == p.values
	return isSteady(numbers) && !isSteady(next) && (len(numbers) > 4 || fromZero)
}

func areYears(values []float64) bool {
	return len(values) > 0 && !slices.ContainsFunc(values, func(v float64) bool { return v < 1800 || v > 2100 || v != math.Trunc(v) })
}

// namesAreYears recognises years in any order above values that are none, and
// a run of years above values that may be of any size.
func (l *Layout) namesAreYears(i int, numbers []float64, p profile) bool {
	if !areYears(numbers) || len(numbers) < p.values || len(numbers) == 1 && p.fresh == 0 {
		return false
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(numbers)))
	isRun := len(numbers) > 1 && len(sorted) == len(numbers) && sorted[len(sorted)-1]-sorted[0] == float64(len(sorted)-1)
	below, alike, near := l.sample[i+1:], 0, 0
	for _, r := range below {
		values := l.numbersIn(r.fields)
		if areYears(values) {
			alike++
		}
		if slices.ContainsFunc(values, func(v float64) bool { return v > sorted[0]/2 && v < 2*sorted[0] }) {
			near++
		}
	}
	return near == 0 || isRun && 2*alike < len(below)
}

func (l *Layout) numbersIn(fields []string) (numbers []float64) {
	for j, field := range fields[:min(len(fields), len(l.kinds))] {
		if value, ok := cell.Plain(field, cell.Point); ok && l.kinds[j] == table.Number {
			numbers = append(numbers, value)
		}
	}
	return numbers
}

func isSteady(values []float64) bool {
	if len(values) < 2 || values[1] <= values[0] {
		return false
	}
	step := values[1] - values[0]
	for i, value := range values[1:] {
		if math.Abs(value-values[i]-step) > 1e-6*step {
			return false
		}
	}
	return true
}

// qualifiesHeader reports whether a row of words belongs under the header
// rather than in its place: it holds units, or numbers with a word attached.
func (l *Layout) qualifiesHeader(fields []string) bool {
	units, cells := 0, 0
	for j, field := range fields[:min(len(fields), len(l.kinds))] {
		if l.kinds[j] == "" || field == "" {
			continue
		}
		if cells++; unitWords.IsName(field) || strings.ContainsAny(field[:1], "([<>~%0123456789") || strings.ContainsAny(field, "/°") {
			units++
		}
	}
	return 2*units > cells
}

// asHeader returns a record's fields as they would stand over the columns:
// without a comment mark, and moved right if the rows start with their names.
func (l *Layout) asHeader(r record) []string {
	fields := slices.Clone(r.fields)
	if rest, ok := strings.CutPrefix(fields[0], "#"); ok {
		if rest == "" && l.dialect.Separator == ' ' && len(fields) > 1 {
			fields = fields[1:]
		} else if rest = strings.TrimSpace(rest); rest != "" && !strings.HasPrefix(rest, "of ") {
			fields[0] = rest
		}
	}
	if len(fields) == l.fields-1 && l.reach == l.fields && !split.IsComment(r.fields[0]) && l.startsWithRowNames() {
		return append([]string{""}, fields...)
	}
	return fields
}

// startsWithRowNames reports whether the first column could name the rows.
func (l *Layout) startsWithRowNames() bool {
	names := map[string]bool{}
	for _, r := range l.sample {
		if len(r.fields) != l.fields {
			continue
		}
		name := r.fields[0]
		if names[name] || strings.ContainsAny(name, ".,") && l.kinds[0] == table.Number && cell.IsNumber(name) {
			return false
		}
		names[name] = true
	}
	// A title above two columns is a header one field short as well.
	return l.fields > 2 || l.kinds[0] == "" && l.kinds[1] != "" || names["1"] && names["2"]
}

func (l *Layout) useHeader(at int) {
	l.header, l.above = l.sample[at], l.sample[:at]
	fields := l.asHeader(l.header)
	l.rowNames = len(fields) > len(l.header.fields)
	p := l.profile(fields)
	l.numericHeader = p.values > p.misfits
	start := l.header.fields[0]
	l.titleLike = l.standsApart(at) || split.IsComment(start) && (strings.Contains(start, " ") || l.dialect.Separator == ' ')
	l.names = fields[:l.widthFor(len(fields), split.Reach(fields))]
	for j, name := range l.names {
		// A second export can leave its own separators on the last name.
		l.names[j] = strings.TrimRight(name, ",;")
	}
	l.firstLine = l.header.line + 1
	for _, r := range l.sample[at+1 : min(len(l.sample), at+3)] {
		if !l.isSubheader(r.fields) {
			break
		}
		l.subheaders, l.firstLine = append(l.subheaders, r), r.line+1
		l.fillNames(r)
	}
	if at > 0 && !l.header.afterBlank && split.CountFilled(l.sample[at-1].fields) > 1 && len(l.sample[at-1].fields) == len(fields) {
		l.fillNames(l.sample[at-1])
	}
}

// isSubheader recognises a row of units, or the second row of a header.
func (l *Layout) isSubheader(fields []string) bool {
	for j, field := range fields[:min(len(fields), len(l.kinds))] {
		if l.kinds[j] == "" && l.seen[j][field] > 1 && table.KindOfCell(field) != "" {
			return false
		}
	}
	p, text := l.profile(fields), strings.Join(fields, "")
	switch {
	case p.values > 0 || split.IsComment(fields[0]):
		return false
	case p.misfits == 0:
		// A dash is the unit of a pure number.
		return strings.Trim(text, "-–") == ""
	default:
		return p.misfits > 1 || l.qualifiesHeader(fields) && !strings.ContainsAny(text, "0123456789")
	}
}

// fillNames takes the names that a header of two rows has only in its other row.
func (l *Layout) fillNames(other record) {
	for j, field := range other.fields[:min(len(other.fields), len(l.names))] {
		if l.names[j] == "" && !l.rowNames && !split.IsEmpty(field) && table.KindOfCell(field) == table.Text {
			l.names[j] = field
		}
	}
}

func countDifferent(fields []string) int {
	return len(slices.Compact(slices.Sorted(slices.Values(fields))))
}

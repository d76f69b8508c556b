package column

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// labelNotes names the columns whose labels became levels, and describes those with too few labels.
type labelNotes struct{ labelled, partlyLabelled []string }

// code is one of a column's distinct values, with its label if it has one.
type code struct {
	// value is what the column holds for it.
	value       float64
	text, label string
}

// applyLabels gives a finished column what its file declares: its label, and
// the names and order of its levels.
func (t *converter) applyLabels(g *collector, declared format.Column) {
	c := g.column
	c.Label = declared.Label
	if c.Kind == table.Category && declared.Order != nil {
		c.Order = orderedLevels(c.Levels, declared.Order)
	}
	if len(declared.ValueLabels) == 0 || c.Kind != table.Number && c.Kind != table.Category {
		return
	}
	codes := t.labelledCodes(c, declared.ValueLabels)
	if c.Kind == table.Category || g.kind != table.Number && len(codes) > 0 && !slices.ContainsFunc(codes, func(c code) bool { return c.label == "" }) {
		if c.Kind == table.Number {
			t.labelled = append(t.labelled, c.Name)
		}
		makeLabelledLevels(c, codes)
		return
	}
	var texts []string
	numbers := map[string]string{}
	for _, code := range codes {
		if code.label != "" {
			text := code.text + " = " + code.label
			texts, numbers[text] = append(texts, text), code.text
		}
	}
	if len(texts) > 0 && g.kind != table.Number {
		t.partlyLabelled = append(t.partlyLabelled, note.Quoted(c.Name)+" has "+note.Names(texts))
	}
	t.doubtNonAnswers(texts, numbers)
}

// labelledCodes returns a column's values in the order of their codes. It
// first makes missing those whose label the user named as missing.
func (t *converter) labelledCodes(c *table.Column, labels map[string]string) []code {
	found, dropped := map[float64]code{}, map[float64]bool{}
	for row, value := range c.Values {
		if _, known := found[value]; !known && !math.IsNaN(value) {
			text := c.Text(row)
			found[value] = code{value, text, labels[text]}
			if labels[text] != "" && t.isUsersMissing(labels[text]) {
				dropped[value] = true
			}
		}
		if dropped[value] {
			c.Values[row] = math.NaN()
		}
	}
	maps.DeleteFunc(found, func(value float64, _ code) bool { return dropped[value] })
	return slices.SortedFunc(maps.Values(found), func(a, b code) int {
		if c.Kind == table.Number {
			return cmp.Compare(a.value, b.value)
		}
		x, _ := cell.Plain(a.text, cell.Point)
		y, _ := cell.Plain(b.text, cell.Point)
		return cmp.Or(cmp.Compare(x, y), cmp.Compare(a.text, b.text))
	})
}

// makeLabelledLevels names each level by its label, or else its code. Codes
// that share a label stay apart.
func makeLabelledLevels(c *table.Column, codes []code) {
	uses := map[string]int{}
	for _, code := range codes {
		uses[cmp.Or(code.label, code.text)]++
	}
	c.Kind, c.Order = table.Category, make([]string, len(codes))
	for i, code := range codes {
		c.Order[i] = cmp.Or(code.label, code.text)
		if code.label != "" && uses[code.label] > 1 {
			for uses[c.Order[i]] > 0 {
				c.Order[i] += " (" + code.text + ")"
			}
			uses[c.Order[i]]++
		}
	}
	c.Levels = slices.Sorted(slices.Values(c.Order))
	levels := make(map[float64]float64, len(codes))
	for i, code := range codes {
		level, _ := slices.BinarySearch(c.Levels, c.Order[i])
		levels[code.value] = float64(level)
	}
	for row, value := range c.Values {
		if !math.IsNaN(value) {
			c.Values[row] = levels[value]
		}
	}
}

// orderedLevels returns the levels in a declared order, or nil if that lacks some of them.
func orderedLevels(levels, declared []string) []string {
	var order []string
	placed := make([]bool, len(levels))
	for _, text := range declared {
		if i, found := slices.BinarySearch(levels, cell.Clean(text)); found && !placed[i] {
			order, placed[i] = append(order, levels[i]), true
		}
	}
	if len(order) < len(levels) {
		return nil
	}
	return order
}

func (t *converter) noteLabels() {
	if len(t.labelled) > 0 {
		t.Note("The value labels of %s were read as categories. To use a column's codes, set it to be a number.", note.Names(t.labelled))
	}
	if len(t.partlyLabelled) > 0 {
		t.Note("Columns with labels for only some of their values were read as numbers: %s.", note.Clauses(t.partlyLabelled))
	}
}

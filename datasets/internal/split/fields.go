package split

import (
	"strings"

	"sandwich/datasets/internal/cell"
)

// IsEmpty also holds for the separators that a second export left behind.
func IsEmpty(field string) bool {
	return field == "" || (field[0] == ',' || field[0] == ';') && strings.Trim(field, ",;") == ""
}

// IsBlank reports whether a record is empty, or a rule drawn across the table.
func IsBlank(fields []string) bool {
	for _, field := range fields {
		if !IsEmpty(field) && (len(field) < 3 || field[1] != '-' && field[1] != '=' || strings.Trim(field, "-=:+ ") != "") {
			return false
		}
	}
	return true
}

// CountFilled counts the fields that are not empty.
func CountFilled(fields []string) (filled int) {
	for _, field := range fields {
		if !IsEmpty(field) {
			filled++
		}
	}
	return filled
}

// Reach counts the fields up to the last that is not empty.
func Reach(fields []string) int {
	n := len(fields)
	for n > 0 && IsEmpty(fields[n-1]) {
		n--
	}
	return n
}

// IsComment reports whether a field starts with a comment mark.
func IsComment(field string) bool {
	return strings.HasPrefix(field, "#") && !cell.Missing(field) || strings.HasPrefix(field, "%") || strings.HasPrefix(field, "//")
}

// UsualWidth returns the most frequent number of fields; of several, the one that occurs last.
func UsualWidth(values []int) (best int) {
	counts := map[int]int{}
	for _, value := range values {
		if counts[value]++; counts[value] >= counts[best] {
			best = value
		}
	}
	return best
}

// ContentLines calls visit on each trimmed line that is neither empty nor a
// comment, until visit returns false.
func ContentLines(text, comment string, visit func(number int, line string) bool) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, comment) && !visit(number, line) {
			return
		}
	}
}

// CountLines counts a last line too, even if it is empty.
func CountLines(text string) int { return strings.Count(text, "\n") + 1 }

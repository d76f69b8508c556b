package split

import (
	"strings"
)

const (
	longestAlignedLine = 2000
	longestTitle       = 10
)

func (s *Scanner) cutAligned() {
	var line string
	line, s.rest, _ = strings.Cut(s.rest, "\n")
	cuts, start, position := s.dialect.Cuts, 0, 0
	for at := range line {
		if len(cuts) > 0 && position == cuts[0] {
			s.Fields = append(s.Fields, strings.TrimSpace(line[start:at]))
			cuts, start = cuts[1:], at
		}
		position++
	}
	s.Fields = append(s.Fields, strings.TrimSpace(line[start:]))
	for range cuts {
		s.Fields = append(s.Fields, "")
	}
}

// FindCuts locates the fields of a table that is aligned with spaces, by the
// gutters that run down all its lines. It returns nil if there are none.
func FindCuts(text string) []int {
	var used [longestAlignedLine]int
	var header []rune
	lines := 0
	for line := range strings.Lines(mainParagraph(text)) {
		if len(line) > longestAlignedLine || strings.Contains(line, "\t") {
			return nil
		}
		if strings.HasPrefix(line, "#") || strings.Trim(line, " -=\n") == "" {
			continue
		}
		if lines++; lines == 1 {
			header = []rune(line)
		}
		position := 0
		for _, r := range line {
			if r != ' ' && r != '\n' {
				used[position]++
			}
			position++
		}
	}
	type band struct{ start, end, lines int }
	var bands []band
	for position, count := range used {
		if count == 0 {
			continue
		}
		if position == 0 || used[position-1] == 0 {
			bands = append(bands, band{start: position})
		}
		last := &bands[len(bands)-1]
		last.end, last.lines = position+1, max(last.lines, count)
	}
	named := func(b band) bool {
		return strings.TrimSpace(string(header[min(b.start, len(header)):min(b.end, len(header))])) != ""
	}
	var cuts []int
	for i := 1; i < len(bands); i++ {
		// A single space may be the one inside "New York" or "Sepal length".
		left, right := bands[i-1], bands[i]
		if right.start-left.end > 1 || named(right) && min(left.lines, right.lines) > 1 {
			cuts = append(cuts, left.end)
		}
	}
	return cuts
}

// mainParagraph leaves out a title and notes that empty lines set apart.
func mainParagraph(text string) string {
	longest, passed := "", 0
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		if len(paragraph) > len(longest) {
			longest = paragraph
		}
		if passed++; passed > longestTitle {
			return text
		}
	}
	return longest
}

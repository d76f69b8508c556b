package charset

import (
	"bytes"
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"sandwich/datasets/internal/cell"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

const (
	// The guess rests on this many different fields, and bytes of each.
	sampledFields, sampledBytes = 400, 200
	// closeCall is the gap in log probability under which a rival is shown to the user.
	closeCall = 6
	// commonByte is the least log probability a byte that only the commonest East Asian characters reach.
	commonByte = -3.6
	// A preview has this many fields, and characters in all.
	previewFields, previewLength = 4, 60
)

// candidate is a code page's reading of the sample.
type candidate struct {
	codePage
	fields []string
	score  float64
}

// guessCodePage decodes bytes that are not UTF-8 by the code page that makes
// the likeliest words of them. Where most accents are good UTF-8, as in a file
// edited on two systems, those are kept.
func (t *Text) guessCodePage() {
	// Part of a word can be good UTF-8 by chance, so only whole words count.
	good, bad, seen := 0, 0, map[string]bool{}
	var sample []string
	for at, word := range foreignWords(t.Bytes) {
		if utf8.Valid(word) {
			good += len(word)
		} else if bad += len(word); t.DoubtfulLine == 0 {
			t.DoubtfulLine = 1 + bytes.Count(t.Bytes[:at], []byte{'\n'})
		}
		// A word that stands in every row says no more than it does once.
		if word = word[:min(len(word), sampledBytes)]; len(sample) < sampledFields && !seen[string(word)] {
			seen[string(word)], sample = true, append(sample, string(word))
		}
	}
	t.Guessed = true
	ranked := rank(sample)
	best := ranked[0]
	// So can a whole word of one East Asian character.
	if good >= bad && (!best.twoByte || best.score-best.prior < commonByte*float64(len(strings.Join(sample, "")))) {
		t.Bytes = mendUTF8(t.Bytes, bad)
		return
	}
	t.Encoding = best.name
	t.Bytes, _ = best.encoding.NewDecoder().Bytes(t.Bytes) // Bytes that mean nothing become U+FFFD.
	for i, c := range ranked {
		isNew := !slices.ContainsFunc(ranked[:i], func(better candidate) bool { return slices.Equal(better.fields, c.fields) })
		if isNew && c.score > best.score-closeCall {
			t.Candidates = append(t.Candidates, table.EncodingCandidate{Encoding: c.name, Preview: c.preview(ranked[:max(i, 2)])})
		}
	}
	if len(t.Candidates) == 1 {
		t.Candidates = nil
	}
}

// preview shows the fields that a rival reads otherwise.
func (c candidate) preview(rivals []candidate) string {
	var shown []string
	for j, field := range c.fields {
		if len(shown) < previewFields && slices.ContainsFunc(rivals, func(rival candidate) bool { return rival.fields[j] != field }) {
			shown = append(shown, field)
		}
	}
	if shown == nil {
		shown = c.fields[:min(len(c.fields), previewFields)]
	}
	return note.Shortened(cell.Clean(strings.Join(shown, ", ")), previewLength)
}

// mendUTF8 reads the bytes that are not UTF-8 as Windows-1252.
func mendUTF8(data []byte, bad int) []byte {
	out := make([]byte, 0, len(data)+2*bad)
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[at])
		}
		out, at = utf8.AppendRune(out, r), at+size
	}
	return out
}

// foreignWords yields the words that are not ASCII, with their positions.
// It cuts only at bytes that are never the second of a character.
func foreignWords(data []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for start, end := 0, 0; start < len(data); start = end + 1 {
			high := false
			for end = start; end < len(data) && (data[end] >= '@' || data[end] == '\''); end++ {
				high = high || data[end] >= utf8.RuneSelf
			}
			if high && !yield(start, data[start:end]) {
				return
			}
		}
	}
}

func rank(sample []string) []candidate {
	ranked := make([]candidate, len(codePages))
	for i, page := range codePages {
		c, decoder := candidate{codePage: page, score: math.Inf(-1)}, page.encoding.NewDecoder()
		for _, field := range sample {
			text, _ := decoder.String(field)
			c.fields = append(c.fields, text)
		}
		for _, language := range page.languages {
			c.score = max(c.score, page.prior+logProbability(c.fields, language))
		}
		ranked[i] = c
	}
	slices.SortStableFunc(ranked, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	return ranked
}

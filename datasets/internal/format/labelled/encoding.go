package labelled

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"sandwich/datasets/internal/charset"
	"sandwich/datasets/internal/format"
)

// sampleSize is more than enough text to judge an encoding by.
const sampleSize = 64 << 10

// chooseEncoding takes the user's encoding, or the file's, or else guesses.
func (l File) chooseEncoding(file *format.File) (func(string) string, error) {
	declared := strings.ToLower(l.Encoding)
	if number, err := strconv.Atoi(strings.TrimPrefix(declared, "cp")); err == nil {
		declared = charset.OfCodePage(number)
	} else if _, err := charset.FieldDecoder(declared); err != nil {
		declared = ""
	}
	name := cmp.Or(strings.ToLower(strings.TrimSpace(file.Options.Encoding)), declared)
	// An old file that a new program saved again claims UTF-8, but keeps its bytes.
	if file.Options.Encoding == "" && (declared == "" || declared == "utf-8") {
		guess, err := charset.Decode(l.sample(declared == "utf-8"), "")
		if err != nil {
			return nil, err
		}
		name = guess.Encoding
		file.NoteEncoding(guess)
	}
	file.Reading.Encoding = name
	return charset.FieldDecoder(name)
}

// sample returns texts that are not ASCII, one a line. Where UTF-8 is expected,
// it drops a last letter that the width of a field cut in two.
func (l File) sample(expectUTF8 bool) []byte {
	var sample []byte
	add := func(text string) {
		if len(sample) >= sampleSize || charset.IsASCII(text) {
			return
		}
		for cut := max(len(text)-utf8.UTFMax+1, 0); expectUTF8 && cut < len(text); cut++ {
			if !utf8.FullRuneInString(text[cut:]) {
				text = text[:cut]
			}
		}
		sample = append(append(sample, text...), '\n')
	}
	seen := map[*Labels]bool{nil: true}
	for _, v := range l.Variables {
		add(v.Name)
		add(v.Label)
		if !seen[v.Labels] {
			seen[v.Labels] = true
			for _, label := range slices.Sorted(maps.Values(*v.Labels)) {
				add(label)
			}
		}
	}
	if slices.ContainsFunc(l.Variables, func(v *Variable) bool { return v.IsText }) {
		// The scan that reads the rows reports what is wrong with them.
		_ = l.scanWithinLimit(func(values []Value) bool {
			for j := range values {
				add(string(values[j].Text))
			}
			return len(sample) < sampleSize
		})
	}
	return sample
}

// Package charset turns the bytes of a text file into UTF-8 with LF line ends.
package charset

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode/utf32"

	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// Text is a decoded file.
type Text struct {
	Bytes    []byte
	Encoding string
	// Guessed reports that nothing in the file proved the encoding.
	Guessed bool
	// DoubtfulLine is the first line with bytes that were not UTF-8, or 0.
	DoubtfulLine int
	// Candidates lists the likeliest encodings, best first, if the guess was close.
	Candidates []table.EncodingCandidate
}

const utf8Mark = "\xef\xbb\xbf"

// The 32-bit marks come first, because one begins with a 16-bit mark.
var byteOrderMarks = []struct{ mark, encoding string }{
	{"\xff\xfe\x00\x00", "utf-32le"}, {"\x00\x00\xfe\xff", "utf-32be"},
	{"\xff\xfe", "utf-16le"}, {"\xfe\xff", "utf-16be"},
}

// Decode converts data, which it may overwrite. An empty name means detect.
func Decode(data []byte, name string) (Text, error) {
	text := Text{Encoding: strings.ToLower(strings.TrimSpace(name))}
	if text.Encoding == "" || text.Encoding == "utf-16" {
		wide, guessed := wideEncoding(data)
		if wide != "" {
			text.Encoding, text.Guessed = wide, guessed
		}
	}
	if text.Encoding != "" {
		decoder, err := lookUp(text.Encoding)
		if err == nil {
			data, err = decoder.NewDecoder().Bytes(data)
		}
		if err != nil {
			return Text{}, fault.Setting("encoding", "The encoding %q is not known. Try utf-8, utf-16le, windows-1252, windows-1251, gbk or shift_jis.", name)
		}
	}
	for bytes.HasPrefix(data, []byte(utf8Mark)) {
		data = data[len(utf8Mark):]
	}
	// DOS ended files with Ctrl-Z, and some exports pad them with NULs.
	text.Bytes = unifyLineEnds(bytes.TrimRight(data, "\x00\x1a"))
	if text.Encoding == "" {
		text.Encoding = "utf-8"
		if !utf8.Valid(text.Bytes) {
			text.guessCodePage()
		}
	}
	return text, nil
}

func lookUp(name string) (encoding.Encoding, error) {
	switch name {
	case "utf-32le":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), nil
	case "utf-32be":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), nil
	case "latin-1":
		name = "latin1"
	case "cp932":
		name = "shift_jis"
	case "cp936":
		name = "gbk"
	case "cp949":
		name = "euc-kr"
	}
	return htmlindex.Get(name)
}

// wideEncoding recognises UTF-16 and UTF-32 by their marks, and unmarked
// UTF-16 by the NUL beside every digit and separator.
func wideEncoding(data []byte) (name string, guessed bool) {
	for _, known := range byteOrderMarks {
		if bytes.HasPrefix(data, []byte(known.mark)) {
			return known.encoding, false
		}
	}
	head := data[:min(len(data), 4096)]
	var nuls [2]int
	for i, c := range head {
		if c == 0 {
			nuls[i%2]++
		}
	}
	for parity, name := range []string{"utf-16be", "utf-16le"} {
		if nuls[parity] > len(head)/5 && nuls[parity] > 10*nuls[1-parity] {
			return name, true
		}
	}
	return "", false
}

func unifyLineEnds(data []byte) []byte {
	out := data[:0]
	for {
		before, after, found := bytes.Cut(data, []byte{'\r'})
		if !found && len(out) == 0 {
			return data
		}
		if out = append(out, before...); !found {
			return out
		}
		// CR CR LF, from CRLF written in text mode on Windows, is one line end.
		if !bytes.HasPrefix(after, []byte("\n")) && !bytes.HasPrefix(after, []byte("\r\n")) {
			out = append(out, '\n')
		}
		data = after
	}
}

// IsBinary reports whether decoded data has too many control characters to be text.
func IsBinary(data []byte) bool {
	head := data[:min(len(data), 8192)]
	controls := 0
	for i, c := range head {
		padding := c == 0 && i > 0 && head[i-1] == 0
		if c < ' ' && c != '\t' && c != '\n' && c != '\x1b' && !padding {
			controls++
		}
	}
	return controls > 4 && controls > len(head)/25
}

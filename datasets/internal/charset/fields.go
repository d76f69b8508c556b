package charset

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// OfCodePage names the encoding that Windows knows by a number, or returns "".
func OfCodePage(number int) string {
	switch {
	case number == 874, number >= 1250 && number <= 1258:
		return "windows-" + strconv.Itoa(number)
	case number >= 28591 && number <= 28606:
		return "iso-8859-" + strconv.Itoa(number-28590)
	}
	return map[int]string{
		866: "ibm866", 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 10000: "macintosh", 20866: "koi8-r",
		32768: "macintosh", 32769: "windows-1252", 51932: "euc-jp", 51949: "euc-kr", 54936: "gb18030", 65001: "utf-8",
	}[number]
}

// IsASCII reports whether text is the same in every code page.
func IsASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// FieldDecoder returns a function that turns one field of a binary file into UTF-8.
func FieldDecoder(name string) (func(string) string, error) {
	if _, err := Decode(nil, name); err != nil {
		return nil, err
	}
	encoding, err := lookUp(strings.ToLower(strings.TrimSpace(name)))
	if err != nil {
		return nil, err
	}
	decoder := encoding.NewDecoder()
	return func(field string) string {
		if IsASCII(field) {
			return field
		}
		// Bytes that mean nothing become U+FFFD, so there is no error. At the
		// end they are a letter that the field's width cut in two.
		text, _ := decoder.String(field)
		return strings.TrimRight(text, "\ufffd")
	}, nil
}

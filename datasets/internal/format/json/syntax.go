package json

import (
	"bytes"
	"encoding/json"
	"errors"
	"regexp"

	"github.com/tidwall/gjson"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// maxJSONDepth is far more than any table needs, and bounds the parsers' recursion.
const maxJSONDepth = 32

// jsonStart tells JSON from a header such as "[id],[name]".
var jsonStart = regexp.MustCompile(`^[\s\x1e]*(?://.*\n\s*)*(?:\{\s*(?:["'}]|$)|\[\s*(?:[\[\]{"]|$|-?[\d.]+\s*,))`)

func matches(file *format.File) bool { return jsonStart.Match(file.Bytes[:min(len(file.Bytes), 4096)]) }

// pythonValues are what Python writes but JSON lacks, with stand-ins of the same length.
var pythonValues = [][2]string{{"NaN", `"?"`}, {"Infinity", `"Inf"   `}, {"-Infinity", `"-Inf"   `}}

// valueBytes is the memory of a top-level value: its gjson.Result, and its end.
const valueBytes = 100

// parseJSON checks a file's bytes, which it may overwrite, and returns them with their
// top-level values: one for a JSON file, and many for JSON Lines.
func parseJSON(file *format.File) (string, []gjson.Result, error) {
	data := file.Bytes
	ends, err := findJSONEnds(data)
	if err == nil {
		err = file.Reserve(valueBytes * len(ends))
	}
	if err != nil {
		return "", nil, err
	}
	text, start := string(data), 0
	values := make([]gjson.Result, len(ends))
	for i, end := range ends {
		start = end - len(bytes.TrimLeft(data[start:end], " \t\n,"))
		if !gjson.Valid(text[start:end]) {
			return "", nil, explainJSON(data, start, end)
		}
		values[i] = gjson.Result{Type: gjson.JSON, Raw: text[start:end], Index: start}
		start = end
	}
	return text, values, nil
}

// findJSONEnds returns where each top-level value ends, going by brackets alone.
func findJSONEnds(data []byte) (ends []int, err error) {
	depth, last := 0, 0
	for at := 0; at < len(data) && err == nil; at++ {
		switch data[at] {
		case '"':
			for at++; at < len(data) && data[at] != '"'; at++ {
				if data[at] == '\\' {
					at++
				}
			}
		case '\x1e':
			// RFC 8142 puts this record separator before each text of a sequence.
			data[at] = ' '
		case '/':
			// JSON has no comments, but people write them.
			if bytes.HasPrefix(data[at:], []byte("//")) {
				for ; at < len(data) && data[at] != '\n'; at++ {
					data[at] = ' '
				}
			}
		case '{', '[':
			if depth++; depth > maxJSONDepth {
				err = fault.New(fault.TooLarge, "Line %d nests JSON deeper than the limit of %d levels.", lineAt(data, at), maxJSONDepth)
			}
		case '}', ']':
			if depth--; depth <= 0 {
				last = at + 1
				ends = append(ends, last)
				err = table.CheckSize(len(ends), 1)
			}
		case 'N', 'I', '-':
			for _, value := range pythonValues {
				if bytes.HasPrefix(data[at:], []byte(value[0])) {
					at += copy(data[at:], value[1]) - 1
					break
				}
			}
		}
	}
	if len(bytes.Trim(data[last:], " \t\n,")) > 0 {
		ends = append(ends, len(data))
	}
	return ends, err
}

// explainJSON asks the standard library, which is slower but says where and why.
func explainJSON(data []byte, start, end int) error {
	err := json.Unmarshal(data[start:end], &struct{}{})
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		start += max(0, int(syntax.Offset)-1)
	}
	column := start - bytes.LastIndexByte(data[:start], '\n')
	return fault.New(fault.Invalid, "The JSON is damaged at line %d, column %d: %v.", lineAt(data, start), column, err)
}

func lineAt(data []byte, at int) int { return 1 + bytes.Count(data[:at], []byte{'\n'}) }

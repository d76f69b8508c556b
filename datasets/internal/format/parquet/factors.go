package parquet

import (
	"encoding/base64"

	meta "github.com/parquet-go/parquet-go/format"

	"sandwich/datasets/internal/format/raw"
)

// Parquet has no type for a factor. R, pandas and Polars mark theirs in an
// Arrow schema, a FlatBuffer that they store beside Parquet's own.

// The fields of Arrow's tables that lead to a factor.
const (
	messageHeader   = 2
	schemaFields    = 1
	fieldName       = 0
	fieldDictionary = 4
	dictionaryOrder = 2
)

// findFactors maps the name of each factor to whether it is ordered. A schema
// that cannot be read costs no values, so it only gives no factors.
func findFactors(pairs []meta.KeyValue) map[string]bool {
	var b flatBuffer
	for _, pair := range pairs {
		if pair.Key == "ARROW:schema" {
			b, _ = base64.StdEncoding.DecodeString(pair.Value)
		}
	}
	message := raw.Cursor{Rest: b}
	message.Accept("\xff\xff\xff\xff")
	b = message.Take(message.Uint(4))
	factors := map[string]bool{}
	fields := b.follow(b.field(b.follow(b.field(b.follow(0), messageHeader)), schemaFields))
	for i, named := 0, 0; i < min(b.uint(fields, 4), len(b)/4) && named <= len(b); i++ {
		field := b.follow(fields + 4 + 4*i)
		if dictionary := b.follow(b.field(field, fieldDictionary)); dictionary != absent {
			name := b.from(b.follow(b.field(field, fieldName)))
			text := name.Take(name.Uint(4))
			factors[string(text)], named = b.uint(b.field(dictionary, dictionaryOrder), 1) != 0, named+len(text)
		}
	}
	return factors
}

// flatBuffer is read by positions. Whatever lies outside it reads as 0.
type flatBuffer []byte

const absent = -1

func (b flatBuffer) from(at int) *raw.Cursor {
	c := &raw.Cursor{Rest: b}
	c.Take(at)
	return c
}

func (b flatBuffer) uint(at, size int) int { return b.from(at).Uint(size) }

// follow returns the position that the offset at a position points to.
func (b flatBuffer) follow(at int) int {
	if offset := b.uint(at, 4); offset != 0 {
		return at + offset
	}
	return absent
}

// field returns the position of a field of the table at a position.
func (b flatBuffer) field(table, index int) int {
	layout, entry := table-b.from(table).Int(4), 4+2*index
	if offset := b.uint(layout+entry, 2); entry < b.uint(layout, 2) && offset != 0 {
		return table + offset
	}
	return absent
}

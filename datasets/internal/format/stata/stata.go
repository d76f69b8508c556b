// Package stata reads Stata's .dta files, from Stata 7 on.
package stata

import (
	"bytes"
	"math"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/labelled"
	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/table"
)

// Format is known by its first bytes.
var Format = format.Format{Matches: matches, Open: open}

// The releases of the file format at which something changed.
const (
	stata7     = 110 // which R's foreign package still writes
	stata7SE   = 111 // types have numbers, not letters
	stata8     = 113 // .a to .z
	stata10    = 114 // longer display formats
	stata12    = 115
	stata13    = 117 // tags around the parts, and long strings
	stata14    = 118 // UTF-8
	stata15MP  = 119 // over 32,767 variables
	stata18MP  = 121
	openingTag = "<stata_dta>"
)

func matches(f *format.File) bool {
	b := f.Bytes
	return bytes.HasPrefix(b, []byte(openingTag)) || len(b) >= 4 && b[0] >= stata7 && b[0] <= stata12 && (b[1] == 1 || b[1] == 2) && b[2] == 1
}

// The storage types, as numbered since Stata 13. Those up to longestFixed are strings of that width.
const (
	longestFixed = 2045
	longString   = 32768
	aliasType    = 65525
	doubleType   = 65526
	floatType    = 65527
	longType     = 65528
	intType      = 65529
	byteType     = 65530
)

type variable struct {
	labelled.Variable
	storage, width int
	labelsName     string
}

// longStringKey is the variable and the row at which a long string first occurs.
type longStringKey struct{ variable, row uint64 }

type file struct {
	release, rows int
	variables     []variable
	data          raw.Cursor
	longStrings   map[longStringKey][]byte
	// keySplit is how many of a key's 8 bytes give the variable.
	keySplit int
}

func open(f *format.File) (format.Source, error) {
	f.Reading.Format = "stata"
	d, c := &file{}, &raw.Cursor{Rest: f.Bytes}
	columns := d.readHeader(c)
	if err := table.CheckSize(d.rows, columns); err != nil {
		return format.Source{}, err
	}
	d.readVariables(c, columns)
	d.readData(c)
	labels := d.readValueLabels(c)
	if c.Err != nil {
		return format.Source{}, raw.Damaged("Stata file", c.Err)
	}
	d.chooseKeySplit()
	set := labelled.File{Rows: d.rows, Scan: d.scan}
	if d.release >= stata14 {
		set.Encoding = "utf-8"
	}
	for j := range d.variables {
		v := &d.variables[j]
		if set.Variables = append(set.Variables, &v.Variable); !v.IsText {
			v.Labels = labels[v.labelsName]
		}
	}
	return set.Open(f)
}

// chooseKeySplit allows for ReadStat, which writes haven's files, and splits
// the keys of wide files as it does the others.
func (d *file) chooseKeySplit() {
	if d.keySplit = 3; !d.isWide() || d.scan(func([]labelled.Value) bool { return true }) != nil {
		d.keySplit = d.since(stata14, 2, 4)
	}
}

func (d *file) scan(visit func([]labelled.Value) bool) error {
	c, values := d.data, make([]labelled.Value, len(d.variables))
	for range d.rows {
		for j := range d.variables {
			if values[j] = d.readValue(&c, &d.variables[j]); c.Err != nil {
				return raw.Damaged("Stata file", c.Err)
			}
		}
		if !visit(values) {
			break
		}
	}
	return nil
}

// The largest values of each type mean missing: first the plain ".", and then .a to .z at even steps.
const (
	missingTags                      = 26
	floatMissing, floatMissingStep   = 0x7f000000, 1 << 11
	doubleMissing, doubleMissingStep = 0x7fe0000000000000, 1 << 40
)

func (d *file) readValue(c *raw.Cursor, v *variable) labelled.Value {
	switch v.storage {
	case byteType, intType, longType:
		return d.integer(c.Int(v.width), v.width)
	case floatType:
		bits := c.Int(4)
		if bits >= floatMissing {
			return missing((bits - floatMissing) / floatMissingStep)
		}
		return labelled.Value{Number: float64(math.Float32frombits(uint32(bits)))}
	case doubleType:
		bits := int64(c.Bits(8))
		if bits >= doubleMissing {
			return missing(int((bits - doubleMissing) / doubleMissingStep))
		}
		return labelled.Value{Number: math.Float64frombits(uint64(bits))}
	case longString:
		key := longStringKey{c.Bits(d.keySplit), c.Bits(8 - d.keySplit)}
		text, found := d.longStrings[key]
		if !found && key != (longStringKey{}) {
			c.Fail("a long string is absent")
		}
		return labelled.Value{Text: text}
	}
	return labelled.Value{Text: raw.UpToNUL(c.Take(v.width))}
}

func (d *file) integer(value, size int) labelled.Value {
	if first := 1<<(8*size-1) - 1 - d.since(stata8, missingTags, 0); value >= first {
		return missing(value - first)
	}
	return labelled.Value{Number: float64(value)}
}

func missing(tag int) labelled.Value {
	if tag < 1 || tag > missingTags {
		return labelled.Value{Number: math.NaN()}
	}
	return labelled.Value{Number: math.NaN(), Tag: "." + string(rune('a'+tag-1))}
}

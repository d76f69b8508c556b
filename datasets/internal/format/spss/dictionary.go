package spss

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"sandwich/datasets/internal/charset"
	"sandwich/datasets/internal/format/labelled"
	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/table"
)

// The types of record in a dictionary.
const (
	variableRecord  = 2
	labelsRecord    = 3
	labelledRecord  = 4
	documentRecord  = 6
	extensionRecord = 7
	endRecord       = 999
)

// The extension records that bear on the values.
const (
	machineIntegers   = 3
	machineFloats     = 4
	longNames         = 13
	veryLongStrings   = 14
	encodingName      = 20
	longStringLabels  = 21
	longStringMissing = 22
)

const (
	// slotSize is the unit of a case: a number, or 8 bytes of a string.
	slotSize = 8
	// A very long string is stored as one variable for each segmentStep bytes
	// of its width, though each of those holds segmentSize.
	segmentStep, segmentSize = 252, 255
	// mostSegments bounds a dictionary before its segments can be joined and
	// counted: each column may be a string of 32,767 bytes.
	mostSegments = table.MaxColumns * (math.MaxInt16/segmentStep + 1)
)

type variable struct {
	labelled.Variable
	// offset and width place it in a case, in bytes. A number's width is 0.
	offset, width int
}

type dictionary struct {
	variables []*variable
	// atSlot finds a variable by its first slot, counted from 1.
	atSlot        map[int]*variable
	slots         int
	encoding      string
	systemMissing float64
}

func readDictionary(c *raw.Cursor) (*dictionary, error) {
	d := &dictionary{atSlot: map[int]*variable{}, systemMissing: -math.MaxFloat64}
	extensions := map[int][]byte{}
	for record := c.Int(4); record != endRecord && c.Err == nil; record = c.Int(4) {
		switch record {
		case variableRecord:
			if d.readVariable(c); len(d.variables) > mostSegments {
				return nil, table.CheckSize(0, len(d.variables))
			}
		case labelsRecord:
			d.readLabels(c)
		case documentRecord:
			const lineSize = 80
			c.Take(lineSize * c.Int(4))
		case extensionRecord:
			if subtype, size, count := c.Uint(4), c.Int(4), c.Int(4); c.Holds(count, size) {
				// The unknown ones share an entry.
				extensions[min(subtype, longStringMissing+1)] = c.Take(count * size)
			}
		default:
			c.Fail("its dictionary has a record of the unknown type %d", record)
		}
	}
	c.Take(4)
	if c.Err == nil {
		d.extend(c, extensions)
	}
	return d, c.Err
}

func (d *dictionary) readVariable(c *raw.Cursor) {
	width, hasLabel, missing, display := c.Int(4), c.Int(4), c.Int(4), c.Uint(4)
	c.Take(4)
	v := &variable{offset: slotSize * d.slots, width: width}
	v.Name, v.IsText = string(trimmed(c.Take(8))), width != 0
	if hasLabel != 0 {
		size := c.Int(4)
		v.Label = string(trimmed(c.Take(size)))
		c.Take(-size & 3)
	}
	const continuation = -1
	if width < continuation || width > segmentSize || missing < -3 || missing > 3 {
		c.Fail("a variable has an impossible width or count of missing values")
		return
	}
	// A count of −2 is a range, and −3 a range and one value.
	if missing < 0 {
		v.MissingRange, missing = []float64{c.Float(), c.Float()}, -missing-2
	}
	for range missing {
		v.Missing = append(v.Missing, v.code(c.Part(slotSize)))
	}
	if !v.IsText {
		v.Date = dateWriter(display >> 16 & 0xff)
	}
	if d.slots++; width != continuation {
		d.variables, d.atSlot[d.slots] = append(d.variables, v), v
	}
}

// code reads a value that the dictionary names.
func (v *variable) code(field *raw.Cursor) string {
	if v.IsText {
		return string(trimmed(field.Rest))
	}
	return raw.Number(field.Float(), 64)
}

func trimmed(text []byte) []byte { return bytes.TrimRight(text, " \x00") }

// dateWriter returns nil unless the display format is of a date or a time of day.
// Durations stay numbers of seconds.
func dateWriter(display int) func(float64) string {
	const since1582 = 141_428 * raw.SecondsADay // from 14 October 1582 to 1970
	switch display {
	case 20, 23, 24, 28, 29, 30, 38, 39: // DATE, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE
		return func(seconds float64) string { return raw.Date(seconds - since1582) }
	case 22, 41: // DATETIME, YMDHMS
		return func(seconds float64) string { return raw.DateTime(seconds - since1582) }
	case 21: // TIME
		return raw.Clock
	}
	return nil
}

// readLabels reads value labels and the list of their variables. That list
// comes second, but alone says whether the values are numbers.
func (d *dictionary) readLabels(c *raw.Cursor) {
	count, entries := c.Int(4), *c
	next := func(c *raw.Cursor) (value *raw.Cursor, label []byte) {
		value, label = c.Part(slotSize), c.Take(c.Uint(1))
		c.Take(-(len(label) + 1) & 7)
		return value, label
	}
	for i := 0; i < count && c.Err == nil; i++ {
		next(c)
	}
	if c.Int(4) != labelledRecord {
		c.Fail("some value labels belong to no variable")
	}
	var labels *labelled.Labels
	for left := c.Int(4); left > 0 && c.Err == nil; left-- {
		v := d.atSlot[c.Int(4)]
		if v == nil {
			continue
		}
		if labels == nil {
			labels = &labelled.Labels{}
			for range count {
				value, label := next(&entries)
				(*labels)[v.code(value)] = string(trimmed(label))
			}
		}
		v.Labels = labels
	}
}

// extend applies the extension records. They may come in any order, but some
// use the short names and some the long.
func (d *dictionary) extend(c *raw.Cursor, records map[int][]byte) {
	record := func(subtype int) *raw.Cursor { return &raw.Cursor{Rest: records[subtype], BigEndian: c.BigEndian} }
	machine := record(machineIntegers)
	machine.Take(4 * 4)
	if floats := machine.Int(4); floats > 1 {
		c.Fail("its numbers are those of an IBM mainframe or a VAX")
	}
	machine.Take(2 * 4)
	if d.encoding = string(trimmed(records[encodingName])); d.encoding == "" {
		d.encoding = charset.OfCodePage(machine.Int(4))
	}
	if floats := record(machineFloats); len(floats.Rest) >= slotSize {
		d.systemMissing = floats.Float()
	}
	d.joinSegments(c, pairs(records[veryLongStrings]))
	names, named := pairs(records[longNames]), map[string]*variable{}
	for _, v := range d.variables {
		named[strings.ToUpper(v.Name)] = v
		if long := names[v.Name]; long != "" {
			v.Name, named[strings.ToUpper(long)] = long, v
		}
	}
	eachString := func(r *raw.Cursor, read func(*raw.Cursor, *variable)) {
		for len(r.Rest) > 0 {
			v := named[strings.ToUpper(string(r.Take(r.Int(4))))]
			if v == nil {
				v = &variable{}
			}
			read(r, v)
		}
		if r.Err != nil {
			c.Fail("the labels or missing values of a long string are cut short")
		}
	}
	eachString(record(longStringLabels), readLongStringLabels)
	eachString(record(longStringMissing), readLongStringMissing)
}

func readLongStringLabels(c *raw.Cursor, v *variable) {
	c.Take(4)
	labels := labelled.Labels{}
	for left := c.Int(4); left > 0 && c.Err == nil; left-- {
		value, label := c.Take(c.Int(4)), c.Take(c.Int(4))
		labels[string(trimmed(value))] = string(trimmed(label))
	}
	v.Labels = &labels
}

func readLongStringMissing(c *raw.Cursor, v *variable) {
	v.Missing = nil
	count, size := c.Uint(1), c.Int(4)
	for i := range count {
		// Old versions of PSPP repeat the size before each value.
		if again := *c; i > 0 && again.Int(4) == size {
			c.Take(4)
		}
		v.Missing = append(v.Missing, string(trimmed(c.Take(size))))
	}
}

// pairs reads KEY=VALUE entries with tabs between them.
func pairs(record []byte) map[string]string {
	values := map[string]string{}
	for entry := range strings.SplitSeq(string(record), "\t") {
		if key, value, found := strings.Cut(entry, "="); found && len(values) < mostSegments {
			values[key] = strings.TrimRight(value, "\x00")
		}
	}
	return values
}

// joinSegments makes one variable of each very long string.
func (d *dictionary) joinSegments(c *raw.Cursor, widths map[string]string) {
	var joined []*variable
	for i := 0; i < len(d.variables); i++ {
		v := d.variables[i]
		if width, err := strconv.ParseUint(widths[v.Name], 10, 16); err == nil && v.width == segmentSize && width > segmentSize {
			v.width = int(width)
			i += (v.width - 1) / segmentStep
		}
		// Each full segment is followed by a byte of padding.
		if end := v.offset + max(v.width+(v.width-1)/segmentSize, slotSize); end > slotSize*d.slots {
			c.Fail("a string is wider than the room for it")
		}
		joined = append(joined, v)
	}
	d.variables = joined
}

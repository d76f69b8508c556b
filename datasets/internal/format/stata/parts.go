package stata

import (
	"cmp"
	"strconv"
	"strings"

	"sandwich/datasets/internal/format/labelled"
	"sandwich/datasets/internal/format/raw"
)

// since returns a size that changed at a release.
func (d *file) since(release, now, before int) int {
	if d.release >= release {
		return now
	}
	return before
}

func (d *file) isWide() bool  { return d.release == stata15MP || d.release == stata18MP }
func (d *file) nameSize() int { return d.since(stata14, 129, 33) }

// expect passes over tags. Files from before Stata 13 have the same parts without them.
func (d *file) expect(c *raw.Cursor, tags string) {
	if d.release >= stata13 && !c.Accept(tags) && c.Holds(len(tags), 1) {
		c.Fail("%s is not where it should be", tags)
	}
}

// readHeader returns the number of variables.
func (d *file) readHeader(c *raw.Cursor) (columns int) {
	if !c.Accept(openingTag + "<header><release>") {
		if d.release, c.BigEndian = c.Uint(1), c.Uint(1) == 1; d.release < stata7 {
			c.Fail("its header is incomplete")
		}
		c.Take(2)
		columns, d.rows = c.Uint(2), c.Uint(4)
		c.Take(81 + 18) // title and time
		return columns
	}
	if d.release, _ = strconv.Atoi(string(c.Take(3))); d.release < stata13 || d.release > stata18MP {
		c.Fail("its format, %d, is not one that Sandwich knows", d.release)
	}
	d.expect(c, "</release><byteorder>")
	c.BigEndian = string(c.Take(3)) == "MSF"
	d.expect(c, "</byteorder><K>")
	columns = c.Uint(d.indexSize())
	d.expect(c, "</K><N>")
	d.rows = c.Uint(d.since(stata14, 8, 4))
	d.expect(c, "</N><label>")
	c.Take(c.Uint(d.since(stata14, 2, 1)))
	d.expect(c, "</label><timestamp>")
	c.Take(c.Uint(1))
	d.expect(c, "</timestamp></header><map>")
	c.Take(14 * 8) // where the parts are, which some writers get wrong
	d.expect(c, "</map>")
	return columns
}

// indexSize is the size of a count of variables.
func (d *file) indexSize() int {
	if d.isWide() {
		return 4
	}
	return 2
}

func (d *file) readVariables(c *raw.Cursor, columns int) {
	d.variables = make([]variable, columns)
	each := func(part string, read func(v *variable)) {
		d.expect(c, "<"+part+">")
		for j := range d.variables {
			read(&d.variables[j])
		}
		d.expect(c, "</"+part+">")
	}
	text := func(size int) string { return string(raw.UpToNUL(c.Take(size))) }
	each("variable_types", func(v *variable) { d.readType(c, v) })
	each("varnames", func(v *variable) { v.Name = text(d.nameSize()) })
	d.expect(c, "<sortlist>")
	c.Take((columns + 1) * d.indexSize())
	d.expect(c, "</sortlist>")
	each("formats", func(v *variable) {
		if display := text(d.since(stata14, 57, d.since(stata10, 49, 12))); !v.IsText {
			v.Date = dateWriter(display)
		}
	})
	each("value_label_names", func(v *variable) { v.labelsName = text(d.nameSize()) })
	each("variable_labels", func(v *variable) { v.Label = text(d.since(stata14, 321, 81)) })

	d.expect(c, "<characteristics>")
	for more := d.release < stata13; more; {
		more = c.Uint(1) != 0
		c.Take(c.Int(4))
	}
	for d.release >= stata13 && c.Accept("<ch>") {
		c.Take(c.Int(4))
		d.expect(c, "</ch>")
	}
	d.expect(c, "</characteristics>")
}

func (d *file) readType(c *raw.Cursor, v *variable) {
	const firstOldNumber, oldestString = 251, 0x7f
	v.storage = c.Uint(d.since(stata13, 2, 1))
	if letter := strings.IndexRune("bilfd", rune(v.storage)); d.release < stata7SE && letter >= 0 {
		v.storage = byteType - letter
	} else if d.release < stata7SE {
		v.storage -= oldestString
	} else if d.release < stata13 && v.storage >= firstOldNumber {
		v.storage = byteType - (v.storage - firstOldNumber)
	}
	switch v.storage {
	case byteType:
		v.width = 1
	case intType:
		v.width = 2
	case longType, floatType:
		v.width, v.Single = 4, v.storage == floatType
	case doubleType:
		v.width = 8
	case longString:
		v.width, v.IsText = 8, true
	case aliasType:
		// Its values are in another file.
		v.IsText = true
	default:
		if v.width, v.IsText = v.storage, true; v.storage < 1 || v.storage > longestFixed {
			c.Fail("a variable has the unknown type %d", v.storage)
		}
	}
}

func (d *file) readData(c *raw.Cursor) {
	width := 0
	for _, v := range d.variables {
		width += v.width
	}
	d.expect(c, "<data>")
	d.data = *c.Part(d.rows * width)
	d.expect(c, "</data><strls>")
	d.longStrings = map[longStringKey][]byte{}
	for d.release >= stata13 && c.Accept("GSO") {
		key := longStringKey{c.Bits(4), c.Bits(d.since(stata14, 8, 4))}
		c.Take(1)
		d.longStrings[key] = raw.UpToNUL(c.Take(c.Uint(4)))
	}
	d.expect(c, "</strls>")
}

// readValueLabels returns the sets of value labels by name.
func (d *file) readValueLabels(c *raw.Cursor) map[string]*labelled.Labels {
	// Labels may overlap, and so could hold far more than the file.
	sets, room := map[string]*labelled.Labels{}, 2*len(c.Rest)
	d.expect(c, "<value_labels>")
	for d.release < stata13 && len(c.Rest) > 0 || c.Accept("<lbl>") {
		size, name := c.Int(4), raw.UpToNUL(c.Take(d.nameSize()))
		c.Take(3)
		set, labels := c.Part(size), labelled.Labels{}
		count, textSize := set.Int(4), set.Int(4)
		offsets, values, text := set.Part(4*count), set.Part(4*count), set.Take(textSize)
		for len(offsets.Rest) > 0 && set.Err == nil {
			label, value := raw.UpToNUL(text[min(offsets.Uint(4), len(text)):]), d.integer(values.Int(4), 4)
			if room -= len(label); room < 0 {
				set.Fail("its value labels overlap")
			}
			labels[cmp.Or(value.Tag, raw.Number(value.Number, 64))] = string(label)
		}
		if set.Err != nil {
			c.Fail("%w", set.Err)
		} else if len(name) > 0 {
			sets[string(name)] = &labels
		}
		d.expect(c, "</lbl>")
	}
	d.expect(c, "</value_labels>")
	return sets
}

// Package spss reads SPSS system files: .sav, plain or with bytecode
// compression, and .zsav, which adds zlib.
package spss

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"math"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/labelled"
	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/table"
)

// Format is known by its first bytes.
var Format = format.Format{Matches: matches, Open: open}

// layoutAt is where the header has a 2 or a 3, which shows the byte order.
const layoutAt = 64

func matches(f *format.File) bool {
	c := raw.Cursor{Rest: f.Bytes}
	return (c.Accept("$FL2") || c.Accept("$FL3")) && (c.Accept("@(#)") || bytes.IndexByte(f.Bytes[:min(len(f.Bytes), layoutAt+4)], 0) >= 0)
}

// The kinds of compression.
const (
	uncompressed = iota
	bytecode
	zlibBlocks
)

type file struct {
	*dictionary
	data        raw.Cursor
	compression int
	// cases is negative if the writer did not count them.
	cases int
	bias  float64
}

func open(f *format.File) (format.Source, error) {
	f.Reading.Format = "spss"
	c := &raw.Cursor{Rest: f.Bytes}
	c.Take(layoutAt)
	layout := c.Int(4)
	c.BigEndian = layout != 2 && layout != 3
	c.Take(4)
	compression, weight, cases, bias := c.Int(4), c.Int(4), c.Int(4), c.Float()
	c.Take(9 + 8 + 64 + 3) // date, time, title and padding
	d, err := readDictionary(c)
	if err == nil {
		err = table.CheckSize(max(cases, 0), len(d.variables))
	}
	switch {
	case err != nil:
	case compression == zlibBlocks:
		c.Rest, err = inflate(f, c)
	case compression != uncompressed && compression != bytecode:
		c.Fail("its compression is of an unknown kind")
		err = c.Err
	}
	if err != nil {
		return format.Source{}, damaged(err)
	}
	s := &file{dictionary: d, data: *c, compression: compression, cases: cases, bias: bias}
	set := labelled.File{Encoding: d.encoding, Rows: max(cases, 0), Scan: s.scan}
	for _, v := range d.variables {
		if set.Variables = append(set.Variables, &v.Variable); v == d.atSlot[weight] {
			set.Weight = &v.Variable
		}
	}
	return set.Open(f)
}

func damaged(cause error) error { return raw.Damaged("SPSS file", cause) }

// inflate joins the zlib blocks of a .zsav, which a trailer lists.
func inflate(f *format.File, c *raw.Cursor) ([]byte, error) {
	const headerSize, entrySize = 24, 24
	headerAt, trailerAt := c.Uint(8), c.Uint(8)
	c.Take(8)
	blocks := c.Part(trailerAt - headerAt - headerSize)
	c.Take(8 + 8 + 4)
	count := c.Int(4)
	if !c.Holds(count, entrySize) {
		return nil, c.Err
	}
	var data bytes.Buffer
	for range count {
		c.Take(8 + 8)
		size, packed := c.Uint(4), blocks.Take(c.Uint(4))
		if data.Len()+size > table.MaxBytes {
			return nil, table.ErrTooManyBytes()
		}
		// The buffer doubles as it grows.
		if err := f.Reserve(3 * size); err != nil {
			return nil, err
		}
		block, err := zlib.NewReader(bytes.NewReader(packed))
		if err != nil {
			return nil, err
		}
		// Asking for a byte more reaches the checksum.
		if n, err := data.ReadFrom(io.LimitReader(block, int64(size)+1)); err != nil {
			return nil, err
		} else if n != int64(size) {
			return nil, raw.ErrSize
		}
	}
	return data.Bytes(), nil
}

func (s *file) scan(visit func([]labelled.Value) bool) error {
	in := &caseReader{file: s, Cursor: s.data, buffer: make([]byte, 0, slotSize*s.slots)}
	values, joined := make([]labelled.Value, len(s.variables)), make([][]byte, len(s.variables))
	for row := 0; row != s.cases; row++ {
		data := in.next()
		if len(data) == 0 && s.cases < 0 && in.Err == nil {
			return nil
		} else if len(data) == 0 || len(data) < slotSize*s.slots {
			return damaged(raw.ErrShort)
		}
		for j, v := range s.variables {
			field := data[v.offset:]
			switch {
			case v.width > segmentSize:
				joined[j] = joined[j][:0]
				for at := 0; len(joined[j]) < v.width; at += segmentSize + 1 {
					joined[j] = append(joined[j], field[at:at+min(segmentSize, v.width-len(joined[j]))]...)
				}
				values[j].Text = trimmed(joined[j])
			case v.IsText:
				values[j].Text = trimmed(field[:v.width])
			default:
				if values[j].Number = math.Float64frombits(raw.Bits(field[:slotSize], in.BigEndian)); values[j].Number == s.systemMissing {
					values[j].Number = math.NaN()
				}
			}
		}
		if !visit(values) {
			break
		}
	}
	return nil
}

// caseReader undoes the bytecode compression, in which 8 codes are followed by
// the slots that no code could stand for.
type caseReader struct {
	*file
	raw.Cursor
	codes, buffer []byte
}

// The codes that are not a small whole number plus the bias.
const (
	paddingCode = 0
	endCode     = 252
	literalCode = 253
	spacesCode  = 254
	missingCode = 255
)

// next returns a case, or as much of one as is left.
func (r *caseReader) next() []byte {
	size := slotSize * r.slots
	if r.compression == uncompressed {
		return r.Take(min(size, len(r.Rest)))
	}
	var order binary.AppendByteOrder = binary.LittleEndian
	if r.BigEndian {
		order = binary.BigEndian
	}
	data := r.buffer
	for len(data) < size {
		if len(r.codes) == 0 {
			if r.codes = r.Take(min(8, len(r.Rest))); len(r.codes) == 0 {
				break
			}
		}
		switch code := r.codes[0]; code {
		case paddingCode:
		case endCode:
			return data
		case literalCode:
			data = append(data, r.Take(slotSize)...)
		case spacesCode:
			data = append(data, "        "...)
		case missingCode:
			data = order.AppendUint64(data, math.Float64bits(r.systemMissing))
		default:
			data = order.AppendUint64(data, math.Float64bits(float64(code)-r.bias))
		}
		if r.codes = r.codes[1:]; r.Err != nil {
			return nil
		}
	}
	return data
}

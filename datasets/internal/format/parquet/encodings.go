package parquet

import (
	"encoding/binary"

	meta "github.com/parquet-go/parquet-go/format"

	"sandwich/datasets/internal/format/raw"
)

// The decoders here give one value a call, so a run that claims a billion
// values takes no memory. The library's own expand a whole page first.

// values gives a page's next value in its plain bytes, which last until the next call.
type values func() []byte

// newValues decodes a page of at most count values. Failures stop c.
func newValues(c *raw.Cursor, encoding meta.Encoding, col *column, count int) values {
	buffer := make([]byte, 8)
	integers := func(next func() uint64) values {
		return func() []byte {
			binary.LittleEndian.PutUint64(buffer, next())
			return buffer[:col.width]
		}
	}
	isBoolean, isBytes := col.physical == meta.Boolean, col.physical == meta.ByteArray
	switch {
	case encoding == meta.Plain && isBoolean:
		bits := bitReader{data: c.Rest}
		return integers(func() uint64 { return bits.next(c, 1) })
	case encoding == meta.Plain && isBytes:
		return func() []byte { return c.Take(c.Uint(4)) }
	case encoding == meta.Plain:
		return func() []byte { return c.Take(col.width) }
	case encoding == meta.RLE && isBoolean:
		c.Take(4)
		return integers(newRuns(c, 1))
	case encoding == meta.DeltaBinaryPacked && (col.physical == meta.Int32 || col.physical == meta.Int64):
		next, _ := newDeltas(c)
		return integers(next)
	case encoding == meta.DeltaLengthByteArray && isBytes:
		length := readLengths(c, count)
		return func() []byte { return c.Take(length()) }
	case encoding == meta.DeltaByteArray && (isBytes || col.physical == meta.FixedLenByteArray):
		return newPrefixed(c, count)
	case encoding == meta.ByteStreamSplit && !isBytes && !isBoolean:
		return newSplit(c, col.width)
	}
	c.Fail("%w", errUnread("the encoding "+encoding.String()))
	return func() []byte { return nil }
}

// bitReader reads integers that are packed from the lowest bit up.
type bitReader struct {
	data []byte
	at   int
}

func (b *bitReader) next(c *raw.Cursor, width int) (value uint64) {
	if b.at+width > 8*len(b.data) {
		c.Fail("%w", raw.ErrShort)
		return 0
	}
	for got := 0; got < width; {
		n := min(8-b.at%8, width-got)
		value |= uint64(b.data[b.at/8]) >> (b.at % 8) & (1<<n - 1) << got
		got, b.at = got+n, b.at+n
	}
	return value
}

// longestRun keeps a run's size in bytes within an int.
const longestRun = 1 << 31

// newRuns decodes the hybrid of run lengths and bit packing.
func newRuns(c *raw.Cursor, width int) func() uint64 {
	if width > 32 {
		c.Fail("an index has %d bits", width)
	}
	var (
		left     int
		isPacked bool
		packed   bitReader
		repeated uint64
	)
	return func() uint64 {
		for left == 0 && c.Err == nil {
			header := c.Varint()
			if left, isPacked = int(min(header>>1, longestRun)), header&1 == 1; isPacked {
				// Some writers leave out the padding of the last group of 8.
				packed, left = bitReader{data: c.Take(min(left*width, len(c.Rest)))}, 8*left
			} else {
				repeated = c.Bits((width + 7) / 8)
			}
		}
		if left--; isPacked {
			return packed.next(c, width)
		}
		return repeated
	}
}

// newDeltas decodes DELTA_BINARY_PACKED, and returns how many values it declares.
// The sums wrap around, as the writer's differences did.
func newDeltas(c *raw.Cursor) (next func() uint64, count uint64) {
	zigzag := func() uint64 { u := c.Varint(); return u>>1 ^ -(u & 1) }
	blockSize, miniblocks, count, value := c.Varint(), c.Varint(), c.Varint(), zigzag()
	if miniblocks == 0 || blockSize < miniblocks || blockSize > longestRun {
		c.Fail("a block of differences has an impossible size")
	}
	var (
		given, least uint64
		widths       []byte
		left, width  int
		packed       bitReader
	)
	return func() uint64 {
		if given++; given > count {
			c.Fail("%w", raw.ErrShort)
		}
		if given > 1 && left == 0 && len(widths) == 0 {
			least, widths = zigzag(), c.Take(int(miniblocks))
		}
		if given == 1 || c.Err != nil {
			return value
		}
		if left == 0 {
			if left, width, widths = int(blockSize/miniblocks), int(widths[0]), widths[1:]; width > 64 {
				c.Fail("a difference has %d bits", width)
			}
			packed = bitReader{data: c.Take(min(left*width/8, len(c.Rest)))}
		}
		left, value = left-1, value+least+packed.next(c, width)
		return value
	}, count
}

// readLengths moves c past a list of lengths, and returns a reader of them.
func readLengths(c *raw.Cursor, most int) func() int {
	again := *c
	skip, count := newDeltas(c)
	if count > uint64(most) {
		c.Fail("a page has more texts than rows")
	}
	for ; count > 0 && c.Err == nil; count-- {
		skip()
	}
	next, _ := newDeltas(&again)
	return func() int {
		length := int(int32(next()))
		if again.Err != nil {
			c.Fail("%w", again.Err)
		}
		return length
	}
}

// newPrefixed decodes DELTA_BYTE_ARRAY, in which a text starts with some of the one before it.
func newPrefixed(c *raw.Cursor, most int) values {
	shared, added := readLengths(c, most), readLengths(c, most)
	var value []byte
	return func() []byte {
		kept := shared()
		if kept < 0 || kept > len(value) {
			c.Fail("a text repeats more than the text before it")
			return nil
		}
		value = append(value[:kept], c.Take(added())...)
		return value
	}
}

// newSplit decodes BYTE_STREAM_SPLIT: every value's first byte, then every second byte, and so on.
func newSplit(c *raw.Cursor, width int) values {
	data, count, at := c.Rest, len(c.Rest)/width, 0
	var value []byte
	return func() []byte {
		if at == count {
			c.Fail("%w", raw.ErrShort)
			return nil
		}
		value = value[:0]
		for i := range width {
			value = append(value, data[i*count+at])
		}
		at++
		return value
	}
}

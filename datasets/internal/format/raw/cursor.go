// Package raw holds what the binary formats share: a cursor that cannot leave
// its bytes, and the text of stored numbers and dates.
package raw

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"sandwich/datasets/internal/note"
	"sandwich/internal/text/fault"
)

// What is most often wrong with a file.
var (
	ErrShort = errors.New("it is cut short")
	ErrSize  = errors.New("a compressed block is not of the size that it declares")
)

// Damaged words a decoder's failure for the user, unless it is so worded already.
func Damaged(what string, cause error) error {
	if known, ok := errors.AsType[*fault.Error](cause); ok {
		return known
	}
	return fault.New(fault.Invalid, "The %s is damaged (%s). Fetch or save it again, or export it as CSV.", what, note.Shortened(cause.Error(), 100))
}

// Cursor reads fields in turn. After its first failure every read gives
// nothing, so a decoder may read a whole record and then check Err once.
type Cursor struct {
	Rest      []byte
	BigEndian bool
	Err       error
}

// Fail stops the cursor, unless it has stopped already.
func (c *Cursor) Fail(format string, args ...any) {
	if c.Err == nil {
		c.Rest, c.Err = nil, fmt.Errorf(format, args...)
	}
}

// Holds reports whether count items of size bytes remain, and fails if not.
// It comes before any loop or allocation that a file's own count sizes.
func (c *Cursor) Holds(count, size int) bool {
	if count < 0 || size < 0 || size > 0 && count > len(c.Rest)/size {
		c.Fail("%w", ErrShort)
	}
	return c.Err == nil
}

// Take returns the next n bytes, without copying them.
func (c *Cursor) Take(n int) []byte {
	if n < 0 || n > len(c.Rest) {
		c.Fail("%w", ErrShort)
		return nil
	}
	taken := c.Rest[:n:n]
	c.Rest = c.Rest[n:]
	return taken
}

// Part returns a cursor on the next n bytes.
func (c *Cursor) Part(n int) *Cursor {
	return &Cursor{Rest: c.Take(n), BigEndian: c.BigEndian, Err: c.Err}
}

// Accept passes over text if it comes next.
func (c *Cursor) Accept(text string) bool {
	found := len(c.Rest) >= len(text) && string(c.Rest[:len(text)]) == text
	if found {
		c.Rest = c.Rest[len(text):]
	}
	return found
}

// Bits reads an unsigned integer of up to 8 bytes.
func (c *Cursor) Bits(size int) uint64 { return Bits(c.Take(size), c.BigEndian) }

// Uint reads a count, size or code. One too large for an int becomes the largest int.
func (c *Cursor) Uint(size int) int { return int(min(c.Bits(size), math.MaxInt)) }

// Int reads a signed integer of up to 4 bytes.
func (c *Cursor) Int(size int) int {
	spare := 64 - 8*size
	return int(int64(c.Bits(size)) << spare >> spare)
}

// Float reads 8 bytes as an IEEE 754 number.
func (c *Cursor) Float() float64 { return math.Float64frombits(c.Bits(8)) }

// Varint reads an unsigned LEB128 integer.
func (c *Cursor) Varint() uint64 {
	value, size := binary.Uvarint(c.Rest)
	if size <= 0 {
		c.Fail("%w", ErrShort)
		return 0
	}
	c.Rest = c.Rest[size:]
	return value
}

// Bits returns up to 8 bytes as an unsigned integer.
func Bits(field []byte, bigEndian bool) (value uint64) {
	if len(field) == 8 && !bigEndian {
		return binary.LittleEndian.Uint64(field)
	}
	for i, b := range field {
		if bigEndian {
			value = value<<8 | uint64(b)
		} else {
			value |= uint64(b) << (8 * i)
		}
	}
	return value
}

// UpToNUL returns a field of fixed width without its terminator, and whatever was left behind that.
func UpToNUL(field []byte) []byte {
	text, _, _ := bytes.Cut(field, []byte{0})
	return text
}

package parquet

import (
	"github.com/parquet-go/parquet-go/encoding/thrift"

	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/table"
)

// The types of Thrift's compact protocol that Parquet uses.
const (
	thriftStop = iota
	thriftTrue
	thriftFalse
	thriftByte
	thriftInt16
	thriftInt32
	thriftInt64
	thriftDouble
	thriftBinary
	thriftList
	thriftStruct = 12
)

const (
	// deepest is well above the nesting of any Parquet structure.
	deepest = 32
	// The lists of row groups, of their columns and of the schema lie no deeper
	// than outerLists. The costs are about the bytes that an item takes once decoded.
	outerLists, outerItemCost, innerItemCost = 3, 1024, 32
)

// readThrift decodes the structure that comes next. It measures it first,
// because the library bounds neither its recursion nor its lists.
func readThrift(c *raw.Cursor, into any, reserve func(bytes int) error) {
	start := c.Rest
	m := measurer{Cursor: c}
	if m.skip(thriftStruct, 0); c.Err != nil {
		return
	}
	if err := reserve(m.cost); err != nil {
		c.Fail("%w", err)
	} else if err := thrift.Unmarshal(new(thrift.CompactProtocol), start[:len(start)-len(c.Rest)], into); err != nil {
		c.Fail("its description of itself cannot be read")
	}
}

type measurer struct {
	*raw.Cursor
	cost int
}

func (m *measurer) skip(kind, depth int) {
	if depth > deepest {
		m.Fail("its description of itself is nested too deeply")
		return
	}
	switch kind {
	case thriftTrue, thriftFalse, thriftByte:
		m.Take(1)
	case thriftInt16, thriftInt32, thriftInt64:
		m.Varint()
	case thriftDouble:
		m.Take(8)
	case thriftBinary:
		m.Take(int(m.Varint()))
	case thriftList:
		m.skipList(depth)
	case thriftStruct:
		for field := m.Uint(1); field != thriftStop; field = m.Uint(1) {
			if field>>4 == 0 {
				m.Varint()
			}
			// A field's type says whether it is true.
			if kind := field & 0xf; kind != thriftTrue && kind != thriftFalse {
				m.skip(kind, depth+1)
			}
		}
	default:
		m.Fail("its description of itself cannot be read")
	}
}

func (m *measurer) skipList(depth int) {
	header := m.Uint(1)
	count, cost := header>>4, innerItemCost
	if count == 0xf {
		count = int(m.Varint())
	}
	if depth <= outerLists {
		cost = outerItemCost
	}
	if !m.Holds(count, 1) {
		return
	}
	if m.cost += count * cost; m.cost > table.MaxBytes {
		m.Fail("%w", table.ErrTooManyBytes())
	}
	for ; count > 0 && m.Err == nil; count-- {
		m.skip(header&0xf, depth+1)
	}
}

package parquet

import (
	"encoding/hex"
	"errors"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go/deprecated"
	meta "github.com/parquet-go/parquet-go/format"

	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
)

// column is a leaf of the schema that has at most one value a row.
type column struct {
	name string
	// leaf is its place among a row group's chunks.
	leaf int
	// depth counts the optional fields on its path. A value is present if its definition level is that.
	depth    int
	physical meta.Type
	// width is a value's size in bytes, or 0 if that varies.
	width int
	kind  table.Kind
	text  func(value []byte) string
}

// schema flattens the tree of fields, which the file lists depth first.
type schema struct {
	elements []meta.SchemaElement
	leaves   int
	columns  []*column
	// skipped names the fields that no cell can hold.
	skipped []string
}

// longestPath bounds the name that a group passes on to each of its fields.
const longestPath = 200

var errSchema = errors.New("its list of columns is inconsistent")

// walk reads one field and those under it.
func (s *schema) walk(prefix string, nesting, depth int, skipping bool) error {
	if len(s.elements) == 0 || nesting > deepest {
		return errSchema
	}
	e := &s.elements[0]
	s.elements = s.elements[1:]
	name := prefix + e.Name
	if nesting > 0 && e.RepetitionType.V == meta.Optional {
		depth++
	}
	if nesting > 0 && !skipping && !fitsACell(e) {
		s.skipped, skipping = append(s.skipped, name), true
	}
	if nesting > 0 && e.NumChildren.V == 0 && e.Type.Valid {
		if s.leaves++; skipping {
			return nil
		}
		c := &column{name: name, leaf: s.leaves - 1, depth: depth, physical: e.Type.V}
		s.columns = append(s.columns, c)
		return c.setType(e)
	}
	if nesting > 0 {
		prefix = note.Shortened(name, longestPath) + "."
	}
	for range e.NumChildren.V {
		if err := s.walk(prefix, nesting+1, depth, skipping); err != nil {
			return err
		}
	}
	return nil
}

func fitsACell(e *meta.SchemaElement) bool {
	switch logicalType(e).(type) {
	case *meta.ListType, *meta.MapType, *meta.VariantType, *meta.BsonType, *meta.GeometryType, *meta.GeographyType:
		return false
	}
	return e.RepetitionType.V != meta.Repeated
}

// logicalType also translates the annotations of older writers.
func logicalType(e *meta.SchemaElement) meta.LogicalTypeValue {
	if e.LogicalType.Value != nil || !e.ConvertedType.Valid {
		return e.LogicalType.Value
	}
	milli, micro := meta.TimeUnit{Value: &meta.MilliSeconds{}}, meta.TimeUnit{Value: &meta.MicroSeconds{}}
	switch e.ConvertedType.V {
	case deprecated.List, deprecated.Map:
		return &meta.ListType{}
	case deprecated.Decimal:
		return &meta.DecimalType{Scale: e.Scale.V}
	case deprecated.Date:
		return &meta.DateType{}
	case deprecated.TimeMillis:
		return &meta.TimeType{Unit: milli}
	case deprecated.TimeMicros:
		return &meta.TimeType{Unit: micro}
	case deprecated.TimestampMillis:
		return &meta.TimestampType{Unit: milli}
	case deprecated.TimestampMicros:
		return &meta.TimestampType{Unit: micro}
	case deprecated.Uint32, deprecated.Uint64:
		return &meta.IntType{}
	}
	return nil
}

// setType chooses how values are written. After a failure a decoder gives no
// bytes, so none of these may count on a value's width.
func (c *column) setType(e *meta.SchemaElement) error {
	switch c.physical {
	case meta.Boolean:
		c.width, c.text = 1, truthText
	case meta.Int32:
		c.width, c.text = 4, integerText
	case meta.Int64:
		c.width, c.text = 8, integerText
	case meta.Int96:
		c.width, c.text, c.kind = 12, julianText, table.Date
	case meta.Float:
		c.width, c.text = 4, func(b []byte) string { return raw.Number(float64(math.Float32frombits(uint32(unsigned(b)))), 32) }
	case meta.Double:
		c.width, c.text = 8, func(b []byte) string { return raw.Number(math.Float64frombits(unsigned(b)), 64) }
	case meta.ByteArray:
		c.text = bytesText
	case meta.FixedLenByteArray:
		c.width, c.text = int(e.TypeLength.V), bytesText
	}
	if c.width <= 0 && c.physical != meta.ByteArray {
		return errSchema
	}
	isInteger := c.physical == meta.Int32 || c.physical == meta.Int64
	setDate := func(unit time.Duration, write func(seconds float64) string) {
		if isInteger {
			c.kind, c.text = table.Date, func(b []byte) string { return write(float64(signed(b)) * unit.Seconds()) }
		}
	}
	switch t := logicalType(e).(type) {
	case *meta.IntType:
		if isInteger && !t.IsSigned {
			c.text = func(b []byte) string { return strconv.FormatUint(unsigned(b), 10) }
		}
	case *meta.DecimalType:
		digits, exponent := bigText, "e"+strconv.Itoa(-int(t.Scale))
		if isInteger {
			digits = integerText
		}
		c.text = func(b []byte) string {
			// The user sees this text if the column is made a category.
			value, _ := strconv.ParseFloat(digits(b)+exponent, 64)
			return raw.Number(value, 64)
		}
	case *meta.Float16Type:
		if c.width == 2 {
			c.text = halfText
		}
	case *meta.UUIDType:
		c.kind, c.text = table.Text, hex.EncodeToString
	case *meta.DateType:
		setDate(24*time.Hour, raw.Date)
	case *meta.TimeType:
		if t.Unit.Value != nil {
			setDate(t.Unit.Value.Duration(), raw.Clock)
		}
	case *meta.TimestampType:
		if t.Unit.Value != nil {
			setDate(t.Unit.Value.Duration(), raw.DateTime)
		}
	}
	return nil
}

func unsigned(b []byte) uint64 { return raw.Bits(b, false) }

func signed(b []byte) int64 {
	if len(b) == 4 {
		return int64(int32(unsigned(b)))
	}
	return int64(unsigned(b))
}

func integerText(b []byte) string { return strconv.FormatInt(signed(b), 10) }

func truthText(b []byte) string {
	if unsigned(b) == 0 {
		return "FALSE"
	}
	return "TRUE"
}

func bytesText(b []byte) string {
	if utf8.Valid(b) {
		return string(b)
	}
	return "0x" + hex.EncodeToString(b)
}

// julianText writes the timestamps of Impala and Spark: nanoseconds, then a Julian day.
func julianText(b []byte) string {
	const dayOf1970 = 2_440_588
	c := raw.Cursor{Rest: b}
	return raw.DateTime(float64(int64(c.Bits(8)))/1e9 + float64(c.Int(4)-dayOf1970)*raw.SecondsADay)
}

// bigText writes a big-endian integer in two's complement.
func bigText(b []byte) string {
	const longest = 128 // bytes, beyond which no float64 is left
	if len(b) > longest {
		return "Inf"
	}
	n := new(big.Int).SetBytes(b)
	if len(b) > 0 && b[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return n.String()
}

// halfText writes an IEEE 754 number of 16 bits: a sign, 5 of exponent and 10 of fraction.
func halfText(b []byte) string {
	bits := unsigned(b)
	sign, exponent, fraction := 1-2*float64(bits>>15&1), int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return raw.Number(sign*math.Ldexp(fraction, -24), 64)
	case exponent < 0x1f:
		return raw.Number(sign*math.Ldexp(0x400+fraction, exponent-25), 64)
	case fraction == 0:
		return raw.Number(math.Inf(int(sign)), 64)
	}
	return ""
}

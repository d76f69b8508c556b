// Package xls reads the binary workbooks of Excel 5 to 2003 (BIFF5 and BIFF8).
package xls

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/richardlehane/mscfb"

	"sandwich/datasets/internal/charset"
	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/format/sheet"
	"sandwich/internal/text/fault"
)

// Format is a compound file, or the bare stream of records that some exports write.
var Format = format.Format{Matches: matches, Open: open}

const compoundStart = "\xd0\xcf\x11\xe0"

func matches(f *format.File) bool {
	b := f.Bytes
	return bytes.HasPrefix(b, []byte(compoundStart)) || len(b) >= 8 && raw.Bits(b[:2], false) == beginRecord && b[3] == 0 && b[7] == 0
}

var errPassword = fault.New(fault.Invalid, "The workbook is protected with a password. Open it in Excel or LibreOffice, and save it with none.")

// memoryForAByte allows for the densest records, in which a cell takes 6 bytes.
const memoryForAByte = 12

type workbook struct {
	stream []byte
	// unicode tells BIFF8 from BIFF5, whose texts decode turns into UTF-8.
	unicode  bool
	decode   func(string) string
	from1904 bool
	sheets   []sheet.Info
	// starts has each sheet's place in the stream.
	starts []int
	shared []string
	// styles is indexed by a cell's XF.
	styles []sheet.Style
}

func open(f *format.File) (format.Source, error) {
	f.Reading.Format = "xls"
	book := &workbook{stream: f.Bytes}
	var err error
	if bytes.HasPrefix(f.Bytes, []byte(compoundStart)) {
		book.stream, err = workbookStream(f.Bytes)
	}
	if err == nil {
		err = f.Reserve(memoryForAByte * len(book.stream))
	}
	if err == nil {
		err = book.readGlobals(f)
	}
	if err != nil {
		return format.Source{}, damaged(err)
	}
	return sheet.Open(f, book)
}

func damaged(cause error) error {
	if known, ok := errors.AsType[*fault.Error](cause); ok {
		return known
	}
	return sheet.Damaged(cause)
}

func (b *workbook) Sheets() []sheet.Info { return b.sheets }

// directoryBudget allows for some 2,000 streams. The library's memory grows
// with the square of their number.
const directoryBudget = 256 << 10

type budgetedReader struct {
	io.ReaderAt
	left int
}

func (r *budgetedReader) ReadAt(p []byte, at int64) (int, error) {
	if r.left -= len(p); r.left < 0 {
		return 0, errors.New("it has too many parts")
	}
	return r.ReaderAt.ReadAt(p, at)
}

// workbookStream takes the records out of the compound file, a small file system.
func workbookStream(data []byte) ([]byte, error) {
	reader := &budgetedReader{bytes.NewReader(data), directoryBudget}
	container, err := mscfb.New(reader)
	if err != nil {
		return nil, errors.New("its list of parts is cut short or inconsistent")
	}
	parts := map[string]*mscfb.File{}
	for _, part := range container.File {
		if len(part.Path) == 0 {
			parts[strings.ToLower(part.Name)] = part
		}
	}
	part := cmp.Or(parts["workbook"], parts["book"])
	switch {
	case parts["encryptedpackage"] != nil:
		return nil, errPassword
	case part == nil:
		return nil, fault.New(fault.Invalid, "This is an Office document, but not a workbook. Copy the table into a spreadsheet, and save that as xlsx or CSV.")
	case part.Size > int64(len(data)):
		return nil, raw.ErrShort
	}
	stream := make([]byte, part.Size)
	// Beside the stream, the library reads the chain of its sectors.
	reader.left = 2 * len(data)
	if _, err := io.ReadFull(part, stream); err != nil {
		return nil, raw.ErrShort
	}
	return stream, nil
}

// readGlobals reads what the sheets share, which comes before the first of them.
func (b *workbook) readGlobals(f *format.File) error {
	const biff8, worksheet = 0x600, 0x10
	r := b.recordsAt(0)
	if r.next() != beginRecord {
		return cmp.Or(r.Err, errors.New("it does not begin as a workbook does"))
	}
	if b.unicode = r.Uint(2) == biff8; r.Uint(2) == worksheet {
		b.sheets, b.starts = []sheet.Info{{Name: "Sheet1"}}, []int{0}
	}
	if err := b.setEncoding(f, ""); err != nil {
		return err
	}
	codes, formats := map[int]string{}, []int{}
	for kind := r.next(); kind != endRecord && r.Err == nil; kind = r.next() {
		switch kind {
		case passwordRecord:
			return errPassword
		case codePageRecord:
			if err := b.setEncoding(f, charset.OfCodePage(r.Uint(2))); err != nil {
				return err
			}
		case dateModeRecord:
			b.from1904 = r.Uint(2) == 1
		case formatRecord:
			id, countSize := r.Uint(2), 1
			if b.unicode {
				countSize = 2
			}
			codes[id] = r.text(countSize)
		case styleRecord:
			r.Take(2)
			formats = append(formats, r.Uint(2))
		case sheetRecord:
			// The other types are charts and macros.
			if start, hidden, sheetType := r.Uint(4), r.Uint(1)&3 != 0, r.Uint(1); sheetType == 0 {
				b.sheets, b.starts = append(b.sheets, sheet.Info{Name: r.text(1), Hidden: hidden}), append(b.starts, start)
			}
		case sharedRecord:
			r.Take(4)
			// Some writers overstate the count.
			for left := r.Uint(4); left > 0 && (len(r.Rest) > 0 || r.continued()); left-- {
				b.shared = append(b.shared, r.text(2))
			}
		}
	}
	styles := map[int]sheet.Style{}
	for _, id := range formats {
		if _, known := styles[id]; !known {
			styles[id] = sheet.StyleOf(id, codes[id])
		}
		b.styles = append(b.styles, styles[id])
	}
	return r.Err
}

// setEncoding chooses how texts are read that are not stored as Unicode.
func (b *workbook) setEncoding(f *format.File, declared string) (err error) {
	if !b.unicode {
		f.Reading.Encoding = cmp.Or(f.Options.Encoding, declared, "windows-1252")
		b.decode, err = charset.FieldDecoder(f.Reading.Encoding)
	}
	return err
}

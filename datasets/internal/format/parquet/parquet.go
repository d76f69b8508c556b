// Package parquet reads Apache Parquet files. The parquet-go library decodes
// their metadata. The pages are decoded here, because the library takes as
// much memory as a page asks for.
package parquet

import (
	"bytes"
	"errors"

	meta "github.com/parquet-go/parquet-go/format"

	"sandwich/datasets/internal/format"
	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
)

// Format is known by its first bytes.
var Format = format.Format{Matches: matches, Open: open}

const magic, encryptedMagic = "PAR1", "PARE"

func matches(f *format.File) bool {
	between := func(magic string) bool {
		return bytes.HasPrefix(f.Bytes, []byte(magic)) && bytes.HasSuffix(f.Bytes, []byte("\x00"+magic))
	}
	// A text may begin with PAR1, but not go on as a page header does.
	return between(magic) || between(encryptedMagic) || bytes.HasPrefix(f.Bytes, []byte(magic+"\x15"))
}

func errUnread(what string) error {
	return fault.New(fault.Invalid, "The Parquet file uses %s, which Sandwich does not read. Write it again with the default settings, or export it as CSV.", what)
}

func damaged(cause error) error { return raw.Damaged("Parquet file", cause) }

type file struct {
	bytes   []byte
	reserve func(bytes int) error
	meta.FileMetaData
	schema
	rows int
}

func open(f *format.File) (format.Source, error) {
	f.Reading.Format = "parquet"
	p := &file{bytes: f.Bytes, reserve: f.Reserve}
	if err := p.readFooter(); err != nil {
		return format.Source{}, damaged(err)
	}
	if len(p.skipped) > 0 && len(p.columns) == 0 {
		return format.Source{}, fault.New(fault.Invalid, "The file has only lists, maps or shapes (%s). Sandwich needs columns with one value a row.", note.Names(p.skipped))
	} else if len(p.skipped) > 0 {
		f.Note("Columns of lists, maps or shapes were not read: %s.", note.Names(p.skipped))
	}
	source := format.Source{Native: true, RowsAtMost: p.rows, Scan: p.scan}
	factors, dictionaries := findFactors(p.KeyValueMetadata), &unpacker{reserve: p.reserve}
	for _, c := range p.columns {
		described := format.Column{Name: c.name, Kind: c.kind}
		if ordered, isFactor := factors[c.name]; isFactor && c.kind == "" {
			if described.Kind = table.Category; ordered {
				described.Order = p.dictionaryOrder(c, dictionaries)
			}
		}
		source.Columns = append(source.Columns, described)
	}
	return source, nil
}

// readFooter reads the file's description of itself, and holds that to the limits.
func (p *file) readFooter() error {
	const tailSize = 4 + len(magic)
	end := max(len(p.bytes)-tailSize, 0)
	tail := raw.Cursor{Rest: p.bytes[end:]}
	size := tail.Uint(4)
	if tail.Accept(encryptedMagic) {
		return errUnread("encryption")
	} else if !tail.Accept(magic) || size > end {
		return raw.ErrShort
	}
	footer := raw.Cursor{Rest: p.bytes[end-size : end]}
	if readThrift(&footer, &p.FileMetaData, p.reserve); footer.Err != nil {
		return footer.Err
	} else if p.EncryptionAlgorithm.Value != nil {
		return errUnread("encryption")
	}
	p.elements = p.Schema
	if err := p.walk("", 0, 0, false); err != nil {
		return err
	}
	unpacked := 0
	for _, group := range p.RowGroups {
		if len(group.Columns) != p.leaves || group.NumRows < 0 {
			return errors.New("a group of rows does not fit the list of columns")
		}
		p.rows += int(min(group.NumRows, table.MaxRows+1))
		for _, c := range p.columns {
			unpacked += int(min(max(group.Columns[c.leaf].MetaData.TotalUncompressedSize, 0), table.MaxBytes+1))
		}
	}
	if err := table.CheckSize(p.rows, len(p.columns)); err != nil {
		return err
	} else if unpacked > table.MaxBytes {
		return table.ErrTooManyBytes()
	}
	return nil
}

// dictionaryOrder returns a factor's levels, which Arrow writes in their order
// as the dictionary of every row group. If that is damaged, the scan says so.
func (p *file) dictionaryOrder(c *column, u *unpacker) []string {
	if len(p.RowGroups) == 0 {
		return nil
	}
	r := chunkReader{column: c, unpacker: u}
	r.start(p.bytes, &p.RowGroups[0])
	r.readPage()
	return r.dictionary
}

func (p *file) scan(visit func(line int, cells []string) bool) error {
	readers, cells, u := make([]chunkReader, len(p.columns)), make([]string, len(p.columns)), &unpacker{reserve: p.reserve}
	line, textSize := 0, 0
	for g := range p.RowGroups {
		for j, c := range p.columns {
			readers[j].column, readers[j].unpacker = c, u
			readers[j].start(p.bytes, &p.RowGroups[g])
		}
		for range p.RowGroups[g].NumRows {
			for j := range readers {
				var err error
				if cells[j], err = readers[j].next(); err != nil {
					return damaged(err)
				}
				// One long text in a dictionary can stand in every row.
				if readers[j].physical == meta.ByteArray || readers[j].physical == meta.FixedLenByteArray {
					if textSize += len(cells[j]); textSize > table.MaxBytes {
						return table.ErrTooManyBytes()
					}
				}
			}
			if line++; !visit(line, cells) {
				return nil
			}
		}
	}
	return nil
}

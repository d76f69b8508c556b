package parquet

import (
	"cmp"
	"hash/crc32"
	"math/bits"

	meta "github.com/parquet-go/parquet-go/format"

	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/table"
)

// chunkReader gives the cells of one column in one row group, and holds one page at a time.
type chunkReader struct {
	*column
	unpacker *unpacker
	codec    meta.CompressionCodec
	// pages runs over the chunk; levels and data over the two parts of its current page.
	pages, levels, data raw.Cursor
	buffer              []byte
	dictionary          []string
	// reserved is the memory of its largest dictionary so far.
	reserved int
	// rowsAhead counts the group's rows in the pages still to come, and left those in this one.
	rowsAhead, left int
	level           func() uint64
	cell            func() string
}

func (r *chunkReader) start(file []byte, group *meta.RowGroup) {
	chunk := &group.Columns[r.leaf]
	at := chunk.MetaData.DataPageOffset
	if dictionaryAt := chunk.MetaData.DictionaryPageOffset; dictionaryAt > 0 && (dictionaryAt < at || at == 0) {
		at = dictionaryAt
	}
	// Old writers misstate a chunk's size, so its rows say where it ends.
	r.pages = raw.Cursor{Rest: file}
	if r.pages.Take(int(at)); chunk.FilePath != "" {
		r.pages.Fail("%w", errUnread("columns that lie in other files"))
	}
	r.codec, r.dictionary, r.rowsAhead, r.left = chunk.MetaData.Codec, nil, int(group.NumRows), 0
}

func (r *chunkReader) next() (string, error) {
	for r.left == 0 {
		if r.readPage(); r.pages.Err != nil {
			return "", r.pages.Err
		}
	}
	cell := ""
	if r.left--; r.depth == 0 || r.level() == uint64(r.depth) {
		cell = r.cell()
	}
	return cell, cmp.Or(r.levels.Err, r.data.Err)
}

func (r *chunkReader) readPage() {
	var header meta.PageHeader
	before := len(r.pages.Rest)
	readThrift(&r.pages, &header, r.unpacker.reserve)
	// Headers count too, because many chunks could point at the same ones.
	r.unpacker.total += before - len(r.pages.Rest)
	page, size := r.pages.Part(int(header.CompressedPageSize)), int(header.UncompressedPageSize)
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(page.Rest) {
		r.pages.Fail("a page does not match its checksum")
	}
	codec, v1, v2 := r.codec, &header.DataPageHeader.V, &header.DataPageHeaderV2.V
	if header.Type == meta.DataPageV2 {
		size -= len(page.Take(int(v2.RepetitionLevelsByteLength)))
		r.levels = *page.Part(int(v2.DefinitionLevelsByteLength))
		if size -= len(r.levels.Rest); v2.IsCompressed.Valid && !v2.IsCompressed.V {
			codec = meta.Uncompressed
		}
	}
	data, err := r.unpacker.unpack(codec, page.Rest, size, &r.buffer)
	if err = cmp.Or(r.pages.Err, page.Err, err); err != nil {
		r.pages.Fail("%w", err)
		return
	}
	r.data = raw.Cursor{Rest: data}
	switch header.Type {
	case meta.DictionaryPage:
		r.readDictionary(int(header.DictionaryPageHeader.V.NumValues))
	case meta.DataPage:
		if r.depth > 0 && v1.DefinitionLevelEncoding != meta.RLE {
			r.data.Fail("%w", errUnread("the encoding "+v1.DefinitionLevelEncoding.String()))
		} else if r.depth > 0 {
			r.levels = *r.data.Part(r.data.Uint(4))
		}
		r.startValues(int(v1.NumValues), v1.Encoding)
	case meta.DataPageV2:
		r.startValues(int(v2.NumValues), v2.Encoding)
	}
}

// bytesInEntry is about what a dictionary takes for a value, beyond the bytes that store it.
const bytesInEntry = 48

func (r *chunkReader) readDictionary(count int) {
	if count > table.MaxRows || r.dictionary != nil {
		r.data.Fail("a dictionary is too long, or repeated")
	}
	if size := bytesInEntry*min(count, len(r.data.Rest)) + len(r.data.Rest); size > r.reserved {
		if err := r.unpacker.reserve(size - r.reserved); err != nil {
			r.data.Fail("%w", err)
		}
		r.reserved = size
	}
	next := newValues(&r.data, meta.Plain, r.column, count)
	for r.dictionary = []string{}; len(r.dictionary) < count && r.data.Err == nil; {
		r.dictionary = append(r.dictionary, r.text(next()))
	}
	if r.data.Err != nil {
		r.pages.Fail("%w", r.data.Err)
	}
}

func (r *chunkReader) startValues(count int, encoding meta.Encoding) {
	if count < 0 || count > r.rowsAhead {
		r.pages.Fail("a column has more values than the table has rows")
		return
	}
	r.left, r.rowsAhead = count, r.rowsAhead-count
	r.level = newRuns(&r.levels, bits.Len(uint(r.depth)))
	// The decoder is made at the first value, as a page of missing values may lack even its header.
	r.cell = func() string {
		if encoding == meta.PlainDictionary || encoding == meta.RLEDictionary { //nolint:staticcheck // Files still use the older name.
			index := newRuns(&r.data, r.data.Uint(1))
			r.cell = func() string { return r.lookUp(index()) }
		} else {
			next := newValues(&r.data, encoding, r.column, count)
			r.cell = func() string { return r.text(next()) }
		}
		return r.cell()
	}
}

func (r *chunkReader) lookUp(index uint64) string {
	if index >= uint64(len(r.dictionary)) {
		r.data.Fail("a value is not in its dictionary")
		return ""
	}
	return r.dictionary[index]
}

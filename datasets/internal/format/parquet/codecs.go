package parquet

import (
	"bytes"
	"compress/gzip"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	meta "github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"sandwich/datasets/internal/format/raw"
	"sandwich/datasets/internal/table"
)

// unpacker decompresses the pages of one pass over a file, and holds their sum to the limit.
type unpacker struct {
	total   int
	reserve func(bytes int) error
	zstd    *zstd.Decoder
}

// unpack never writes more than the declared size. It reuses the room in buffer.
func (u *unpacker) unpack(codec meta.CompressionCodec, packed []byte, size int, buffer *[]byte) ([]byte, error) {
	// A page of nothing but missing values has no bytes to compress.
	if codec == meta.Uncompressed || len(packed) == 0 {
		size, codec = len(packed), meta.Uncompressed
	}
	switch u.total += size; {
	case size < 0:
		return nil, raw.ErrSize
	case u.total > table.MaxBytes:
		return nil, table.ErrTooManyBytes()
	case codec == meta.Uncompressed:
		return packed, nil
	case cap(*buffer) < size:
		if err := u.reserve(size - cap(*buffer)); err != nil {
			return nil, err
		}
		*buffer = make([]byte, size)
	}
	page := (*buffer)[:size:size]
	n, err := u.fill(page, codec, packed)
	if err == nil && n != size {
		err = raw.ErrSize
	}
	return page, err
}

func (u *unpacker) fill(page []byte, codec meta.CompressionCodec, packed []byte) (n int, err error) {
	switch codec {
	case meta.Snappy:
		if n, err = snappy.DecodedLen(packed); n == len(page) {
			_, err = snappy.Decode(page, packed)
		}
		return n, err
	case meta.Zstd:
		if u.zstd == nil {
			if u.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)); err != nil {
				return 0, err
			}
		}
		filled, err := u.zstd.DecodeAll(packed, page[:0])
		return copy(page, filled), err
	case meta.Gzip:
		stream, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			return 0, err
		}
		return readWhole(stream, page)
	case meta.Brotli:
		return readWhole(brotli.NewReader(bytes.NewReader(packed)), page)
	case meta.Lz4:
		if fillFromHadoopFrames(page, packed) {
			return len(page), nil
		}
		fallthrough
	case meta.Lz4Raw:
		return lz4.UncompressBlock(packed, page)
	}
	return 0, errUnread("the compression " + codec.String())
}

// readWhole reads past the page's end, which is where a stream tests its checksum.
func readWhole(stream io.Reader, page []byte) (int, error) {
	n, err := io.ReadFull(stream, page)
	if err != nil {
		return n, err
	}
	more, err := io.Copy(io.Discard, io.LimitReader(stream, 1))
	return n + int(more), err
}

// fillFromHadoopFrames tries the framing that Java writers put around LZ4, and others do not.
func fillFromHadoopFrames(page, packed []byte) bool {
	for c := (raw.Cursor{Rest: packed, BigEndian: true}); len(c.Rest) > 0; {
		size, block := c.Uint(4), c.Take(c.Uint(4))
		n, err := lz4.UncompressBlock(block, page)
		if err != nil || n != size {
			return false
		}
		page = page[n:]
	}
	return len(page) == 0
}

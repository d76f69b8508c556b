package format

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"path"
	"strings"

	"sandwich/datasets/internal/note"
	"sandwich/datasets/internal/table"
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// maxWrappings allows for a gzip that a server compressed again, but not for one that holds itself.
const maxWrappings = 3

const damagedZip = "The workbook or zip file is damaged or cut short"

// unpack takes off a file's compression, until a binary format matches or none is left.
func unpack(file *File, r io.Reader, formats []Format) (*Format, error) {
	failure := "The file could not be read to its end"
	for wrappings := 0; ; wrappings++ {
		if err := load(file, r, failure); err != nil {
			return nil, err
		}
		var err error
		switch binary := match(file, formats, false); {
		case binary != nil, file.Zip == nil && !bytes.HasPrefix(file.Bytes, []byte("\x1f\x8b")):
			return binary, nil
		case wrappings == maxWrappings:
			return nil, fault.New(fault.Invalid, "%s is compressed many times over. Unpack it first.", note.Quoted(file.Name))
		case file.Zip != nil:
			file.Reading.Compression, failure = "zip", damagedZip
			r, err = onlyPart(file.Zip)
		default:
			file.Reading.Compression, failure = "gzip", "The gzip file is damaged or cut short"
			r, err = gzip.NewReader(bytes.NewReader(file.Bytes))
		}
		if err != nil {
			return nil, explain(err, failure)
		}
	}
}

func explain(err error, failure string) error {
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return known
	}
	return fault.New(fault.Invalid, "%s (%v).", failure, err)
}

// load sets a file's Bytes and Zip, within the limit on size.
func load(file *File, r io.Reader, failure string) (err error) {
	if file.Bytes, err = io.ReadAll(io.LimitReader(reservingReader{r, file}, table.MaxBytes+1)); err != nil {
		return explain(err, failure)
	}
	if len(file.Bytes) > table.MaxBytes {
		return table.ErrTooManyBytes()
	}
	if file.Zip = nil; !bytes.HasPrefix(file.Bytes, []byte("PK\x03\x04")) {
		return nil
	}
	if file.Zip, err = zip.NewReader(bytes.NewReader(file.Bytes), int64(len(file.Bytes))); err != nil {
		return explain(err, damagedZip)
	}
	var size uint64
	for _, part := range file.Zip.File {
		// archive/zip fails on a file that outgrows its stated size, so this sum is a true bound.
		if size += min(part.UncompressedSize64, table.MaxBytes+1); size > table.MaxBytes {
			return table.ErrTooManyBytes()
		}
	}
	return nil
}

// PartName returns the name of a file in a zip, in lower case and with forward slashes.
func PartName(part *zip.File) string { return strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/")) }

func onlyPart(archive *zip.Reader) (io.Reader, error) {
	var only *zip.File
	var names []string
	for _, part := range archive.File {
		if name := PartName(part); foreignParts[name] != nil {
			return nil, foreignParts[name]
		} else if !strings.HasSuffix(name, "/") && !strings.HasPrefix(path.Base(name), ".") {
			only, names = part, append(names, part.Name)
		}
	}
	if len(names) != 1 {
		return nil, fault.New(fault.Invalid, "The zip file holds %s (%s). Unpack it, and choose the one with the table.", words.Count(len(names), "file"), note.Names(names))
	}
	return only.Open()
}

package datasets

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"path"
	"strings"

	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// maxWrappings allows for a gzip that a server compressed again, but not for one that holds itself.
const maxWrappings = 3

// unpack reads the file and takes off its compression. It leaves a workbook
// zipped, and records that format.
func (r *reader) unpack(file io.Reader, name string) ([]byte, error) {
	data, err := readLimited(file, "The file could not be read to its end")
	for wrappings := 0; err == nil && r.Reading.Format == ""; wrappings++ {
		isGzip, isZip := bytes.HasPrefix(data, []byte("\x1f\x8b")), bytes.HasPrefix(data, []byte("PK\x03\x04"))
		switch {
		case !isGzip && !isZip:
			return data, nil
		case wrappings == maxWrappings:
			err = fault.New(fault.Invalid, "%s is compressed many times over. Unpack it first.", quoted(name))
		case isGzip:
			r.Reading.Compression = "gzip"
			data, err = gunzip(data)
		default:
			data, err = r.unzip(data)
		}
	}
	return data, err
}

func readLimited(from io.Reader, failure string) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(from, MaxBytes+1))
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return nil, known
	}
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s (%v).", failure, err)
	}
	if len(data) > MaxBytes {
		return nil, errTooManyBytes()
	}
	return data, nil
}

func gunzip(data []byte) ([]byte, error) {
	const failure = "The gzip file is damaged or cut short"
	inner, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s (%v).", failure, err)
	}
	return readLimited(inner, failure)
}

// unzip returns a workbook as it is, or else the archive's only file.
func (r *reader) unzip(data []byte) ([]byte, error) {
	const failure = "The workbook or zip file is damaged or cut short"
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s (%v).", failure, err)
	}
	var files []*zip.File
	var names []string
	var size uint64
	for _, file := range archive.File {
		// archive/zip fails on a file that outgrows its stated size, so this sum is a true bound.
		if size += min(file.UncompressedSize64, MaxBytes+1); size > MaxBytes {
			return nil, errTooManyBytes()
		}
		switch name := strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/")); {
		case name == "xl/workbook.bin":
			return nil, errForeign("a binary Excel workbook (xlsb)", saveAsWorkbook)
		case name == "meta-inf/manifest.xml":
			return nil, errForeign("an OpenDocument file", saveAsWorkbook)
		case name == "index/document.iwa":
			return nil, errForeign("an Apple Numbers file", "Open it and export it as CSV or Excel.")
		case name == "word/document.xml":
			return nil, errForeign("a Word document", copyTable)
		case strings.HasPrefix(name, "xl/workbook"):
			r.Reading.Format = "xlsx"
		case !strings.HasSuffix(name, "/") && !strings.HasPrefix(path.Base(name), "."):
			files, names = append(files, file), append(names, file.Name)
		}
	}
	if r.Reading.Format == "xlsx" {
		return data, checkWorkbookParts(archive)
	}
	if len(files) != 1 {
		return nil, fault.New(fault.Invalid, "The zip file holds %s (%s). Unpack it, and choose the one with the table.", words.Count(len(files), "file"), listedNames(names))
	}
	r.Reading.Compression = "zip"
	inner, err := files[0].Open()
	if err != nil {
		return nil, fault.New(fault.Invalid, "%s (%v).", failure, err)
	}
	defer inner.Close()
	return readLimited(inner, failure)
}

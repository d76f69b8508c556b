package format

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"sandwich/internal/text/fault"
)

const (
	// headBytes is enough to hold any format's signature.
	headBytes      = 512
	saveAsWorkbook = "Open it in Excel or LibreOffice, and save it as xlsx or CSV."
	copyTable      = "Copy the table into a spreadsheet, and save that as xlsx or CSV."
	unpackFirst    = "Unpack it first. Sandwich reads gzip, and a zip of one file."
)

// foreignFormats are recognised only to say how to convert them. An extension
// counts only for a file that is not text.
var foreignFormats = []struct {
	what, advice string
	starts       []string
	extensions   []string
}{
	{"a worksheet from Excel 4 or older", saveAsWorkbook, []string{"\x09\x00\x04\x00", "\x09\x02\x06\x00", "\x09\x04\x06\x00"}, nil},
	{"a portable SPSS file, or one with a password", "Open it in SPSS, and save it as .sav with no password.", []string{"\x1c\x00\x00\x00\x00\x00\x00\x00ENCRYPTED", "\xc1\xe2\xc3\xc9\xc9\x40\xe2\xd7\xe2\xe2"}, nil},
	{"a file from Stata 6 or older", "Open it in a newer Stata, and save it again.", []string{"\x69\x01\x01\x00", "\x69\x02\x01\x00", "\x6c\x01\x01\x00", "\x6c\x02\x01\x00"}, nil},
	{"an R workspace", `Convert it to CSV. In R: write.csv(get(load("data.RData")[1]), "data.csv").`, []string{"RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n"}, []string{".rdata", ".rda"}},
	{"an R data file", `Convert it to CSV. In R: write.csv(readRDS("data.rds"), "data.csv").`, []string{"X\n\x00\x00\x00"}, []string{".rds"}},
	{"an Arrow or Feather file", `Convert it to CSV. In Python: pandas.read_feather("data.feather").to_csv("data.csv").`, []string{"ARROW1\x00"}, []string{".feather"}},
	{"a SAS file", "Convert it to CSV. In SAS, use PROC EXPORT with DBMS=CSV.", []string{"HEADER RECORD*******"}, []string{".sas7bdat", ".xpt"}},
	{"a MATLAB or HDF5 file", "Export the table as CSV. In MATLAB, use writetable.", []string{"MATLAB 5.0", "MATLAB 7.3", "\x89HDF"}, nil},
	{"a NumPy array", `Convert it to CSV. In Python: numpy.savetxt("data.csv", numpy.load("data.npy"), delimiter=",").`, []string{"\x93NUMPY"}, nil},
	{"an SQLite database", "Export one table of it as CSV.", []string{"SQLite format 3\x00"}, nil},
	{"a shapefile", "Export its points as GeoJSON or CSV, for instance from QGIS.", []string{"\x00\x00\x27\x0a"}, nil},
	{"a PDF or RTF document", copyTable, []string{"%PDF-", `{\rtf`}, nil},
	{"a picture", "Sandwich needs the table itself, as CSV or xlsx.", []string{"\x89PNG", "\xff\xd8\xff", "GIF89a"}, nil},
	{"an archive", unpackFirst, []string{"BZh91AY", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "7z\xbc\xaf", "Rar!\x1a"}, []string{".bz2", ".tar", ".tgz"}},
	{"a Git LFS pointer, which stands in for the data", "Download the real file, for instance with git lfs pull.", []string{"version https://git-lfs"}, nil},
}

func errForeign(what, advice string) error {
	return fault.New(fault.Invalid, "This is %s, which Sandwich does not read. %s", what, advice)
}

func refuseForeign(data []byte, name string) error {
	head := data[:min(len(data), headBytes)]
	extension := path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	binary := bytes.Contains(head, []byte{0, 0, 0})
	for _, format := range foreignFormats {
		starts := slices.ContainsFunc(format.starts, func(start string) bool { return bytes.HasPrefix(head, []byte(start)) })
		if starts || binary && slices.Contains(format.extensions, extension) {
			return errForeign(format.what, format.advice)
		}
	}
	return nil
}

// foreignParts tell the documents that are zip files.
var foreignParts = map[string]error{
	"xl/workbook.bin":       errForeign("a binary Excel workbook (xlsb)", saveAsWorkbook),
	"meta-inf/manifest.xml": errForeign("an OpenDocument text or presentation", copyTable),
	"index/document.iwa":    errForeign("an Apple Numbers file", "Open it and export it as CSV or Excel."),
	"word/document.xml":     errForeign("a Word document", copyTable),
}

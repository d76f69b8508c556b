package table

import (
	"sandwich/internal/text/fault"
	"sandwich/internal/text/words"
)

// The largest file that Read accepts.
const (
	// MaxBytes counts bytes after decompression.
	MaxBytes   = 200 << 20
	MaxRows    = 1_000_000
	MaxColumns = 2_000
	// MaxCells bounds rows × columns, which a sparse file could otherwise
	// take to 16 GB. It is about what MaxBytes of delimited text can hold.
	MaxCells = 100_000_000
)

// ErrTooManyBytes refuses a file that is past MaxBytes.
func ErrTooManyBytes() error {
	return fault.New(fault.TooLarge, "The file holds more than the limit of %d MB, counted after decompression. Keep fewer rows or columns.", MaxBytes>>20)
}

// CheckSize refuses a table that is past the limits.
func CheckSize(rows, columns int) error {
	switch {
	case columns > MaxColumns:
		return fault.New(fault.TooLarge, "The file has more than the limit of %s columns. Keep only those that you need.", words.Grouped(MaxColumns))
	case rows > MaxRows:
		return fault.New(fault.TooLarge, "The file has more than the limit of %s rows. Use a sample of them.", words.Grouped(MaxRows))
	case rows*columns > MaxCells:
		return fault.New(fault.TooLarge, "The file's %s columns times its rows make more than the limit of %s cells. Keep fewer rows or columns.", words.Grouped(columns), words.Grouped(MaxCells))
	}
	return nil
}
